import { lowerBound } from '../../codec/lists.ts';
import { NO_MORE_DOCS, WINDOW_SHIFT, WINDOW_SIZE } from '../../segment/format.ts';
import { Freqs, type Postings } from '../../segment/postings.ts';
import type { Records } from '../../segment/records.ts';
import { stageGains, type Batch, type Scores } from './batch.ts';
import type { Bm25 } from './bm25.ts';
import { Matcher, NO_MATCH } from './matcher.ts';

/** How the matches of a text field are scored. */
export interface TextScoring {
  readonly bm25: Bm25;
  readonly norms: Records;
}

/** Tells the kernels how to score the window of `doc`. Without `scoring`, every match scores `weight`. */
export function aimScoring({ kernels }: Batch, doc: number, weight: number, scoring: TextScoring | undefined): void {
  if (scoring) kernels.aimScoring(scoring.norms.pin(doc) - doc, stageGains(scoring.bm25.gainByNorm), weight);
  else kernels.aimScoring(0, 0, weight);
}

/** The documents of one term. */
export class TermMatcher extends Matcher {
  readonly cost: number;
  private readonly freqs: Freqs;
  /** The term is in no document of `[gapStart, gapEnd)`, and is in `gapEnd`. Remembering this saves a decode. */
  private gapStart = NO_MORE_DOCS;
  private gapEnd = NO_MORE_DOCS;
  private boundedWindow = -1;
  private windowBound = 0.5;

  constructor(
    readonly postings: Postings,
    private readonly weight: number,
    private readonly scoring: TextScoring | undefined,
  ) {
    super();
    this.cost = this.leastCount = postings.docFreq;
    this.isCountExact = true;
    this.freqs = scoring ? Freqs.Each : Freqs.None;
  }

  override firstCandidate(from: number): number {
    if (from >= this.gapStart && from <= this.gapEnd) return this.gapEnd;
    const { postings } = this;
    const block = postings.findBlock(from);
    // A block that ends in this window shows, without being decoded, that the window has a match.
    if (postings.lastDoc >> WINDOW_SHIFT === from >> WINDOW_SHIFT) return from;
    const count = block < postings.blockCount ? postings.decode(block, Freqs.None) : 0;
    const at = lowerBound(postings.docs, 0, count, from);
    this.gapStart = from;
    return (this.gapEnd = at < count ? postings.docs[at] : NO_MORE_DOCS);
  }

  override maxScore(window: number, enough = 0): number {
    if (!this.scoring || this.weight <= enough) return this.weight;
    if (window === this.boundedWindow) return this.windowBound;
    const { postings } = this;
    const last = (window << WINDOW_SHIFT) + WINDOW_SIZE - 1;
    let max = 0;
    for (let doc = window << WINDOW_SHIFT; doc <= last; doc = Math.min(postings.lastDoc, last) + 1) {
      const block = postings.findBlock(doc);
      if (block < postings.blockCount) max = Math.max(max, this.blockMaxScore(block));
    }
    this.boundedWindow = window;
    return (this.windowBound = max);
  }

  collect(window: number, batch: Batch, floor: number): void {
    const { postings } = this;
    const { docs: blockDocs, arena } = postings;
    const start = window << WINDOW_SHIFT;
    const end = start + WINDOW_SIZE;
    batch.clear();
    aimScoring(batch, start, this.weight, this.scoring);
    const { docsAddress, scoresAddress, kernels } = batch;
    let found = 0;
    for (let doc = start; doc < end; doc = Math.min(postings.lastDoc, end) + 1) {
      const block = postings.findBlock(doc);
      if (block === postings.blockCount || (floor >= 0 && this.blockMaxScore(block) <= floor)) continue;
      const count = postings.decode(block, this.freqs);
      const from = blockDocs[0] >= start ? 0 : lowerBound(blockDocs, 0, count, start);
      const to = postings.lastDoc < end ? count : lowerBound(blockDocs, from, count, end);
      if (to < count) {
        this.gapStart = end;
        this.gapEnd = blockDocs[to];
      }
      const docs = arena.intsAddress + 4 * from;
      const freqs = arena.moreIntsAddress + 4 * from;
      found += kernels.appendPostings(
        docs,
        freqs,
        to - from,
        floor,
        docsAddress + 4 * found,
        scoresAddress + 8 * found,
      );
    }
    batch.count = found;
  }

  override probe(batch: Batch, scores: Scores): void {
    const { postings } = this;
    const { intsAddress, moreIntsAddress } = postings.arena;
    const { docs, docsAddress, count, kernels } = batch;
    aimScoring(batch, docs[0], this.weight, this.scoring);
    let i = 0;
    for (let probed = 1; i < count && probed > 0; i += probed) {
      const block = postings.findBlock(docs[i]);
      if (block === postings.blockCount) break;
      const length = postings.decode(block, this.freqs);
      const target = scores.byteOffset + 8 * i;
      probed = kernels.probePostings(intsAddress, moreIntsAddress, length, docsAddress + 4 * i, count - i, target);
    }
    for (; i < count; i++) scores[i] = NO_MATCH;
  }

  private blockMaxScore(block: number): number {
    const { postings, scoring, weight } = this;
    const impacts = scoring ? postings.pinImpacts(block) : 0;
    return scoring && impacts
      ? postings.arena.kernels.scoreImpacts(impacts, stageGains(scoring.bm25.gainByNorm), weight)
      : weight;
  }
}
