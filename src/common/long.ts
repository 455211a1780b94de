/**
 * A 64-bit integer travels as two doubles: the double nearest to it, and the small residual that makes it exact.
 * Arithmetic that works in doubles ignores the residual; comparing the pairs in order compares the integers.
 */
export type Long = number | bigint;

export const LONG_MIN = -(2n ** 63n);
export const LONG_MAX = 2n ** 63n - 1n;

export function residualOf(value: Long): number {
  return typeof value === 'number' ? 0 : Number(value - BigInt(Number(value)));
}

/** The integer again: a number where that is exact, and a bigint otherwise. */
export function toLong(nearest: number, residual: number): Long {
  return Number.isSafeInteger(nearest) ? nearest : BigInt(nearest) + BigInt(residual);
}

export function narrow(value: bigint): Long {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

export function plus(value: Long, step: number): Long {
  return typeof value === 'number' && Number.isSafeInteger(value + step)
    ? value + step
    : narrow(BigInt(value) + BigInt(step));
}
