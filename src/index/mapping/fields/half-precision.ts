const FRACTION_BITS = 10;
const LEAST_EXPONENT = -14;
const LARGEST = 65_504;

const bits = new DataView(new ArrayBuffer(4));

/** The IEEE 754 half nearest to the float nearest to `value`, as Lucene rounds. Ties go to the even one. */
export function nearestHalf(value: number): number {
  const float = Math.fround(value);
  bits.setFloat32(0, float);
  const exponent = Math.max(((bits.getUint16(0) >> 7) & 0xff) - 127, LEAST_EXPONENT);
  const step = 2 ** (exponent - FRACTION_BITS);
  const steps = float / step;
  const up = Math.round(steps);
  const half = (up - steps === 0.5 && up % 2 !== 0 ? up - 1 : up) * step;
  return Math.abs(half) > LARGEST ? half * Infinity : half;
}
