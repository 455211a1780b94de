import { LONG_MAX, LONG_MIN, type Long } from '../../../common/long.ts';

/** Java's conversion, which cuts off fractions and stops at the ends of the range. */
export function castToLong(value: number): Long {
  if (Math.abs(value) >= 2 ** 63) return value > 0 ? LONG_MAX : LONG_MIN;
  const whole = Math.trunc(value) || 0;
  return Number.isSafeInteger(whole) ? whole : BigInt(whole);
}
