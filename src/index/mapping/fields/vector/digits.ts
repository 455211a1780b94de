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

/** The flags of a way to spell floats. */
export const enum Style {
  /** The precision is 53 bits, and not 24. */
  Widened = 1,
  /** Whole numbers end in `.0`. */
  PointZero = 2,
}

export const STYLE_COUNT = 4;

// Sets of styles, with a bit for each.
const FLOAT_STYLES = 0b0101;
const WIDENED_STYLES = 0b1010;
const BARE_STYLES = 0b0011;
const POINT_ZERO_STYLES = 0b1100;

/** A sign, a point and at most 23 digits. */
export const LONGEST_SPELLING = 25;

const SMALLEST = 1 / (1 << 20);
const TOO_LARGE = 1 << 24;
const MAX_DECIMALS = 22;
const PART_DIGITS = 9;
const FULL_PART = 100_000_000;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const LOWER_E = 0x65;

const POWERS = Float64Array.from({ length: MAX_DECIMALS + 1 }, (_, exponent) => Number(`1e${exponent}`));
/** `2 ** -i`, by halving, because the language does not promise that `**` is exact. */
const HALVES = new Float64Array(80).fill(1);
for (let i = 1; i < HALVES.length; i++) HALVES[i] = HALVES[i - 1] / 2;

const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

/** Writes a value that has a spelling, and returns where it ends. */
export function writeSpelling(value: number, style: Style, to: Buffer, at: number): number {
  if (value < 0 || Object.is(value, -0)) to[at++] = MINUS;
  const magnitude = Math.abs(value);
  const whole = Math.floor(magnitude);
  let digitCount = 1;
  while (whole >= POWERS[digitCount]) digitCount++;
  while (digitCount-- > 0) to[at++] = ZERO + (((whole / POWERS[digitCount]) | 0) % 10);

  let rest = magnitude - whole;
  if (rest === 0 && !(style & Style.PointZero)) return at;
  to[at++] = POINT;
  let tolerance = rest === 0 ? 1 : halfUnit(magnitude, style & Style.Widened ? 53 : 24);
  let digit: number;
  do {
    digit = Math.floor(rest * 10);
    rest = rest * 10 - digit;
    tolerance *= 10;
    to[at++] = ZERO + digit;
  } while (rest >= tolerance && 1 - rest >= tolerance);
  // A nine is never rounded up: fewer decimals would have done.
  if (rest > 0.5 || (rest === 0.5 && digit % 2 === 1)) to[at - 1]++;
  return at;
}

/**
 * Reads a JSON number as `values[index]`, sets `styles[index]` to the set of styles in which `writeSpelling` gives its
 * text back, and returns where it ends. Returns -1 for anything unusual, which is left to the JSON scanner.
 */
export function readSpelling(
  text: Buffer,
  at: number,
  values: Float32Array,
  styles: Uint8Array,
  index: number,
): number {
  const isNegative = text[at] === MINUS;
  const start = isNegative ? ++at : at;
  // The digits make an integer that may be too long for a double, so it is read in two parts.
  let high = 0;
  let low = 0;
  let lowDigits = 0;
  let point = -1;
  for (; at < text.length; at++) {
    const digit = text[at] - ZERO;
    if (digit >>> 0 > 9) {
      if (digit !== POINT - ZERO || point >= 0) break;
      point = at;
    } else if (high < FULL_PART) {
      high = (Math.imul(high, 10) + digit) | 0;
    } else {
      low = (Math.imul(low, 10) + digit) | 0;
      lowDigits++;
    }
  }
  const wholeDigits = (point < 0 ? at : point) - start;
  const decimals = point < 0 ? 0 : at - point - 1;
  const isMalformed = wholeDigits === 0 || point === at - 1 || (wholeDigits > 1 && text[start] === ZERO);
  if (isMalformed || at === text.length || (text[at] | 0x20) === LOWER_E) return -1;
  if (decimals > MAX_DECIMALS || lowDigits > PART_DIGITS) return -1;

  const power = POWERS[decimals];
  const highPart = high * POWERS[lowDigits];
  const estimate = (highPart + low) / power;
  const magnitude = Math.fround(estimate * (1 - 1e-12));
  if (magnitude !== Math.fround(estimate * (1 + 1e-12))) return -1;
  values[index] = isNegative ? -magnitude : magnitude;

  // The float less the text, in units of the last digit.
  const roughPower = Math.fround(power);
  const error = magnitude * roughPower - highPart - low + magnitude * (power - roughPower);
  const lastDigit = text[at - 1] - ZERO;
  const distance = Math.abs(error);
  let fitting = 0;
  if (magnitude === Math.floor(magnitude)) {
    if (error === 0 && decimals < 2 && magnitude < TOO_LARGE) fitting = decimals ? POINT_ZERO_STYLES : BARE_STYLES;
  } else if (magnitude >= SMALLEST && (distance < 0.5 || (distance === 0.5 && lastDigit % 2 === 0))) {
    const distanceIfShorter = Math.min(lastDigit + error, 10 - lastDigit - error);
    const tolerance = halfUnit(magnitude, 24) * power;
    const wideTolerance = tolerance * HALVES[53 - 24];
    if (distance < tolerance && distanceIfShorter >= tolerance) fitting |= FLOAT_STYLES;
    if (distance < wideTolerance && distanceIfShorter >= wideTolerance) fitting |= WIDENED_STYLES;
  }
  styles[index] = fitting;
  return at;
}

function halfUnit(magnitude: number, precision: number): number {
  float[0] = magnitude;
  return HALVES[precision + 127 - (floatBits[0] >> 23)];
}
