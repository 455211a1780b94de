import { randomUUID } from 'node:crypto';
import type { Readable } from 'node:stream';
import type { Call } from '../../backend/backend.ts';
import type { SearchWatch, SearchWork } from '../../backend/guard-host.ts';
import { PassedCall } from '../../backend/passed-call.ts';
import { ApiError } from '../../common/errors.ts';
import type { JsonOutputObject } from '../../json/value.ts';
import { maskedBody, maskedUrl } from '../masking.ts';
import type { Visit } from '../visit.ts';

const LONGEST_SHOWN = 4096;

/** A search on its way to the backend, which the isolator can measure and end. */
export class WatchedSearch extends PassedCall implements Call, SearchWatch {
  readonly watch = this;
  readonly started = performance.now();
  /** Its number in the isolator, until it ends. */
  place: number | undefined;
  isPooled = false;
  /** As last measured. */
  bytes = 0;
  peakBytes = 0;
  private knownId: string | undefined;
  private reading: Promise<Buffer> | undefined;
  private body: Buffer | undefined;
  private readonly works: SearchWork[] = [];
  private readonly listeners: ((reason: ApiError) => void)[] = [];
  private abandonment: ApiError | undefined;

  constructor(
    private readonly call: Call,
    private readonly visit: Visit,
    private readonly reject: (error: ApiError) => void,
  ) {
    super(call);
  }

  /** Made when it is first listed, which few searches are. */
  get id(): string {
    return (this.knownId ??= randomUUID());
  }

  /** A large body is given away to another thread, so its start is copied. */
  readBody(): Promise<Buffer> {
    return (this.reading ??= this.call.readBody().then((body) => {
      this.body = body.length > LONGEST_SHOWN ? Buffer.from(body.subarray(0, LONGEST_SHOWN)) : body;
      return body;
    }));
  }

  streamBody(): Readable | undefined {
    return this.call.streamBody();
  }

  onAbandoned(listener: (reason?: ApiError) => void): void {
    if (this.abandonment) return listener(this.abandonment);
    if (this.listeners.push(listener) > 1) return;
    this.call.onAbandoned(() => this.abandon(new ApiError('task_cancelled_exception', 'the client went away')));
  }

  follow(work: SearchWork): void {
    this.works.push(work);
  }

  measure(): void {
    this.bytes = this.works.reduce((sum, work) => sum + work.memoryBytes(), 0);
    this.peakBytes = Math.max(this.peakBytes, this.bytes);
  }

  enterPool(): void {
    this.isPooled = true;
    for (const work of this.works) work.demote();
  }

  /** The client is answered at once, however long the work takes to stop. */
  cancel(error: ApiError): void {
    this.abandon(error);
    this.reject(error);
  }

  describe(): JsonOutputObject {
    const { address, user, request } = this.visit;
    return {
      method: this.method,
      url: maskedUrl(request.url ?? ''),
      query: maskedBody(this.body?.toString() ?? ''),
      remote_address: address,
      user,
      opaque_id: this.headers['x-opaque-id'],
      running_time_in_millis: Math.round(performance.now() - this.started),
      memory_in_bytes: this.bytes,
      peak_memory_in_bytes: this.peakBytes,
    };
  }

  private abandon(reason: ApiError): void {
    this.abandonment ??= reason;
    for (const listener of this.listeners.splice(0)) listener(reason);
  }
}
