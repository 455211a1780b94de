import { illegalArgument } from '../../../../common/errors.ts';
import type { Box, GeoPoint } from './coordinates.ts';

export const ALPHABET = '0123456789bcdefghjkmnpqrstuvwxyz';
export const BITS_PER_LETTER = 5;
/** Further letters are finer than a stored point. */
export const MOST_LETTERS = 12;

/** Halves the world `letters * 5` times, by longitude and latitude in turn. `isUpper` chooses each half. */
function bisect(letters: number, isUpper: (bit: number, middle: number) => boolean): Box {
  const [lows, highs] = [Float64Array.of(-180, -90), Float64Array.of(180, 90)];
  for (let bit = 0; bit < letters * BITS_PER_LETTER; bit++) {
    const middle = (lows[bit & 1] + highs[bit & 1]) / 2;
    (isUpper(bit, middle) ? lows : highs)[bit & 1] = middle;
  }
  return { left: lows[0], right: highs[0], bottom: lows[1], top: highs[1] };
}

export function cellOfGeohash(hash: string): Box {
  if (hash === '') throw illegalArgument('empty geohash');
  const digits = Array.from(hash.slice(0, MOST_LETTERS), (letter) => {
    if (ALPHABET.includes(letter)) return ALPHABET.indexOf(letter);
    throw illegalArgument(`unsupported symbol [${letter}] in geohash [${hash}]`);
  });
  return bisect(
    digits.length,
    (bit) => (digits[Math.floor(bit / BITS_PER_LETTER)] & (16 >> (bit % BITS_PER_LETTER))) !== 0,
  );
}

export function geohashOf({ lat, lon }: GeoPoint, length = MOST_LETTERS): string {
  const digits = new Uint8Array(length);
  bisect(length, (bit, middle) => {
    const isUpper = (bit & 1 ? lat : lon) >= middle;
    if (isUpper) digits[Math.floor(bit / BITS_PER_LETTER)] |= 16 >> (bit % BITS_PER_LETTER);
    return isUpper;
  });
  return Array.from(digits, (digit) => ALPHABET[digit]).join('');
}
