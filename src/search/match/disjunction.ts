import { NO_MORE_DOCS, WINDOW_SHIFT, WINDOW_SIZE } from '../../segment/format.ts';
import { borrowBatch, returnBatches, type Batch } from './batch.ts';
import { Matcher, NO_FLOOR, NO_MATCH } from './matcher.ts';

/** How the scores of the matching clauses combine: the best one, plus `tieBreaker` times the others. 1 sums them. */
export interface Combination {
  readonly minimumMatches: number;
  readonly tieBreaker: number;
}

export const ANY_SUMMED: Combination = { minimumMatches: 1, tieBreaker: 1 };

interface Clause {
  readonly matcher: Matcher;
  maxScore: number;
}

const WORDS_PER_WINDOW = WINDOW_SIZE / 32;

/**
 * Documents that match enough of some clauses, gathered in flat arrays a window at a time. Under a floor it is
 * MaxScore: clauses that together cannot pass the floor list nothing, and are only asked about the others' documents.
 */
export class Disjunction extends Matcher {
  readonly cost: number;
  private readonly clauses: readonly Clause[];
  private readonly isPlainSum: boolean;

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

  override maxScore(window: number): number {
    let sum = 0;
    for (const { matcher } of this.clausesIn(window)) sum += matcher.maxScore(window);
    return sum;
  }

  collect(window: number, batch: Batch, floor: number): void {
    const clauses = this.clausesIn(window);
    batch.clear();
    if (clauses.length < this.combination.minimumMatches) return;
    if (!this.isPlainSum) {
      gather(clauses, window, batch);
      if (batch.count > 0) this.rescore(batch);
      return;
    }
    let lesserCount = 0;
    let lesserScore = 0;
    if (floor >= 0) {
      for (const clause of clauses) clause.maxScore = clause.matcher.maxScore(window);
      clauses.sort((a, b) => a.maxScore - b.maxScore);
      while (lesserCount < clauses.length && lesserScore + clauses[lesserCount].maxScore <= floor) {
        lesserScore += clauses[lesserCount++].maxScore;
      }
    }
    const essential = lesserCount === 0 ? clauses : clauses.slice(lesserCount);
    if (essential.length === 1) essential[0].matcher.collect(window, batch, floor < 0 ? NO_FLOOR : floor - lesserScore);
    else if (essential.length > 1) gather(essential, window, batch);
    addLesser(clauses, lesserCount, batch, floor);
  }

  override probe(batch: Batch, scores: Float64Array): void {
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
    const { docs, scores, count } = batch;
    this.probe(batch, scores);
    let kept = 0;
    for (let i = 0; i < count; i++) {
      if (scores[i] < 0) continue;
      docs[kept] = docs[i];
      scores[kept++] = scores[i];
    }
    batch.count = kept;
  }

  private clausesIn(window: number): Clause[] {
    const start = window << WINDOW_SHIFT;
    return this.clauses.filter(({ matcher }) => matcher.firstCandidate(start) < start + WINDOW_SIZE);
  }
}

/** Fills `batch` with the union of the clauses' documents and the sums of their scores. */
function gather(clauses: readonly Clause[], window: number, batch: Batch): void {
  const part = borrowBatch();
  const totals = borrowBatch();
  const sums = totals.scores;
  const seen = totals.clear();
  for (let word = 0; word < WORDS_PER_WINDOW; word++) seen[word] = 0;
  for (const { matcher } of clauses) {
    matcher.collect(window, part, NO_FLOOR);
    const { docs, scores, count } = part;
    for (let i = 0; i < count; i++) {
      const slot = docs[i] & (WINDOW_SIZE - 1);
      const word = seen[slot >> 5];
      sums[slot] = word & (1 << slot) ? sums[slot] + scores[i] : scores[i];
      seen[slot >> 5] = word | (1 << slot);
    }
  }
  const docs = batch.clear();
  let found = 0;
  for (let word = 0; word < WORDS_PER_WINDOW; word++) {
    for (let bits = seen[word]; bits !== 0; bits &= bits - 1) {
      const slot = (word << 5) + 31 - Math.clz32(bits & -bits);
      docs[found] = (window << WINDOW_SHIFT) + slot;
      batch.scores[found++] = sums[slot];
    }
  }
  batch.count = found;
  returnBatches(2);
}

/** Adds the scores of the first `count` clauses, best first, dropping documents that can no longer pass the floor. */
function addLesser(clauses: readonly Clause[], count: number, batch: Batch, floor: number): void {
  const probed = borrowBatch().scores;
  for (let clause = count - 1; clause >= 0 && batch.count > 0; clause--) {
    const { docs, scores } = batch;
    let needed = floor;
    for (let rest = 0; rest <= clause; rest++) needed -= clauses[rest].maxScore;
    let kept = 0;
    for (let i = 0; i < batch.count; i++) {
      docs[kept] = docs[i];
      scores[kept] = scores[i];
      kept += Number(scores[i] > needed);
    }
    batch.count = kept;
    if (kept > 0) clauses[clause].matcher.probe(batch, probed);
    for (let i = 0; i < kept; i++) if (probed[i] > 0) scores[i] += probed[i];
  }
  returnBatches(1);
}
