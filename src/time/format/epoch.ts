import { floorMod, SECOND } from '../calendar.ts';
import { digitsValue, DOT, MINUS, skipDigits, thousandths } from './ascii.ts';
import type { Layout } from './layout.ts';

const MAX_DIGITS = 19;
const MAX_COUNT = 2 ** 63;

/** Reads `[-]digits[.digits]`, and leaves the meaning to `toMillis`. The fraction is `bytes[fractionStart, end)`. */
function epochReader(
  maxDecimals: number,
  toMillis: (
    sign: number,
    whole: number,
    bytes: Buffer,
    fractionStart: number,
    end: number,
    roundUp: boolean,
  ) => number,
): Layout['read'] {
  return (bytes, start, end, _zone, roundUp) => {
    const wholeStart = bytes[start] === MINUS ? start + 1 : start;
    const wholeEnd = skipDigits(bytes, wholeStart, Math.min(end, wholeStart + MAX_DIGITS));
    if (wholeEnd === wholeStart) return NaN;
    const fractionStart = Math.min(wholeEnd + 1, end);
    if (wholeEnd < end) {
      if (bytes[wholeEnd] !== DOT || end - fractionStart > maxDecimals) return NaN;
      if (skipDigits(bytes, fractionStart, end) !== end) return NaN;
    }
    const whole = digitsValue(bytes, wholeStart, wholeEnd);
    const millis = toMillis(wholeStart === start ? 1 : -1, whole, bytes, fractionStart, end, roundUp);
    // Adding 0 turns -0 into 0.
    return Math.max(whole, Math.abs(millis)) <= MAX_COUNT ? millis + 0 : NaN;
  };
}

/** For units of a millisecond or less. */
function subsecondLayout(perMilli: number, maxDecimals: number): Layout {
  return {
    read: epochReader(maxDecimals, (sign, whole, bytes, fractionStart, end) => {
      const isBelowWhole = sign < 0 && digitsValue(bytes, fractionStart, end) > 0;
      return Math.floor((sign * whole - (isBelowWhole ? 1 : 0)) / perMilli);
    }),
    write: (millis) => String(BigInt(millis) * BigInt(perMilli)),
  };
}

export const EPOCH_MILLIS = subsecondLayout(1, 6);
export const EPOCH_MICROS = subsecondLayout(1000, 3);

/** As in OpenSearch, the fraction counts forwards from a negative second too: `-2.25` is 1.75 s before 1970. */
export const EPOCH_SECOND: Layout = {
  read: epochReader(9, (sign, whole, bytes, fractionStart, end, roundUp) => {
    if (sign < 0 && whole === 0) return NaN;
    return sign * whole * SECOND + (roundUp && fractionStart === end ? 999 : thousandths(bytes, fractionStart, end));
  }),
  write: (millis) => `${Math.floor(millis / SECOND)}${String(floorMod(millis, SECOND) / SECOND).slice(1)}`,
};
