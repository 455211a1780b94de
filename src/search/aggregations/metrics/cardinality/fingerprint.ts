import { mixBits } from '../../../../codec/hash.ts';

/** The two halves of the 64-bit hash that was made last. The first is never 0. Every thread makes the same hashes. */
export const fingerprint = new Int32Array(2);

const cell = new Float64Array(1);
const halves = new Int32Array(cell.buffer);

export function hashNumber(value: number, residual: number): void {
  cell[0] = value;
  scramble(halves[0], halves[1]);
  if (residual === 0) return;
  cell[0] = residual;
  scramble(fingerprint[0] ^ halves[0], fingerprint[1] ^ halves[1]);
}

export function hashTerm(bytes: Uint8Array, start: number, end: number): void {
  let left = 0x243f6a88;
  let right = 0x13198a2e ^ (end - start);
  for (let at = start; at < end; at++) {
    left = Math.imul(left ^ bytes[at], 0x9e3779b1);
    right = (Math.imul(right, 0x27d4eb2f) + (left >>> 13)) | 0;
    left ^= right >>> 15;
  }
  scramble(left, right);
}

/** Rounds of Feistel's kind, which lose nothing of the two halves. */
function scramble(left: number, right: number): void {
  left ^= mixBits((right + 0x452821e6) | 0);
  right ^= mixBits((left + 0x38d01377) | 0);
  left ^= mixBits((right + 0x3be5466c) | 0);
  right ^= mixBits((left + 0x34e90c6c) | 0);
  fingerprint[0] = left ^ mixBits(right) || 1;
  fingerprint[1] = right;
}
