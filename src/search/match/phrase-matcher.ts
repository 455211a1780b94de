import { IntList } from '../../codec/lists.ts';
import type { Meter } from '../../runtime/memory.ts';
import { WINDOW_SIZE } from '../../segment/format.ts';
import type { Postings } from '../../segment/postings.ts';
import type { Batch } from './batch.ts';
import { Conjunction } from './conjunction.ts';
import { Matcher, NO_FLOOR } from './matcher.ts';
import { scoreFrequencies, TermMatcher, type TextScoring } from './term-matcher.ts';

export interface PhraseTerm {
  readonly postings: Postings;
  /** Its position within the phrase. */
  readonly offset: number;
}

/** For each candidate document, where its possible starts of the phrase end in the list of them all. */
const startEnds = new Int32Array(WINDOW_SIZE);

/** Documents in which terms stand at given distances. It narrows a window's possible starts one term at a time. */
export class PhraseMatcher extends Matcher {
  readonly cost: number;
  private readonly terms: readonly PhraseTerm[];
  private readonly allTerms: Matcher;
  /** A phrase is never more frequent than its rarest term, so that term bounds its score. */
  private readonly bound: Matcher;
  private readonly starts: IntList;
  private readonly gaps: IntList;

  constructor(
    terms: readonly PhraseTerm[],
    private readonly weight: number,
    private readonly scoring: TextScoring | undefined,
    meter: Meter,
  ) {
    super();
    this.terms = terms.toSorted((a, b) => a.postings.docFreq - b.postings.docFreq);
    this.allTerms = new Conjunction(this.terms.map(({ postings }) => new TermMatcher(postings, 0, undefined)));
    this.bound = new TermMatcher(this.terms[0].postings, weight, scoring);
    this.cost = this.allTerms.cost;
    this.starts = new IntList(meter);
    this.gaps = new IntList(meter);
  }

  override firstCandidate(from: number): number {
    return this.allTerms.firstCandidate(from);
  }

  override maxScore(window: number): number {
    return this.bound.maxScore(window);
  }

  collect(window: number, batch: Batch): void {
    this.allTerms.collect(window, batch, NO_FLOOR);
    this.starts.length = 0;
    for (let i = 0; i < this.terms.length && batch.count > 0; i++) this.narrow(batch, this.terms[i], i === 0);
    const { scores, count } = batch;
    for (let i = 0; i < count; i++)
      scores[i] = this.scoring ? startEnds[i] - (i === 0 ? 0 : startEnds[i - 1]) : this.weight;
    if (this.scoring && count > 0) scoreFrequencies(this.scoring, this.weight, batch, scores);
  }

  /** Keeps the starts at which the term stands in its place, and the documents that still have one. */
  private narrow(batch: Batch, { postings, offset }: PhraseTerm, isFirst: boolean): void {
    const { docs, count } = batch;
    const { docs: blockDocs, freqs } = postings;
    let keptDocs = 0;
    let keptStarts = 0;
    for (let i = 0, read = 0; i < count;) {
      const last = blockDocs[postings.decode(postings.findBlock(docs[i]), true) - 1];
      for (let at = 0, firstGap = 0; i < count && docs[i] <= last; i++) {
        for (; blockDocs[at] < docs[i]; at++) firstGap += freqs[at];
        const freq = freqs[at];
        const gaps = this.gaps.reserve(freq);
        postings.readPositionGaps(firstGap, freq, gaps, 0);
        const before = keptStarts;
        if (isFirst) {
          for (let gap = 0, start = -offset; gap < freq; gap++) this.starts.push((start += gaps[gap]));
          keptStarts += freq;
        } else {
          const starts = this.starts.values;
          for (let gap = 0, start = gaps[0] - offset; read < startEnds[i]; read++) {
            while (start < starts[read] && ++gap < freq) start += gaps[gap];
            if (start === starts[read]) starts[keptStarts++] = start;
          }
        }
        if (keptStarts === before) continue;
        docs[keptDocs] = docs[i];
        startEnds[keptDocs++] = keptStarts;
      }
    }
    batch.count = keptDocs;
  }
}
