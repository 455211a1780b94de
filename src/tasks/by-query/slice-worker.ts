import { setTimeout as delay } from 'node:timers/promises';
import { asBuffer } from '../../common/bytes.ts';
import { ApiError, messageOf } from '../../common/errors.ts';
import type { Running } from '../../runtime/scheduler.ts';
import { ask, type Content } from '../own-calls.ts';
import { cancelled, type RunningTask } from '../registry.ts';
import type { TaskParts } from '../task-parts.ts';
import type { Batch, Failure, Plan, Slice, Tally } from './plan.ts';
import { RemoteScrolls } from './remote-scrolls.ts';
import { localScrolls, withMember, type Scrolls } from './scrolls.ts';
import { sumOf, type Status } from './status.ts';
import { Throttle } from './throttle.ts';

/** One slice's part of a job. */
export interface Share {
  readonly slice: Slice | undefined;
  readonly maxDocs: number;
  readonly requestsPerSecond: number;
}

const CONFLICT = 409;
const TOO_BUSY = 429;
/** About a minute in all. */
const RETRY_DELAYS_MILLIS = [250, 500, 1000, 2000, 4000, 8000, 10_000, 10_000, 10_000, 10_000, 10_000];
const LONGEST_KEEP_ALIVE_MILLIS = 24 * 3_600_000;

/** Scrolls through one slice, and writes a batch for each page. The next page is read while a batch is written. */
export class SliceWorker {
  readonly throttle: Throttle;
  readonly failures: Failure[] = [];
  readonly writtenIndices = new Set<string>();
  timedOut = false;
  private readonly counters = sumOf([]);
  private readonly scrolls: Scrolls;
  private readonly stopping = new AbortController();
  private scrollId: string | undefined;
  private error: ApiError | undefined;

  constructor(
    private readonly plan: Plan,
    private readonly share: Share,
    readonly task: RunningTask,
    private readonly parts: TaskParts,
  ) {
    const { reading } = plan;
    this.scrolls = reading.remote ? new RemoteScrolls(reading.remote) : localScrolls(parts.below, reading);
    this.throttle = new Throttle(share.requestsPerSecond);
    task.onCancelled(() => this.stop());
  }

  get isStopped(): boolean {
    return this.stopping.signal.aborted;
  }

  get status(): Status {
    const { throttle } = this;
    return {
      sliceId: this.share.slice?.id,
      counters: this.counters,
      throttledMillis: throttle.waitedMillis,
      throttledUntilMillis: throttle.remainingMillis,
      requestsPerSecond: throttle.rate,
      cancelledFor: this.task.cancellation?.reason,
    };
  }

  async run(): Promise<void> {
    const { turns, host } = this.parts;
    let writing: Promise<void> | undefined;
    while (!this.isStopped) {
      await turns.take();
      const reading = this.read(writing);
      writing = reading
        .then((read) => read && this.writePage(read.page, read.batch))
        .catch((error) => this.fail(error))
        .finally(() => turns.giveBack());
      // Whether a job with a limit needs another page is known only when this one is written.
      await (this.share.maxDocs === Infinity ? reading.catch(() => writing) : writing);
      if (!this.isStopped) await this.throttle.wait();
    }
    await writing;
    await this.scrolls
      .close(this.scrollId)
      .catch((error) => host.log.warn({ reason: messageOf(error) }, 'the scroll of a task could not be cleared'));
    if (this.error) throw this.error;
  }

  /** How many more documents it may write. */
  private get room(): number {
    const { created, updated, deleted } = this.counters;
    return this.isStopped ? 0 : this.share.maxDocs - created - updated - deleted;
  }

  /** Settles only after `lastWrite`, so that no script runs once a batch has failed. */
  private async read(lastWrite: Promise<void> | undefined): Promise<{ page: Content; batch: Batch } | undefined> {
    const page = await this.fetchPage().finally(() => lastWrite);
    if (page === undefined) return undefined;
    const batch = await this.batchOf(page, 0);
    this.failures.push(...batch.failures);
    this.timedOut = batch.timedOut;
    if (batch.hitCount === 0 || batch.timedOut || batch.failures.length > 0) this.stop();
    if (this.isStopped) return undefined;
    this.counters.batches++;
    this.throttle.startBatch(batch.hitCount);
    return { page, batch };
  }

