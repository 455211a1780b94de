import type { Job, Task } from '../../runtime/job.ts';
import { WINDOW_SHIFT, WINDOW_SIZE } from '../../segment/format.ts';
import { allSpans } from '../spans/range-spans.ts';
import type { Spans } from '../spans/spans.ts';
import type { Batch, Scores } from './batch.ts';
import { Matcher, NO_FLOOR, NO_MATCH } from './matcher.ts';

/** A matcher whose every match has the same score. */
export abstract class ConstantMatcher extends Matcher {
  constructor(protected readonly score: number) {
    super();
  }

  override maxScore(): number {
    return this.score;
  }
}

export class AllDocs extends ConstantMatcher {
  readonly cost: number;

  constructor(docCount: number, score: number) {
    super(score);
    this.cost = this.leastCount = docCount;
    this.isCountExact = true;
  }

  collect(window: number, batch: Batch): void {
    batch.setRange(window << WINDOW_SHIFT, docsInWindow(window, this.cost), this.score);
  }

  override findSpans(job: Job): Task<Spans> {
    return job.once(() => allSpans(this.cost, job));
  }

  override probe(batch: Batch, scores: Float64Array): void {
    scores.fill(this.score, 0, batch.count);
  }
}

/** Gives another matcher's documents one score. */
export class ConstantScore extends ConstantMatcher {
  readonly cost: number;

  constructor(
    private readonly inner: Matcher,
    score: number,
  ) {
    super(score);
    this.cost = inner.cost;
    this.leastCount = inner.leastCount;
    this.isCountExact = inner.isCountExact;
  }

  override firstCandidate(from: number): number {
    return this.inner.firstCandidate(from);
  }

  collect(window: number, batch: Batch): void {
    this.inner.collect(window, batch, NO_FLOOR);
    batch.scores.fill(this.score, 0, batch.count);
  }

  override findSpans(job: Job): Task<Spans> | undefined {
    return this.inner.findSpans(job);
  }

  override probe(batch: Batch, scores: Scores): void {
    this.inner.probe(batch, scores);
    for (let i = 0; i < batch.count; i++) if (scores[i] !== NO_MATCH) scores[i] = this.score;
  }
}

export function docsInWindow(window: number, docCount: number): number {
  return Math.min(WINDOW_SIZE, docCount - (window << WINDOW_SHIFT));
}
