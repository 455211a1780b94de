import { mixBits } from '../../codec/hash.ts';
import type { Records } from '../../segment/records.ts';
import type { VectorSpace } from '../mapping/fields/vector/values.ts';
import type { KernelMemory } from './kernel-search.ts';

/** The node that a numbered draw picks. Builds use no other chance, so the same input gives the same bytes. */
export function sampled(draw: number, count: number): number {
  return (mixBits(draw + 1) >>> 0) % count;
}

/** The `draw`th of `draws` different nodes, which ascend, so that each page is read once. */
export function spreadOver(draw: number, draws: number, count: number): number {
  const [first, end] = [draw, draw + 1].map((each) => Math.floor((each * count) / draws));
  return first + sampled(draw, end - first);
}

/** Copies a stored vector to where kernels take it as a query: bytes become floats, and bits stay as they are. */
export function copyVector(
  vectors: Records,
  node: number,
  { element }: VectorSpace,
  to: KernelMemory,
  at: number,
): void {
  const start = vectors.pin(node);
  const { bytes, view } = vectors.file.arena;
  if (element !== 'byte') bytes.copy(to.bytes, at, start, start + vectors.size);
  else for (let i = 0; i < vectors.size; i++) to.view.setFloat32(at + 4 * i, view.getInt8(start + i), true);
}
