import { murmur3 } from '../../functions/hashes.ts';

// Terms fall into the same partitions as in OpenSearch.

export interface Partition {
  readonly partition: number;
  readonly count: number;
}

const TERM_SEED = 31;
const HALF = 2 ** 32;
const bits = new DataView(new ArrayBuffer(8));

export function partitionOfTerm(term: Buffer, count: number): number {
  return floorMod(murmur3(term, TERM_SEED), count);
}

export function partitionOfLong(nearest: number, residual: number, count: number): number {
  const high = Math.floor(nearest / HALF);
  const low = nearest - high * HALF + residual;
  return partitionOfBits((high + Math.floor(low / HALF)) | 0, low | 0, count);
}

/** It is that of the long which sorts as the double does. */
export function partitionOfDouble(value: number, count: number): number {
  bits.setFloat64(0, value);
  const sign = bits.getInt32(0) >> 31;
  return partitionOfBits(bits.getInt32(0) ^ (sign >>> 1), bits.getInt32(4) ^ sign, count);
}

/** Stafford's ninth variant of MurmurHash3's 64-bit finalizer, worked in halves to spare a BigInt for each value. */
function partitionOfBits(high: number, low: number, count: number): number {
  low ^= high;
  high = highOfProduct(high, low, 0x4cd6944c, 0x5cc20b6d);
  low = Math.imul(low, 0x5cc20b6d);
  low ^= (low >>> 29) | (high << 3);
  high ^= high >>> 29;
  high = highOfProduct(high, low, 0xfc12c5b1, 0x9d3259e9);
  low = Math.imul(low, 0x9d3259e9) ^ high;
  return (((floorMod(high, count) * 0x10000 + (low >>> 16)) % count) * 0x10000 + (low & 0xffff)) % count;
}

function highOfProduct(high: number, low: number, otherHigh: number, otherLow: number): number {
  const carry = Math.floor(((low >>> 16) * otherLow + Math.floor(((low & 0xffff) * otherLow) / 0x10000)) / 0x10000);
  return (carry + Math.imul(high, otherLow) + Math.imul(low, otherHigh)) | 0;
}

function floorMod(value: number, count: number): number {
  return ((value % count) + count) % count;
}
