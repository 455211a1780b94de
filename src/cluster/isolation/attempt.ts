import type { Call } from '../../backend/backend.ts';
import type { SearchWork } from '../../backend/guard-host.ts';
import { PassedCall } from '../../backend/passed-call.ts';

/** One sending of a search, marked so that its tasks can be found on the cluster. */
export class Attempt extends PassedCall implements Call, SearchWork {
  readonly started = performance.now();
  /** A client's own id stays as it is, and other searches may then have the same. */
  readonly opaqueId: string;
  readonly hasOwnId: boolean;
  allocatedBytes = 0;
  isHeavy = false;
  isAborted = false;
  onHeavy: (() => void) | undefined;
  private readonly listeners: (() => void)[] = [];

  constructor(
    call: Call,
    private readonly body: Buffer,
    tag: string,
  ) {
    const opaqueId = call.headers['x-opaque-id']?.toString() ?? tag;
    super(call, call.params, { ...call.headers, 'x-opaque-id': opaqueId });
    this.opaqueId = opaqueId;
    this.hasOwnId = this.opaqueId === tag;
    call.watch?.follow(this);
    call.onAbandoned(() => this.abort());
  }

  readBody(): Promise<Buffer> {
    return Promise.resolve(this.body);
  }

  streamBody(): undefined {
    throw new Error('a search is not streamed');
  }

  onAbandoned(listener: () => void): void {
    if (this.isAborted) listener();
    else this.listeners.push(listener);
  }

  abort(): void {
    this.isAborted = true;
    for (const listener of this.listeners.splice(0)) listener();
  }

  memoryBytes(): number {
    return this.isAborted ? 0 : this.allocatedBytes;
  }

  demote(): void {
    if (this.isHeavy || this.isAborted) return;
    this.isHeavy = true;
    this.onHeavy?.();
  }
}
