import { illegalArgument } from '../../../../common/errors.ts';
import { encodeLat, encodeLon } from '../../../../index/mapping/fields/geo/coordinates.ts';
import { parseDistance } from '../../../../index/mapping/fields/geo/distance.ts';
import { ALPHABET, BITS_PER_LETTER, MOST_LETTERS } from '../../../../index/mapping/fields/geo/geohash.ts';
import { toInteger } from '../../../../request/scalars.ts';
import { gridType } from './grid.ts';

/** A key has the first letters of a hash, and the residual has any others. Each holds 15 bits of both coordinates. */
const KEY_LETTERS = 6;
const EQUATOR = 2 * Math.PI * 6_378_137;
const POLE_TO_POLE = Math.PI * 6_356_752.314245;

export const geohashGrid = gridType({
  usualPrecision: 5,

  parsePrecision(value) {
    const isDistance = typeof value === 'string' && !/^[+-]?\d+$/.test(value);
    const letters = isDistance ? lettersFor(parseDistance(value)) : toInteger(value);
    if (letters >= 1 && letters <= MOST_LETTERS) return letters;
    if (isDistance) throw illegalArgument(`precision too high [${value}]`);
    throw illegalArgument(
      `Invalid geohash aggregation precision of ${letters}. Must be between 1 and ${MOST_LETTERS}.`,
    );
  },

  keyLimit: (letters) => (letters <= KEY_LETTERS ? 2 ** (BITS_PER_LETTER * letters) : Infinity),

  addCell(lat, lon, letters, cells) {
    const x = encodeLon(lon) ^ (1 << 31);
    const y = encodeLat(lat) ^ (1 << 31);
    const first = interleave(x >>> 17, y >>> 17);
    if (letters <= KEY_LETTERS) return cells.add(first >> (BITS_PER_LETTER * (KEY_LETTERS - letters)));
    const rest = interleave((x >>> 2) & 0x7fff, (y >>> 2) & 0x7fff) >> (BITS_PER_LETTER * (MOST_LETTERS - letters));
    // OpenSearch breaks ties by a signed long, whose sign the longest hashes reach.
    cells.add(letters === MOST_LETTERS ? (first << 2) >> 2 : first, rest);
  },

  spell: (key, residual, letters) =>
    lettersOf(key, Math.min(letters, KEY_LETTERS)) + lettersOf(residual, letters - KEY_LETTERS),
});

/** The length of a hash whose cells measure about this much, as OpenSearch reckons it. */
function lettersFor(metres: number): number {
  const bits = Math.ceil(Math.log2(Math.ceil((EQUATOR + POLE_TO_POLE) / Math.abs(metres))));
  return Math.max(1, Math.ceil(bits / BITS_PER_LETTER) + Math.floor((bits + 1) / BITS_PER_LETTER));
}

function interleave(x: number, y: number): number {
  return (spread(x) << 1) | spread(y);
}

/** Puts a 0 before each of 16 bits. */
function spread(bits: number): number {
  bits = (bits | (bits << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}

function lettersOf(bits: number, count: number): string {
  let text = '';
  while (count-- > 0) text += ALPHABET[(bits >> (BITS_PER_LETTER * count)) & (ALPHABET.length - 1)];
  return text;
}
