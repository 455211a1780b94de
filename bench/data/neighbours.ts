import { readFile, writeFile } from 'node:fs/promises';
import { cached } from './cache.ts';

export function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/**
 * For each query, the inner product of its k-th nearest vector, by brute force. Whatever reaches it is a true
 * neighbour: equal glosses have equal vectors, so a list of ids would not be the only right one.
 */
export async function neighbourThresholds(
  vectors: Float32Array[],
  queries: Float32Array[],
  k: number,
): Promise<number[]> {
  const path = await cached(`thresholds-${vectors.length}-${queries.length}-${k}.json`, async (draft) => {
    console.error('Finding the true neighbours');
    const best = queries.map(() => new Float64Array(k).fill(-Infinity));
    for (const vector of vectors) {
      for (let q = 0; q < queries.length; q++) {
        const product = dot(vector, queries[q]);
        if (product <= best[q][0]) continue;
        best[q][0] = product;
        best[q].sort();
      }
    }
    await writeFile(draft, JSON.stringify(best.map((ascending) => ascending[0])));
  });
  return JSON.parse(await readFile(path, 'utf8')) as number[];
}
