import type { ByteWriter } from '../codec/byte-writer.ts';
import { LENGTH_BY_NORM } from './norms.ts';

/*
 * A score rises with a term's frequency and falls with the field's length, so a block's best score is that of one of
 * the (frequency, norm) pairs that no other pair beats on both counts, whatever the index's statistics turn out to be.
 * A skip record holds IMPACT_COUNT such pairs, a byte each. Where there are more, neighbours are joined into a pair
 * that beats both. MOST_FREQ stands for any frequency from there up.
 */
const IMPACT_COUNT = 4;
const MOST_FREQ = 255;
const NO_PAIR = 256;

const leastNormByFreq = new Int32Array(MOST_FREQ + 1).fill(NO_PAIR);

export function writeImpacts(
  docs: Int32Array,
  freqs: Int32Array,
  from: number,
  to: number,
  norms: Uint8Array,
  out: ByteWriter,
): void {
  let greatest = 0;
  for (let i = from; i < to; i++) {
    const freq = Math.min(freqs[i], MOST_FREQ);
    greatest = Math.max(greatest, freq);
    leastNormByFreq[freq] = Math.min(leastNormByFreq[freq], norms[docs[i]]);
  }
  // From the most frequent to the shortest.
  const pairs: { freq: number; norm: number }[] = [];
  for (let freq = greatest; freq > 0; freq--) {
    const norm = leastNormByFreq[freq];
    if (norm < (pairs.at(-1)?.norm ?? NO_PAIR)) pairs.push({ freq, norm });
    leastNormByFreq[freq] = NO_PAIR;
  }
  while (pairs.length > IMPACT_COUNT) {
    const losses = pairs
      .slice(1)
      .map((next, i) => Math.min(pairs[i].freq / next.freq, LENGTH_BY_NORM[pairs[i].norm] / LENGTH_BY_NORM[next.norm]));
    const at = losses.indexOf(Math.min(...losses));
    pairs.splice(at, 2, { freq: pairs[at].freq, norm: pairs[at + 1].norm });
  }
  for (let i = 0; i < IMPACT_COUNT; i++) {
    const { freq, norm } = pairs[Math.min(i, pairs.length - 1)];
    out.byte(freq);
    out.byte(norm);
  }
}
