import { performance } from 'node:perf_hooks';

const LONGEST_WAIT_MILLIS = 3_600_000;

/** Spaces batches out, so that they average a number of documents a second. */
export class Throttle {
  waitedMillis = 0;
  /** A scroll is kept alive only for the wait that was foreseen, so a lower rate applies from the next page on. */
  private pageRate: number;
  private batchStart = 0;
  private batchSize = 0;
  private wake: (() => void) | undefined;

  constructor(public rate: number) {
    this.pageRate = rate;
  }

  /** How much is left of the wait that is going on. */
  get remainingMillis(): number {
    return this.wake ? this.delay() : 0;
  }

  /** Returns how long the wait after this page may be. */
  startPage(mostDocuments: number): number {
    this.pageRate = this.rate;
    return this.millisFor(mostDocuments);
  }

  startBatch(documents: number): void {
    this.batchStart = performance.now();
    this.batchSize = documents;
  }

  setRate(rate: number): void {
    this.rate = rate;
    this.pageRate = Math.max(this.pageRate, rate);
    this.wake?.();
  }

  /** Ends the wait for the last batch. */
  release(): void {
    this.batchSize = 0;
    this.wake?.();
  }

  async wait(): Promise<void> {
    for (let delay; (delay = this.delay()) > 0;) {
      const started = performance.now();
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => (timer = setTimeout((this.wake = resolve), delay)));
      clearTimeout(timer);
      this.wake = undefined;
      this.waitedMillis += performance.now() - started;
    }
  }

  private delay(): number {
    return Math.max(0, this.batchStart + this.millisFor(this.batchSize) - performance.now());
  }

  private millisFor(documents: number): number {
    return Math.min((1000 * documents) / this.pageRate, LONGEST_WAIT_MILLIS);
  }
}
