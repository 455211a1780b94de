import { packedLength } from '../../codec/bit-packing.ts';
import type { RecordsInfo } from '../../segment/format.ts';

/*
 * A graph file holds what speeds up the search of one field's vectors in one segment: an HNSW graph, or the lists of an
 * inverted file, and perhaps codes. A node is a vector's ordinal.
 *
 *   layers   Every node is a member of layer 0. Of each `scaling` consecutive members of a layer, one is in the next
 *            too: the kernel `memberBelow` says which. So members are numbered densely, and no table maps them.
 *            A walk starts at member 0 of the last layer.
 *   links    A record for each member: how many links, u8 | the members that they lead to, `linkBits` bits each.
 *            These pages are deflated, which removes the unused room.
 *   lists    The nodes by their centroids, and where each centroid's start, both as i32.
 *   codes    A record for each node, as kernels/scalar-codes.ts or product-codes.ts describes it.
 */
export type GraphContents = (LinksInfo | { readonly lists: ListsInfo }) & {
  /** Left out where codes would be too coarse, or no smaller. Then the segment's own vectors are measured. */
  readonly codes?: CodesInfo;
};

export interface LinksInfo {
  readonly scaling: number;
  readonly linkBits: number;
  readonly layers: readonly RecordsInfo[];
}

export interface ListsInfo {
  /** One more than the centroids, up to the last that has a node. */
  readonly starts: RecordsInfo;
  readonly nodes: RecordsInfo;
}

export interface CodesInfo {
  readonly encoding: CodeEncoding;
  /** What the codes are relative to. */
  readonly centre: RecordsInfo;
  readonly records: RecordsInfo;
  /** The `k` nearest vectors are nearly always among the `depth * k` nearest codes. */
  readonly depth?: number;
  readonly product?: {
    readonly fragmentCount: number;
    readonly coarse: RecordsInfo;
    /** A row for each dimension, with its value in each of the 256 codewords of its fragment. */
    readonly codebook: RecordsInfo;
  };
}

/** In the order in which the kernels number them. */
export const ENCODINGS = ['float', 'byte', 'bit', 'int8', 'int4', 'product'] as const;
export type Encoding = (typeof ENCODINGS)[number];
export type CodeEncoding = 'int8' | 'int4' | 'product';

export const CODEWORD_COUNT = 256;
export const USUAL_DEPTH = 2;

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

export function scalarCodeSize(encoding: 'int8' | 'int4', dimension: number): number {
  return 8 + 16 * Math.ceil(dimension / (encoding === 'int8' ? 16 : 32));
}

export function productCodeSize(fragmentCount: number): number {
  return 10 + fragmentCount;
}

/** What a query's tables for product codes take. */
export function tableBytesFor(fragmentCount: number, coarseCount: number): number {
  return 4 * (CODEWORD_COUNT * fragmentCount + coarseCount);
}
