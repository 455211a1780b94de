import { IntList } from '../../codec/lists.ts';
import type { Meter } from '../../runtime/memory.ts';
import { WINDOW_SIZE } from '../../segment/format.ts';
import { Freqs, type Postings } from '../../segment/postings.ts';
import { SCRATCH_SIZE } from '../../store/arena.ts';
import type { Batch } from './batch.ts';

// Both counters take a batch of documents that have every term. They narrow the phrase's possible starts one term at a
// time, keep the documents that still have one, and leave how many each has in `arena.moreInts`.

export interface PhraseTerm {
  readonly postings: Postings;
  /** Its position within the phrase. */
  readonly offset: number;
}

/** The starts lie in the scratch space, past the decode buffers. */
const STARTS_OFFSET = 64 * 1024;
const MOST_STARTS = (SCRATCH_SIZE - 2 * STARTS_OFFSET) / 4;

/** Returns false, with the batch spoilt, if the terms have more positions than the kernels can see at once. */
export function countPhrasesInKernel(batch: Batch, terms: readonly PhraseTerm[]): boolean {
  const { docs, docsAddress, kernels } = batch;
  const { scratchAddress, intsAddress, moreIntsAddress } = terms[0].postings.arena;
  for (let term = 0; term < terms.length && batch.count > 0; term++) {
    const { postings, offset } = terms[term];
    kernels.beginPhraseTerm(
      docsAddress,
      batch.count,
      scratchAddress + STARTS_OFFSET,
      MOST_STARTS,
      offset,
      Number(term === 0),
    );
    for (let next = 0; next < batch.count;) {
      const length = postings.decode(postings.findBlock(docs[next]), Freqs.RunningSums);
      const gaps = postings.pinPositionGaps(postings.freqs[length - 1]);
      next = gaps === 0 ? -1 : kernels.narrowPhrase(intsAddress, moreIntsAddress, length, gaps, postings.positionBits);
      if (next < 0) return false;
    }
    batch.count = kernels.phraseDocCount();
  }
  kernels.phraseFreqs(moreIntsAddress);
  return true;
}

/** For each document, where its starts end in the list of them all. */
const startEnds = new Int32Array(WINDOW_SIZE);

/** The plain twin, which takes any number of positions. */
export class PlainPhraseCounter {
  private readonly starts: IntList;
  private readonly gaps: IntList;

  constructor(meter: Meter) {
    this.starts = new IntList(meter);
    this.gaps = new IntList(meter);
  }

  count(batch: Batch, terms: readonly PhraseTerm[]): void {
    this.starts.length = 0;
    for (let i = 0; i < terms.length && batch.count > 0; i++) this.narrow(batch, terms[i], i === 0);
    const { moreInts } = terms[0].postings.arena;
    for (let i = 0; i < batch.count; i++) moreInts[i] = startEnds[i] - (i === 0 ? 0 : startEnds[i - 1]);
  }

  private narrow(batch: Batch, { postings, offset }: PhraseTerm, isFirst: boolean): void {
    const { docs, count } = batch;
    const { docs: blockDocs, freqs } = postings;
    let keptDocs = 0;
    let keptStarts = 0;
    for (let i = 0, read = 0; i < count;) {
      const last = blockDocs[postings.decode(postings.findBlock(docs[i]), Freqs.Each) - 1];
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
