import { NO_MORE_DOCS } from '../../segment/format.ts';
import { borrowBatch, returnBatches, type Batch, type Scores } from './batch.ts';
import { alignScores, Matcher, NO_FLOOR, NO_MATCH } from './matcher.ts';

/** Documents that match every required clause and no excluded one. An optional clause only adds to their scores. */
export class Conjunction extends Matcher {
  readonly cost: number;
  /** Cheapest first: the first lists its documents, and the others are only asked about those. */
  private readonly required: readonly Matcher[];

  constructor(
    required: readonly Matcher[],
    private readonly excluded?: Matcher,
    private readonly optional?: Matcher,
  ) {
    super();
    this.required = required.toSorted((a, b) => a.cost - b.cost);
    this.cost = this.required[0].cost;
  }

  override firstCandidate(from: number): number {
    for (let i = 0; i < this.required.length && from !== NO_MORE_DOCS; i++)
      from = this.required[i].firstCandidate(from);
    return from;
  }

  override maxScore(window: number): number {
    return this.required[0].maxScore(window) + this.maxScoreBehindLead(window);
  }

  collect(window: number, batch: Batch, floor: number): void {
    const leadFloor = floor < 0 ? NO_FLOOR : Math.max(NO_FLOOR, floor - this.maxScoreBehindLead(window));
    this.required[0].collect(window, batch, leadFloor);
    this.refine(batch, 1);
  }

  override probe(batch: Batch, scores: Scores): void {
    const own = borrowBatch();
    own.clear().set(batch.docs.subarray(0, batch.count));
    own.scores.fill(0, 0, (own.count = batch.count));
    this.refine(own, 0);
    alignScores(own, batch, scores);
    returnBatches(1);
  }

  private refine(batch: Batch, firstRequired: number): void {
    const { required, excluded, optional } = this;
    const probed = borrowBatch().scores;
    for (let i = firstRequired; i < required.length && batch.count > 0; i++) {
      required[i].probe(batch, probed);
      batch.keepMatches(probed);
    }
    if (excluded && batch.count > 0) {
      excluded.probe(batch, probed);
      for (let i = 0; i < batch.count; i++) probed[i] = probed[i] === NO_MATCH ? 0 : NO_MATCH;
      batch.keepMatches(probed);
    }
    if (optional && batch.count > 0) {
      optional.probe(batch, probed);
      batch.addMatches(probed);
    }
    returnBatches(1);
  }

  private maxScoreBehindLead(window: number): number {
    let sum = this.optional?.maxScore(window) ?? 0;
    for (let i = 1; i < this.required.length; i++) sum += this.required[i].maxScore(window);
    return sum;
  }
}
