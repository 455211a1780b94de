import { packedLength } from '../../codec/bit-packing.ts';
import type { RecordsInfo } from '../../segment/format.ts';

/*
 * A graph file holds an HNSW graph over the vectors of one field of one segment. A node is a vector's ordinal.
 *
 *   layers   Every node is a member of layer 0. Of each `scaling` consecutive members of a layer, one is in the next
 *            too: the kernel `memberBelow` says which. So members are numbered densely, and no table maps them.
 *            A walk starts at member 0 of the last layer.
 *   links    A record for each member: how many links, u8 | the members that they lead to, `linkBits` bits each.
 *            These pages are deflated, which removes the unused room.
 *   codes    A record for each node, as kernels/scorer.ts describes it, and the centre that they are relative to.
 */
export interface GraphContents {
  readonly scaling: number;
  readonly linkBits: number;
  readonly layers: readonly RecordsInfo[];
  /** Left out where codes would be too coarse, or no smaller than floats. Then walks measure the segment's floats. */
  readonly codes?: { readonly encoding: 'int8'; readonly centre: RecordsInfo; readonly records: RecordsInfo };
}

/** Keeps the bits that a walk has for each node within a thread's scratch space. */
export const MAX_NODES = 12_000_000;

/** How many members each layer has. */
export function layerSizes(nodeCount: number, scaling: number): number[] {
  const sizes = [nodeCount];
  if (scaling < 2) return sizes;
  for (let size = Math.floor(nodeCount / scaling); size >= 2; size = Math.floor(size / scaling)) sizes.push(size);
  return sizes;
}

export function linkRecordSize(neighbors: number, linkBits: number): number {
  return 1 + packedLength(neighbors, linkBits);
}

export function codeSize(dimension: number): number {
  return 8 + 16 * Math.ceil(dimension / 16);
}
