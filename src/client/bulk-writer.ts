import { quote } from '../json/stringify.ts';
import type { Json } from '../json/value.ts';
import { ClientError, isPassingStatus, persistently, reasonIn, type Endpoint } from './endpoint.ts';

export interface Write {
  readonly id: string;
  /** JSON on one line, or undefined to delete. */
  readonly source: string | undefined;
}

export interface WriteListener<Each> {
  written(write: Each, result: 'created' | 'updated' | 'deleted' | 'not_found'): void;
  refused(write: Each, reason: string): void;
}

interface Item {
  readonly status: number;
  readonly result: Parameters<WriteListener<never>['written']>[1];
  readonly error?: Json;
}

const BATCH_CHARACTERS = 4 * 1024 ** 2;
const LONGEST_ID_BYTES = 512;
const TOO_LARGE = 413;

/** Sends one batch while the next is being filled, so writes keep their order. It backs off while the server is busy. */
export class BulkWriter<Each extends Write> {
  /** By id: of two writes in a batch the earlier could be repeated after the later. */
  private batch = new Map<string, Each>();
  private characters = 0;
  private sending: Promise<void> = Promise.resolve();

  constructor(
    private readonly endpoint: Endpoint,
    private readonly index: string,
    private readonly batchSize: number,
    private readonly listener: WriteListener<Each>,
  ) {}

  async add(write: Each): Promise<void> {
    // The server would refuse the whole batch for this.
    if (write.id === '' || Buffer.byteLength(write.id) > LONGEST_ID_BYTES)
      return this.listener.refused(write, `an id must be from 1 to ${LONGEST_ID_BYTES} bytes long`);
    const earlier = this.batch.get(write.id);
    if (earlier) this.listener.written(earlier, 'updated');
    this.batch.set(write.id, write);
    this.characters += write.source?.length ?? 0;
    if (this.batch.size >= this.batchSize || this.characters >= BATCH_CHARACTERS) await this.dispatch();
  }

  /** Waits until all have been written or refused. */
  async flush(): Promise<void> {
    await this.dispatch();
    await this.sending;
  }

  private async dispatch(): Promise<void> {
    const writes = [...this.batch.values()];
    [this.batch, this.characters] = [new Map<string, Each>(), 0];
    await this.sending;
    this.sending = this.send(writes);
    // It is thrown by the next call.
    this.sending.catch(() => undefined);
  }

  private async send(writes: readonly Each[]): Promise<void> {
    let left = writes;
    try {
      await persistently(async (progressed) => {
        if (left.length === 0) return;
        const { busy, reason } = await this.attempt(left);
        if (busy.length < left.length) progressed();
        left = busy;
        if (left.length > 0) throw new ClientError(`${this.endpoint.name} keeps refusing documents: ${reason}`, true);
      });
    } catch (error) {
      if (!(error instanceof ClientError) || error.status !== TOO_LARGE) throw error;
      if (left.length === 1) return this.listener.refused(left[0], error.reason);
      await this.send(left.slice(0, left.length >> 1));
      await this.send(left.slice(left.length >> 1));
    }
  }

  private async attempt(writes: readonly Each[]): Promise<{ busy: Each[]; reason: string }> {
    const lines = writes.map(({ id, source }) =>
      source === undefined ? `{"delete":{"_id":${quote(id)}}}\n` : `{"index":{"_id":${quote(id)}}}\n${source}\n`,
    );
    const reply = await this.endpoint.send(
      `POST /${encodeURIComponent(this.index)}/_bulk`,
      Buffer.from(lines.join('')),
    );
    const { items } = JSON.parse(String(reply)) as { items: Record<string, Item>[] };
    const outcome = { busy: [] as Each[], reason: '' };
    writes.forEach((write, i) => {
      const [{ status, result, error }] = Object.values(items[i]);
      if (error === undefined) return this.listener.written(write, result);
      if (!isPassingStatus(status)) return this.listener.refused(write, reasonIn(error));
      outcome.busy.push(write);
      outcome.reason = reasonIn(error);
    });
    return outcome;
  }
}
