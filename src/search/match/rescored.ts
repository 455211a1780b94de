import { alignScores, Matcher, NO_FLOOR, NO_MATCH } from './matcher.ts';
import { borrowBatch, returnBatches, type Batch, type Scores } from './batch.ts';

/** Changes the scores of a batch that is not empty, to `NO_MATCH` for documents that are to go. `spare` is free to use. */
export type Rescore = (batch: Batch, spare: Scores) => void;

/** Some of another matcher's documents, with other scores. */
export class Rescored extends Matcher {
  cost: number;

  /** No score grows by more than `mostGain` times. */
  constructor(
    private readonly inner: Matcher,
    private readonly rescore: Rescore,
    private readonly mostGain = Infinity,
  ) {
    super();
    this.cost = inner.cost;
  }

  override firstCandidate(from: number): number {
    return this.inner.firstCandidate(from);
  }

  override maxScore(window: number): number {
    return this.mostGain === Infinity ? Infinity : this.inner.maxScore(window) * this.mostGain;
  }

  collect(window: number, batch: Batch): void {
    this.inner.collect(window, batch, NO_FLOOR);
    this.refine(batch);
  }

  override probe(batch: Batch, scores: Scores): void {
    this.inner.probe(batch, scores);
    const own = borrowBatch();
    own.clear().set(batch.docs.subarray(0, batch.count));
    own.scores.fill(0, 0, (own.count = batch.count));
    own.keepMatches(scores);
    this.refine(own);
    alignScores(own, batch, scores);
    returnBatches(1);
  }

  private refine(batch: Batch): void {
    if (batch.count === 0) return;
    this.rescore(batch, borrowBatch().scores);
    returnBatches(1);
    batch.keepAbove(NO_MATCH);
  }
}
