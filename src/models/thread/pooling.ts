import type { Pooling } from '../files/spec.ts';

/** One vector from the first `count` rows of `states`. */
export function pool(states: Float32Array, count: number, width: number, pooling: Pooling): Float32Array {
  if (pooling === 'cls') return states.slice(0, width);
  if (pooling === 'last') return states.slice((count - 1) * width, count * width);
  const pooled = states.slice(0, width);
  for (let row = 1; row < count; row++) {
    for (let i = 0; i < width; i++) {
      const value = states[row * width + i];
      pooled[i] = pooling === 'max' ? Math.max(pooled[i], value) : pooled[i] + value;
    }
  }
  return pooling === 'mean' ? pooled.map((sum) => sum / count) : pooled;
}

export function atUnitLength(vector: Float32Array): Float32Array {
  const length = Math.sqrt(vector.reduce((sum, value) => sum + value * value, 0));
  return length === 0 ? vector : vector.map((value) => value / length);
}

/** A batch's output, cut into that of each input. */
export function rowsOf(values: Float32Array, count: number): Float32Array[] {
  const length = values.length / count;
  return Array.from({ length: count }, (_, row) => values.slice(row * length, (row + 1) * length));
}
