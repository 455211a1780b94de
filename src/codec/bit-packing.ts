import type { ByteWriter } from './byte-writer.ts';

/** Packed values are non-negative 32-bit integers. */
export const LARGEST_PACKED = 0x7fffffff;

/** The width of the widest of `values[start, end)`. */
export function bitsNeeded(values: Int32Array, start: number, end: number): number {
  let allBits = 0;
  for (let i = start; i < end; i++) allBits |= values[i];
  return 32 - Math.clz32(allBits);
}

export function packedLength(count: number, bits: number): number {
  return Math.ceil((count * bits) / 8);
}

/** Lays `values[start, end)` end to end, least significant bit first. */
export function pack(values: Int32Array, start: number, end: number, bits: number, out: ByteWriter): void {
  if (bits === 0) return;
  const length = packedLength(end - start, bits);
  out.reserve(length + 4);
  const { bytes } = out;
  let at = out.length;
  let word = 0;
  let filled = 0;
  for (let i = start; i < end; i++) {
    const value = values[i];
    word |= value << filled;
    filled += bits;
    if (filled < 32) continue;
    storeWord(bytes, at, word);
    at += 4;
    filled -= 32;
    word = value >>> (bits - filled);
  }
  storeWord(bytes, at, word);
  out.length += length;
}

/** The value that starts `bit` bits after `bytes[start]`: the plain twin of the unpacking kernels. */
export function unpackOne(bytes: Uint8Array, start: number, bit: number, bits: number): number {
  let at = start + (bit >>> 3);
  let value = bytes[at] >>> (bit & 7);
  for (let filled = 8 - (bit & 7); filled < bits; filled += 8) value |= bytes[++at] << filled;
  return value & (LARGEST_PACKED >>> (31 - bits));
}

function storeWord(bytes: Uint8Array, at: number, word: number): void {
  bytes[at] = word;
  bytes[at + 1] = word >>> 8;
  bytes[at + 2] = word >>> 16;
  bytes[at + 3] = word >>> 24;
}
