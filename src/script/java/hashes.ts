// Java's hash codes, which searches need too. They spend nothing of a script's budget.

export function javaStringHash(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  return hash;
}

export function javaLongHash(value: bigint): number {
  return Number(BigInt.asIntN(32, value ^ (value >> 32n)));
}

/** Puts keys, which are in the order of their insertion, in that of a Java hash table. */
export function inHashOrder<Key>(keys: readonly Key[], hashOf: (key: Key) => number): Key[] {
  let capacity = 16;
  while (keys.length > 0.75 * capacity) capacity *= 2;
  const placed = keys.map((key) => {
    const hash = hashOf(key);
    return { key, bucket: (hash ^ (hash >>> 16)) & (capacity - 1) };
  });
  return placed.sort((a, b) => a.bucket - b.bucket).map(({ key }) => key);
}
