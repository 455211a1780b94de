import { RawJson } from './value.ts';

const floatValue = new Float32Array(1);
const floatBits = new Uint32Array(floatValue.buffer);

/** Up to here a float times a power of ten fits a double exactly, so what looks like a tie is one. */
const LARGEST_EXACT_PRODUCT_SCALE = 1e12;

/**
 * By a float's biased exponent, the smallest power of ten that stretches the gap between neighbouring floats to one or
 * more. It is 0 where no scaling is needed or where a double cannot hold the power exactly.
 */
const SCALE_BY_EXPONENT = Float64Array.from({ length: 256 }, (_, exponent) => {
  const decimals = Math.ceil((150 - exponent) * Math.log10(2));
  return decimals >= 1 && decimals <= 22 ? Number(`1e${decimals}`) : 0;
});

/** The double with the fewest decimal digits that rounds to the same 32-bit float as `n`; of several, the nearest. */
export function shortestFloat(n: number): number {
  floatValue[0] = n;
  const float = floatValue[0];
  const scale = SCALE_BY_EXPONENT[(floatBits[0] >>> 23) & 0xff];
  if (scale === 0) return float === 0 ? float : shortestFloatBySearch(float);

  // The numbers that round to this float span at most one multiple of 10 / scale, and nearly always one of 1 / scale.
  const coarseScale = scale / 10;
  const coarse = Math.floor(float * coarseScale + 0.5) / coarseScale;
  if (Math.fround(coarse) === float) return coarse;

  const scaled = float * scale;
  let digits = Math.floor(scaled + 0.5);
  if (digits - scaled === 0.5) {
    if (scale > LARGEST_EXACT_PRODUCT_SCALE) return shortestFloatBySearch(float);
    digits -= digits & 1;
  }
  const fine = digits / scale;
  return Math.fround(fine) === float ? fine : shortestFloatBySearch(float);
}

/** The plain twin of `shortestFloat`, which also serves it for very large and very small numbers. */
export function shortestFloatBySearch(n: number): number {
  const float = Math.fround(n);
  if (float === 0 || !Number.isFinite(float)) return float;
  if (float < 0) return -shortestFloatBySearch(-float);
  const [mantissa, exponent] = float.toExponential(100).split('e');
  const digits = mantissa.replace('.', '');
  for (let length = 1; ; length++) {
    const below = Number(digits.slice(0, length));
    const rest = digits.slice(length);
    const belowIsNearer = /^50*$/.test(rest) ? below % 2 === 0 : rest < '5';
    for (const candidate of belowIsNearer ? [below, below + 1] : [below + 1, below]) {
      const value = Number(`${candidate}e${Number(exponent) - length + 1}`);
      if (Math.fround(value) === float) return value;
    }
  }
}

/** As `String` does for a safe integer, which is several times slower once that no longer fits in 31 bits. */
export function integerText(n: number): string {
  if (n < 1e9) return `${n}`;
  const low = n % 1e9;
  return `${((n - low) / 1e9) | 0}${`${low | 0}`.padStart(9, '0')}`;
}

/** The text of Java's `Double.toString`. */
export function javaDouble(n: number): string {
  return inJavaNotation(n, n);
}

/** The text of Java's `Float.toString` for the float nearest to `n`. */
export function javaFloat(n: number): string {
  const shortest = shortestFloat(n);
  if (!(shortest >= 1e-3 && shortest < 1e6)) return inJavaNotation(shortest, Math.fround(n));
  // Every hit has a score, and integers turn into text many times faster than fractions do.
  floatValue[0] = shortest;
  const scale = SCALE_BY_EXPONENT[floatBits[0] >>> 23];
  const whole = shortest | 0;
  let fraction = Math.round((shortest - whole) * scale);
  if (fraction === 0 || (whole * scale + fraction) / scale !== shortest) return inJavaNotation(shortest, shortest);
  let zeroes = '';
  for (let place = scale / 10; place > fraction; place /= 10) zeroes += '0';
  for (fraction |= 0; fraction % 10 === 0;) fraction = (fraction / 10) | 0;
  return `${whole}.${zeroes}${fraction}`;
}

export function jsonDouble(n: number): RawJson {
  return new RawJson(Number.isFinite(n) ? javaDouble(n) : `"${n}"`);
}

export function jsonFloat(n: number): RawJson {
  const float = Math.fround(n);
  return new RawJson(Number.isFinite(float) ? javaFloat(float) : `"${float}"`);
}

function inJavaNotation(shortest: number, exact: number): string {
  const magnitude = Math.abs(shortest);
  if (magnitude >= 1e-3 && magnitude < 1e7) return Number.isInteger(shortest) ? `${shortest}.0` : `${shortest}`;
  if (magnitude === 0) return Object.is(shortest, -0) ? '-0.0' : '0.0';
  if (!Number.isFinite(shortest)) return `${shortest}`;
  const text = shortest.toExponential();
  // Java writes at least two digits, and the nearest two: the smallest double is 4.9E-324, not 5.0E-324.
  return (text.includes('.') ? text : exact.toExponential(1)).replace(/e\+?/, 'E');
}
