import type { Batch } from '../match/batch.ts';
import { Matcher } from '../match/matcher.ts';

/** Another matcher's documents that score at least so much. */
export class MinScore extends Matcher {
  readonly cost: number;
  /** Scores are compared as floats, so sums down to half a step below the least one pass too. */
  private readonly floor: number;

  constructor(
    private readonly inner: Matcher,
    least: number,
  ) {
    super();
    const below = Float32Array.of(least);
    new Int32Array(below.buffer)[0]--;
    this.cost = inner.cost;
    this.floor = (Math.fround(least) + below[0]) / 2;
  }

  override firstCandidate(from: number): number {
    return this.inner.firstCandidate(from);
  }

  override maxScore(window: number, enough?: number): number {
    return this.inner.maxScore(window, enough);
  }

  collect(window: number, batch: Batch, floor: number): void {
    this.inner.collect(window, batch, Math.max(floor, this.floor));
    batch.keepAbove(this.floor);
  }
}
