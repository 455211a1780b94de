import { lowerBound } from '../../codec/lists.ts';
import { NO_MORE_DOCS, WINDOW_SHIFT, WINDOW_SIZE } from '../../segment/format.ts';
import type { Postings } from '../../segment/postings.ts';
import type { Records } from '../../segment/records.ts';
import type { Batch } from './batch.ts';
import { bm25Score, type Bm25 } from './bm25.ts';
import { Matcher, NO_MATCH } from './matcher.ts';

/** How the matches of a text field are scored. */
export interface TextScoring {
  readonly bm25: Bm25;
  readonly norms: Records;
}

/** The documents of one term. Without `scoring`, each scores `weight`. */
export class TermMatcher extends Matcher {
  readonly cost: number;
  /** The term is in no document of `[gapStart, gapEnd)`, and is in `gapEnd`. Remembering this saves a decode. */
  private gapStart = NO_MORE_DOCS;
  private gapEnd = NO_MORE_DOCS;

  constructor(
    readonly postings: Postings,
    private readonly weight: number,
    private readonly scoring: TextScoring | undefined,
  ) {
    super();
    this.cost = this.leastCount = postings.docFreq;
    this.isCountExact = true;
  }

  override firstCandidate(from: number): number {
    if (from >= this.gapStart && from <= this.gapEnd) return this.gapEnd;
    const { postings } = this;
    const block = postings.findBlock(from);
    const count = block < postings.blockCount ? postings.decode(block, false) : 0;
    const at = lowerBound(postings.docs, 0, count, from);
    this.gapStart = from;
    return (this.gapEnd = at < count ? postings.docs[at] : NO_MORE_DOCS);
  }

  override maxScore(window: number): number {
    if (!this.scoring) return this.weight;
    const { postings } = this;
    const last = (window << WINDOW_SHIFT) + WINDOW_SIZE - 1;
    let max = 0;
    for (let block = postings.findBlock(window << WINDOW_SHIFT); block < postings.blockCount; block++) {
      max = Math.max(max, this.blockMaxScore(block));
      if (postings.lastDoc(block) >= last) break;
    }
    return max;
  }

  collect(window: number, batch: Batch, floor: number): void {
    const { postings, scoring, weight } = this;
    const start = window << WINDOW_SHIFT;
    const end = start + WINDOW_SIZE;
    const docs = batch.clear();
    const { scores } = batch;
    const { docs: blockDocs, freqs } = postings;
    let found = 0;
    for (let block = postings.findBlock(start), more = true; more && block < postings.blockCount; block++) {
      more = postings.lastDoc(block) < end - 1;
      if (floor >= 0 && this.blockMaxScore(block) <= floor) continue;
      const count = postings.decode(block, scoring !== undefined);
      const from = blockDocs[0] >= start ? 0 : lowerBound(blockDocs, 0, count, start);
      const to = more ? count : lowerBound(blockDocs, from, count, end);
      if (to < count) {
        this.gapStart = end;
        this.gapEnd = blockDocs[to];
      }
      if (scoring) for (let i = from, at = found; i < to; i++) scores[at++] = freqs[i];
      for (let i = from; i < to; i++) docs[found++] = blockDocs[i];
    }
    batch.count = found;
    if (!scoring) scores.fill(weight, 0, found);
    else if (found > 0) scoreFrequencies(scoring, weight, batch, scores);
  }

  override probe(batch: Batch, scores: Float64Array): void {
    const { postings, scoring, weight } = this;
    const { docs, count } = batch;
    const { docs: blockDocs, freqs } = postings;
    let i = 0;
    while (i < count) {
      const block = postings.findBlock(docs[i]);
      if (block === postings.blockCount) break;
      const last = blockDocs[postings.decode(block, scoring !== undefined) - 1];
      if (last < docs[i]) break;
      for (let at = 0; i < count && docs[i] <= last; i++) {
        const doc = docs[i];
        while (blockDocs[at] < doc) at++;
        scores[i] = blockDocs[at] !== doc ? NO_MATCH : scoring ? freqs[at] : weight;
      }
    }
    for (; i < count; i++) scores[i] = NO_MATCH;
    if (scoring) scoreFrequencies(scoring, weight, batch, scores);
  }

  private blockMaxScore(block: number): number {
    const { postings, scoring, weight } = this;
    return scoring ? scoring.bm25.maxScore(weight, postings.maxFreq(block), postings.minSpacing(block)) : weight;
  }
}

/** Turns the frequency of each of the batch's documents into its score, and leaves `NO_MATCH` as it is. */
export function scoreFrequencies(
  { bm25, norms }: TextScoring,
  weight: number,
  batch: Batch,
  values: Float64Array,
): void {
  const { docs, count } = batch;
  const { gainByNorm } = bm25;
  const { bytes } = norms.file.arena;
  const normOfDocZero = norms.pin(docs[0]) - docs[0];
  for (let i = 0; i < count; i++) {
    if (values[i] > 0) values[i] = bm25Score(weight, values[i], gainByNorm[bytes[normOfDocZero + docs[i]]]);
  }
}
