import type { Job, Task } from '../../runtime/job.ts';
import { WINDOW_SHIFT } from '../../segment/format.ts';
import type { Spans } from '../spans/spans.ts';
import { borrowBatch, returnBatches, type Batch, type Scores } from './batch.ts';

/** Scores are never negative. */
export const NO_MATCH = -1;
/** The floor under which nothing is left out. */
export const NO_FLOOR = -1;

/**
 * Finds a query's documents in one segment, a window at a time, deleted ones included.
 * Answers depend on the arguments alone, so a call that misses its data can simply be made again,
 * and windows can be visited in any order and by any thread.
 */
export abstract class Matcher {
  /** About how many documents match. The cheapest clause leads a conjunction. */
  abstract readonly cost: number;
  /** At least this many match, and exactly this many if `isCountExact`. */
  leastCount = 0;
  isCountExact = false;

  /** Fills `batch` with the window's matches. Those that score no more than `floor` may be left out. */
  abstract collect(window: number, batch: Batch, floor: number): void;

  /** No document from `from` up to the result matches. `NO_MORE_DOCS` if none does at all. */
  firstCandidate(from: number): number {
    return from;
  }

  /** No match in the window scores more. A bound that is below `enough` need not be made tighter. */
  maxScore(_window: number, _enough = 0): number {
    return Infinity;
  }

  /** Lists all the matches without visiting them, if the segment's order allows that. Asking may read pages. */
  findSpans(_job: Job): Task<Spans> | undefined {
    return undefined;
  }

  /** Writes a bit for each document of the window, set if it matches, at an address in the arena. */
  mark(window: number, marks: number): void {
    const own = borrowBatch();
    this.collect(window, own, NO_FLOOR);
    own.kernels.markDocs(marks, own.docsAddress, own.count);
    returnBatches(1);
  }

  /** Sets `scores[i]` to the score of the batch's document `i`, or `NO_MATCH`. The batch is not empty. */
  probe(batch: Batch, scores: Scores): void {
    const own = borrowBatch();
    this.collect(batch.firstDoc >> WINDOW_SHIFT, own, NO_FLOOR);
    alignScores(own, batch, scores);
    returnBatches(1);
  }
}

/** For each document of `batch`, writes its score in `matches`, or `NO_MATCH`. */
export function alignScores(matches: Batch, batch: Batch, scores: Float64Array): void {
  const { docs, count } = batch;
  const { docs: matchDocs, count: matchCount } = matches;
  for (let i = 0, at = 0; i < count; i++) {
    while (at < matchCount && matchDocs[at] < docs[i]) at++;
    scores[i] = at < matchCount && matchDocs[at] === docs[i] ? matches.scores[at] : NO_MATCH;
  }
}
