import { setImmediate as nextTurn } from 'node:timers/promises';

interface Waiting<Item, Result> {
  readonly item: Item;
  readonly size: number;
  readonly signal: AbortSignal;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/** A batch is padded to its longest item, so the others may be only this much shorter. */
const LEAST_SHARE = 0.85;
const SEARCHED_FOR_COMPANY = 512;

/** The runtime runs one network at a time. */
let lastRun: Promise<unknown> = Promise.resolve();

/** Gathers items of a like size into batches of at most `room`, and runs these in turn. */
export class Batcher<Item, Result> {
  private readonly waiting: Waiting<Item, Result>[] = [];
  private isRunning = false;
  private favoursNewest = false;

  constructor(
    private readonly room: number,
    private readonly sizeOf: (item: Item) => number,
    private readonly run: (batch: readonly Item[]) => Promise<Result[]>,
  ) {}

  add(item: Item, signal: AbortSignal): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ item, size: this.sizeOf(item), signal, resolve, reject });
      if (!this.isRunning) void this.drain();
    });
  }

  private async drain(): Promise<void> {
    this.isRunning = true;
    while (this.waiting.length > 0) {
      // Lets answers out, and new items and cancellations in.
      await nextTurn();
      await (lastRun = lastRun.then(() => this.runNext()));
    }
    this.isRunning = false;
  }

  private async runNext(): Promise<void> {
    const taken = this.take();
    for (const each of taken) if (each.signal.aborted) each.reject(each.signal.reason);
    const batch = taken.filter(({ signal }) => !signal.aborted);
    try {
      const results = batch.length > 0 ? await this.run(batch.map(({ item }) => item)) : [];
      batch.forEach((each, i) => each.resolve(results[i]));
    } catch (error) {
      for (const each of batch) each.reject(error);
    }
  }

  /** Batches start from the newest and the oldest in turn: a small write passes a long load, and cannot starve it. */
  private take(): Waiting<Item, Result>[] {
    const { waiting } = this;
    this.favoursNewest = !this.favoursNewest;
    const batch = waiting.splice(this.favoursNewest ? -1 : 0, 1);
    const [{ size }] = batch;
    for (
      let i = Math.min(waiting.length, SEARCHED_FOR_COMPANY) - 1;
      i >= 0 && (batch.length + 1) * size <= this.room;
      i--
    )
      if (waiting[i].size <= size && waiting[i].size >= LEAST_SHARE * size) batch.push(...waiting.splice(i, 1));
    return batch;
  }
}
