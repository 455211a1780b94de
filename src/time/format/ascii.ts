export const PLUS = 0x2b;
export const MINUS = 0x2d;
export const DOT = 0x2e;
export const COLON = 0x3a;
const ZERO = 0x30;

/** The index after the digits that start at `at`, at most `limit`. */
export function skipDigits(bytes: Uint8Array, at: number, limit: number): number {
  while (at < limit && (bytes[at] - ZERO) >>> 0 <= 9) at++;
  return at;
}

/** The value of `bytes[start, end)`, which are digits. */
export function digitsValue(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) value = value * 10 + (bytes[at] - ZERO);
  return value;
}

/** The value of the two digits at `at`, or -1. */
export function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] - ZERO;
  const ones = bytes[at + 1] - ZERO;
  return tens >>> 0 <= 9 && ones >>> 0 <= 9 ? tens * 10 + ones : -1;
}

/** The whole thousandths in the digits `bytes[start, end)` that follow a decimal point. */
export function thousandths(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < start + 3; at++) value = value * 10 + (at < end ? bytes[at] - ZERO : 0);
  return value;
}

export const LAST_NANO = 999_999;

/** The whole millionths in the digits `bytes[start, end)`, read as a fraction. */
export function millionths(bytes: Uint8Array, start: number, end: number): number {
  return 1000 * thousandths(bytes, start, end) + thousandths(bytes, start + 3, end);
}
