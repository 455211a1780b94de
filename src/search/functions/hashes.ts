import { mixBits } from '../../codec/hash.ts';
import { javaStringHash } from '../../script/java/hashes.ts';

const { imul } = Math;
const rotate = (value: number, bits: number): number => (value << bits) | (value >>> (32 - bits));
const scramble = (block: number): number => imul(rotate(imul(block, 0xcc9e2d51), 15), 0x1b873593);

/** The 32-bit MurmurHash3. */
export function murmur3(bytes: Buffer, seed: number): number {
  const rest = bytes.length % 4;
  const end = bytes.length - rest;
  let hash = seed;
  for (let at = 0; at < end; at += 4)
    hash = (imul(rotate(hash ^ scramble(bytes.readInt32LE(at)), 13), 5) + 0xe6546b64) | 0;
  if (rest > 0) hash ^= scramble(bytes.readUIntLE(end, rest));
  return mixBits(hash ^ bytes.length);
}

/** A seed as the first shard of an OpenSearch index with such a name has it. */
export function saltedSeed(seed: number, indexName: string): number {
  return mixBits(seed ^ (javaStringHash(indexName) << 10));
}

/** From 0 up to, but not including, 1. */
export function fractionOf(hash: number): number {
  return (hash & 0xffffff) / 2 ** 24;
}
