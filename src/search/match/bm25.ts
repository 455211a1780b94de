import { LENGTH_BY_NORM } from '../../segment/norms.ts';
import type { Similarity } from '../../settings/index-settings.ts';

const { fround } = Math;

/** The norm of a field that has none: every document is one term long. */
export const UNIT_NORM = LENGTH_BY_NORM.indexOf(1);

/** BM25 for one field of an index. Each step rounds to 32 bits as Lucene's does, so that ties fall the same way. */
export class Bm25 {
  /** For each norm, what one occurrence counts for. */
  readonly gainByNorm = new Float32Array(256);
  private readonly k1: number;

  constructor(
    private readonly similarity: Similarity,
    private readonly docCount: number,
    tokenCount: number,
  ) {
    const k1 = (this.k1 = fround(similarity.k1));
    const b = fround(similarity.b);
    const averageLength = fround(tokenCount / docCount);
    for (let norm = 0; norm < 256; norm++) {
      const relativeLength = fround(fround(b * fround(LENGTH_BY_NORM[norm])) / averageLength);
      this.gainByNorm[norm] = fround(1 / fround(k1 * fround(fround(1 - b) + relativeLength)));
    }
  }

  /** The score that a term or phrase approaches as it grows more frequent, on Elasticsearch's scale. */
  weight(boost: number, docFreqs: readonly number[]): number {
    if (this.similarity.isBoolean) return fround(boost);
    let idf = 0;
    for (const docFreq of docFreqs) idf += fround(Math.log(1 + (this.docCount - docFreq + 0.5) / (docFreq + 0.5)));
    return fround(fround(fround(boost) * fround(1 + this.k1)) * fround(idf));
  }
}

/** The plain twin of the kernels' scoring. */
export function bm25Score(weight: number, freq: number, gain: number): number {
  return fround(weight - fround(weight / fround(1 + fround(freq * gain))));
}
