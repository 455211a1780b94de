const { imul } = Math;
const rotate = (value: number, bits: number): number => (value << bits) | (value >>> (32 - bits));
const scramble = (block: number): number => imul(rotate(imul(block, 0xcc9e2d51), 15), 0x1b873593);

/** MurmurHash3's last step, which spreads every bit over all the others. */
export function mix(value: number): number {
  value = imul(value ^ (value >>> 16), 0x85ebca6b);
  value = imul(value ^ (value >>> 13), 0xc2b2ae35);
  return value ^ (value >>> 16);
}

/** The 32-bit MurmurHash3. */
export function murmur3(bytes: Buffer, seed: number): number {
  const rest = bytes.length % 4;
  const end = bytes.length - rest;
  let hash = seed;
  for (let at = 0; at < end; at += 4)
    hash = (imul(rotate(hash ^ scramble(bytes.readInt32LE(at)), 13), 5) + 0xe6546b64) | 0;
  if (rest > 0) hash ^= scramble(bytes.readUIntLE(end, rest));
  return mix(hash ^ bytes.length);
}

export function javaStringHash(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (imul(hash, 31) + text.charCodeAt(i)) | 0;
  return hash;
}

export function javaLongHash(value: bigint): number {
  return Number(BigInt.asIntN(32, value ^ (value >> 32n)));
}
