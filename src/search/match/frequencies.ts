import { Freqs, type Postings } from '../../segment/postings.ts';
import type { Batch } from './batch.ts';
import { bm25Score } from './bm25.ts';
import type { TextScoring } from './term-matcher.ts';

/** Sets each document's score to how often any of some terms occurs in it. */
export function countOccurrences({ docs, scores, count }: Batch, terms: readonly Postings[]): void {
  scores.fill(0, 0, count);
  for (const postings of terms) {
    for (let row = 0; row < count;) {
      const block = postings.findBlock(docs[row]);
      if (block === postings.blockCount) break;
      const length = postings.decode(block, Freqs.Each);
      const { docs: blockDocs, freqs } = postings;
      if (blockDocs[length - 1] < docs[row]) break;
      for (let at = 0; row < count && docs[row] <= blockDocs[length - 1]; row++) {
        while (blockDocs[at] < docs[row]) at++;
        if (blockDocs[at] === docs[row]) scores[row] += freqs[at];
      }
    }
  }
}

/** Turns the frequencies that a batch has in place of scores into BM25's. */
export function scoreFrequencies({ docs, scores, count }: Batch, weight: number, { bm25, norms }: TextScoring): void {
  const address = norms.pin(docs[0]) - docs[0];
  const { bytes } = norms.file.arena;
  for (let row = 0; row < count; row++)
    scores[row] = bm25Score(weight, scores[row], bm25.gainByNorm[bytes[address + docs[row]]]);
}
