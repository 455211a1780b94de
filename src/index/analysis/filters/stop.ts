import { compareBytes } from '../../../common/bytes.ts';
import type { TokenFilter } from '../tokens.ts';

export const ENGLISH_STOP_WORDS: readonly string[] = (
  'a an and are as at be but by for if in into is it no not of on or such ' +
  'that the their then there these they this to was will with'
).split(' ');

/** Removes the given words. The others keep their positions, so that a phrase does not match across a gap. */
export function stopFilter(words: readonly string[]): TokenFilter {
  const sorted = words.map((word) => Buffer.from(word)).sort((a, b) => a.compare(b));
  return (input, output) => {
    for (let i = 0; i < input.count; i++) {
      const start = input.startOf(i);
      const end = input.ends[i];
      if (includes(sorted, input.bytes, start, end)) continue;
      output.add(input.bytes, start, end, input.positions[i], input.startOffsets[i], input.endOffsets[i]);
    }
  };
}

function includes(sorted: readonly Buffer[], bytes: Buffer, start: number, end: number): boolean {
  for (let low = 0, high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    const order = compareBytes(sorted[middle], 0, sorted[middle].length, bytes, start, end);
    if (order === 0) return true;
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  return false;
}
