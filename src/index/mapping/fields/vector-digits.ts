/*
 * The decimal spelling of a 32-bit float. Stored sources depend on it, so it is defined by arithmetic alone:
 *
 *   The float is written without an exponent, rounded (ties to even) to the fewest decimals that leave it less than
 *   half a unit in the last place away, where the unit is that of a significand of `precision` bits. Only zeroes and
 *   magnitudes in [2^-20, 2^24) have a spelling.
 *
 * That is what most languages print for a float (24 bits) and for a float widened to a double (53 bits).
 * Within that range every operation below is exact.
 */

export type Precision = 24 | 53;

/** A sign, a point and at most 23 digits. */
export const LONGEST_SPELLING = 25;

const SMALLEST = 2 ** -20;
const TOO_LARGE = 2 ** 24;
const MAX_DECIMALS = 22;
const LOW_DIGITS = 8;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;

const POWERS = Float64Array.from({ length: MAX_DECIMALS + 1 }, (_, exponent) => Number(`1e${exponent}`));
/** `2 ** -i`, by halving, because the language does not promise that `**` is exact. */
const HALVES = new Float64Array(80).fill(1);
for (let i = 1; i < HALVES.length; i++) HALVES[i] = HALVES[i - 1] / 2;

const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

/** Writes a value that has a spelling, and returns where it ends. A whole number ends in `.0` if `pointZero`. */
export function writeSpelling(value: number, precision: Precision, pointZero: boolean, to: Buffer, at: number): number {
  if (value < 0 || Object.is(value, -0)) to[at++] = MINUS;
  const magnitude = Math.abs(value);
  const whole = Math.floor(magnitude);
  let digitCount = 1;
  while (whole >= POWERS[digitCount]) digitCount++;
  while (digitCount-- > 0) to[at++] = ZERO + (((whole / POWERS[digitCount]) | 0) % 10);

  let rest = magnitude - whole;
  if (rest === 0 && !pointZero) return at;
  to[at++] = POINT;
  let tolerance = rest === 0 ? 1 : halfUnit(magnitude, precision);
  let digit: number;
  do {
    digit = (rest * 10) | 0;
    rest = rest * 10 - digit;
    tolerance *= 10;
    to[at++] = ZERO + digit;
  } while (rest >= tolerance && 1 - rest >= tolerance);
  // A nine is never rounded up: fewer decimals would have done.
  if (rest > 0.5 || (rest === 0.5 && digit % 2 === 1)) to[at - 1]++;
  return at;
}

/** Whether `writeSpelling` would write `[start, end)` of `text`, which is a JSON number that reads as `value`. */
export function isSpelling(
  value: number,
  precision: Precision,
  pointZero: boolean,
  text: Buffer,
  start: number,
  end: number,
): boolean {
  const magnitude = Math.abs(value);
  if (magnitude >= TOO_LARGE || (magnitude < SMALLEST && magnitude !== 0)) return false;
  if (text[start] === MINUS) start++;

  // The digits make an integer that may be too long for a double, so its last few are kept apart.
  let decimals = 0;
  let high = 0;
  let low = 0;
  let lowDigits = 0;
  for (let at = start; at < end; at++) {
    const digit = text[at] - ZERO;
    if (digit === POINT - ZERO) decimals = end - at - 1;
    else if (digit > 9) return false;
    else if (at < end - LOW_DIGITS) high = high * 10 + digit;
    else {
      low = (low * 10 + digit) | 0;
      lowDigits++;
    }
  }
  if (decimals > MAX_DECIMALS || high >= 1e10) return false;
  const power = POWERS[decimals];
  const roughPower = Math.fround(power);
  const error = magnitude * roughPower - high * POWERS[lowDigits] - low + magnitude * (power - roughPower);
  if (Number.isInteger(magnitude)) return error === 0 && decimals === Number(pointZero);

  const lastDigit = text[end - 1] - ZERO;
  const tolerance = halfUnit(magnitude, precision) * power;
  const distance = Math.abs(error);
  const isNearest = distance < 0.5 || (distance === 0.5 && lastDigit % 2 === 0);
  const needsLastDigit = lastDigit + error >= tolerance && 10 - lastDigit - error >= tolerance;
  return distance < tolerance && isNearest && needsLastDigit;
}

function halfUnit(magnitude: number, precision: Precision): number {
  float[0] = magnitude;
  return HALVES[precision + 127 - (floatBits[0] >> 23)];
}
