import { NO_MORE_DOCS, WINDOW_SHIFT, WINDOW_SIZE } from '../../segment/format.ts';
import { borrowBatch, returnBatches, type Batch, type Scores } from './batch.ts';
import { Matcher, NO_FLOOR, NO_MATCH } from './matcher.ts';

/** How the scores of the matching clauses combine: the best one, plus `tieBreaker` times the others. 1 sums them. */
export interface Combination {
  readonly minimumMatches: number;
  readonly tieBreaker: number;
}

export const ANY_SUMMED: Combination = { minimumMatches: 1, tieBreaker: 1 };

/** A clause that cannot add more than this share of the floor is not worth a tight bound. */
const NEGLIGIBLE_SHARE = 0.25;

interface Clause {
  readonly matcher: Matcher;
  maxScore: number;
}

/**
 * Documents that match enough of some clauses, gathered in flat arrays a window at a time. Under a floor it is
 * MaxScore: clauses that together cannot pass the floor list nothing, and are only asked about the others' documents.
 */
export class Disjunction extends Matcher {
  readonly cost: number;
  private readonly clauses: readonly Clause[];
  private readonly isPlainSum: boolean;
  /** The clauses that may match in the window that was asked about last. */
  private window = -1;
  private present: Clause[] = [];

  constructor(
    matchers: readonly Matcher[],
    private readonly combination: Combination,
  ) {
    super();
    this.clauses = matchers.map((matcher) => ({ matcher, maxScore: Infinity }));
    this.isPlainSum = combination.minimumMatches === 1 && combination.tieBreaker === 1;
    this.cost = matchers.reduce((sum, { cost }) => sum + cost, 0);
    if (combination.minimumMatches === 1)
      this.leastCount = matchers.reduce((most, each) => Math.max(most, each.leastCount), 0);
  }

  override firstCandidate(from: number): number {
    let first = NO_MORE_DOCS;
    for (const { matcher } of this.clauses) first = Math.min(first, matcher.firstCandidate(from));
    return first;
  }

  override maxScore(window: number, enough = 0): number {
    let sum = 0;
    for (const { matcher } of this.clausesIn(window)) sum += matcher.maxScore(window, enough * NEGLIGIBLE_SHARE);
    return sum;
  }

  collect(window: number, batch: Batch, floor: number): void {
    const clauses = this.clausesIn(window);
    batch.clear();
    if (clauses.length < this.combination.minimumMatches) return;
    if (!this.isPlainSum) {
      gather(clauses, 0, window, batch, NO_FLOOR);
      if (batch.count > 0) this.rescore(batch);
      return;
    }
    let lesserCount = 0;
    let lesserScore = 0;
    if (floor >= 0) {
      for (const clause of clauses) clause.maxScore = clause.matcher.maxScore(window, floor * NEGLIGIBLE_SHARE);
      sortByMaxScore(clauses);
      while (lesserCount < clauses.length && lesserScore + clauses[lesserCount].maxScore <= floor) {
        lesserScore += clauses[lesserCount++].maxScore;
      }
    }
    const essentialFloor = floor < 0 ? NO_FLOOR : floor - lesserScore;
    if (lesserCount === clauses.length - 1) clauses[lesserCount].matcher.collect(window, batch, essentialFloor);
    else if (lesserCount < clauses.length) gather(clauses, lesserCount, window, batch, essentialFloor);
    if (lesserCount > 0 && batch.count > 0) addLesser(clauses, lesserCount, batch, floor);
  }

  override probe(batch: Batch, scores: Scores): void {
    const { count } = batch;
    const { minimumMatches, tieBreaker } = this.combination;
    const probed = borrowBatch().scores;
    const totals = borrowBatch();
    const matches = totals.clear().fill(0, 0, count);
    const best = totals.scores.fill(0, 0, count);
    scores.fill(0, 0, count);
    for (const { matcher } of this.clausesIn(batch.firstDoc >> WINDOW_SHIFT)) {
      matcher.probe(batch, probed);
      for (let i = 0; i < count; i++) {
        if (probed[i] < 0) continue;
        matches[i]++;
        scores[i] += probed[i];
        if (probed[i] > best[i]) best[i] = probed[i];
      }
    }
    for (let i = 0; i < count; i++) {
      if (matches[i] < minimumMatches) scores[i] = NO_MATCH;
      else if (tieBreaker !== 1) scores[i] = Math.fround(best[i] + (scores[i] - best[i]) * tieBreaker);
    }
    returnBatches(2);
  }

  /** Replaces the summed scores of the union with the combined ones, and drops what matches too few clauses. */
  private rescore(batch: Batch): void {
    this.probe(batch, batch.scores);
    batch.keepAbove(NO_MATCH);
  }

  private clausesIn(window: number): Clause[] {
    if (window === this.window) return this.present;
    const start = window << WINDOW_SHIFT;
    const present: Clause[] = [];
    for (const clause of this.clauses)
      if (clause.matcher.firstCandidate(start) < start + WINDOW_SIZE) present.push(clause);
    this.window = window;
    return (this.present = present);
  }
}

/** The built-in sort takes longer to start than an insertion sort takes on the few clauses of most queries. */
function sortByMaxScore(clauses: Clause[]): void {
  if (clauses.length > 16) clauses.sort((a, b) => a.maxScore - b.maxScore);
  for (let i = 1; i < clauses.length; i++) {
    const clause = clauses[i];
    let at = i;
    for (; at > 0 && clauses[at - 1].maxScore > clause.maxScore; at--) clauses[at] = clauses[at - 1];
    clauses[at] = clause;
  }
}

/** Fills `batch` with the documents of the clauses from `first` on whose scores add up to more than `floor`. */
function gather(clauses: readonly Clause[], first: number, window: number, batch: Batch, floor: number): void {
  const { kernels } = batch;
  const { docsAddress: seen, scoresAddress: sums } = borrowBatch();
  kernels.clearUnion(seen);
  for (let i = first; i < clauses.length; i++) {
    clauses[i].matcher.collect(window, batch, NO_FLOOR);
    kernels.addToUnion(seen, sums, batch.docsAddress, batch.scoresAddress, batch.count);
  }
  batch.clear();
  batch.count = kernels.listUnion(seen, sums, window << WINDOW_SHIFT, floor, batch.docsAddress, batch.scoresAddress);
  returnBatches(1);
}

/** Adds the scores of the first `count` clauses, best first, dropping documents that can no longer pass the floor. */
function addLesser(clauses: readonly Clause[], count: number, batch: Batch, floor: number): void {
  const probed = borrowBatch().scores;
  for (let clause = count - 1; clause >= 0; clause--) {
    let needed = floor;
    for (let rest = 0; rest <= clause; rest++) needed -= clauses[rest].maxScore;
    batch.keepAbove(needed);
    if (batch.count === 0) break;
    clauses[clause].matcher.probe(batch, probed);
    batch.addMatches(probed);
  }
  returnBatches(1);
}