  private async fetchPage(): Promise<Content | undefined> {
    const { scrolls, scrollId } = this;
    const { body, pageSize, keepAliveMillis } = this.plan.reading;
    const { slice } = this.share;
    const keepAlive = `${Math.ceil(Math.min(keepAliveMillis + this.throttle.startPage(pageSize), LONGEST_KEEP_ALIVE_MILLIS))}ms`;
    for (let attempt = 0; !this.isStopped; attempt++) {
      try {
        if (scrollId !== undefined) return await this.untilStopped(scrolls.next(scrollId, keepAlive));
        return await this.untilStopped(
          scrolls.open(slice ? withMember(body, `"slice":${slice.json}`) : body, keepAlive),
        );
      } catch (error) {
        if (ApiError.from(error).status !== TOO_BUSY || !(await this.backOff(attempt))) throw error;
        this.counters.searchRetries++;
      }
    }
    return undefined;
  }

  private async batchOf(page: Content, skip: number): Promise<Batch> {
    const order = { writing: this.plan.writing, page, skip, limit: this.room };
    const batch = await this.untilStopped(this.parts.thread.channel.request('batch', order));
    this.scrollId = batch.scrollId ?? this.scrollId;
    this.counters.total = Math.min(batch.total, this.share.maxDocs);
    if (batch.error) throw ApiError.fromData(batch.error);
    return batch;
  }

  /** Where `max_docs` has cut a batch short and conflicts have left room, the rest of the page fills it. */
  private async writePage(page: Content, first: Batch): Promise<void> {
    for (let batch = first, done = 0; ; batch = await this.batchOf(page, done)) {
      this.counters.noops += batch.noops;
      await this.write(asBuffer(batch.body), batch.ends);
      done += batch.noops + batch.ends.length;
      if (this.room === 0 || this.failures.length > 0) return this.stop();
      if (done === batch.hitCount) return;
    }
  }

  /** A bulk request is never abandoned, so that the counters are exact. What it finds too busy is sent again. */
  private async write(body: Buffer, ends: readonly number[]): Promise<void> {
    let operations = ends.map((end, i) => body.subarray(ends[i - 1] ?? 0, end));
    for (let attempt = 0; operations.length > 0; attempt++) {
      const tally = await this.send(operations).catch(async (error: unknown) => {
        if (ApiError.from(error).status !== TOO_BUSY || !(await this.backOff(attempt))) throw error;
      });
      if (tally) {
        const refused = this.count(tally);
        if (refused.length === 0) return;
        if (!(await this.backOff(attempt))) return void this.failures.push(...refused);
        operations = refused.map(({ place }) => operations[place]);
      }
      this.counters.bulkRetries++;
    }
  }

  private async send(operations: readonly Buffer[]): Promise<Tally> {
    const { below, thread } = this.parts;
    const reply = await ask(below, { action: 'bulk', params: this.plan.bulkParams, body: Buffer.concat(operations) })
      .result;
    return thread.channel.request('tally', reply).result;
  }

  /** Returns the failures that may pass. */
  private count({ created, updated, deleted, failures, indices }: Tally): Tally['failures'] {
    const { counters } = this;
    counters.created += created;
    counters.updated += updated;
    counters.deleted += deleted;
    for (const index of indices) this.writtenIndices.add(index);
    for (const failure of failures) {
      if (failure.status === CONFLICT) counters.conflicts++;
      if (failure.status === CONFLICT ? this.plan.abortsOnConflict : failure.status !== TOO_BUSY)
        this.failures.push(failure);
    }
    return failures.filter(({ status }) => status === TOO_BUSY);
  }

  /** Resolves to whether to try again. */
  private async backOff(attempt: number): Promise<boolean> {
    if (attempt === RETRY_DELAYS_MILLIS.length) return false;
    return delay(RETRY_DELAYS_MILLIS[attempt], true, { signal: this.stopping.signal }).catch(() => false);
  }

  private async untilStopped<T>(running: Running<T>): Promise<T> {
    const { signal } = this.stopping;
    const cancel = (): void => running.cancel(cancelled('its job has ended'));
    signal.addEventListener('abort', cancel);
    return running.result.finally(() => signal.removeEventListener('abort', cancel));
  }

  /** What fails because it was stopped is no failure. */
  private fail(thrown: unknown): void {
    const error = ApiError.from(thrown);
    const isInterruption = (error.cause ?? error).type === 'task_cancelled_exception' || error.status === TOO_BUSY;
    if (!this.isStopped || !isInterruption) this.error ??= error;
    this.stop();
  }

  private stop(): void {
    this.stopping.abort();
    this.throttle.release();
  }
}
