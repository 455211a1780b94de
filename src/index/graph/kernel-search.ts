import type { Kernels } from '../../codec/kernels.ts';
import { NODE_BATCH } from '../../codec/vector-kernels.ts';
import { METRICS, type Metric } from '../mapping/fields/vector/values.ts';
import { ENCODINGS, type Encoding } from './format.ts';

/** A memory and the kernels that run on it: an arena, or a build's own. */
export interface KernelMemory {
  readonly kernels: Kernels;
  readonly bytes: Buffer;
  readonly view: DataView;
}

export interface SearchShape {
  readonly metric: Metric;
  /** How many components a vector has. */
  readonly dimension: number;
  /** The most nodes that a scan or a walk keeps. */
  readonly wanted: number;
  /** The graph's size and the walk's limit, or 0 if there will be no walk. */
  readonly nodeCount: number;
  readonly maxScans: number;
  readonly tableBytes: number;
}

export function scanShape(metric: Metric, dimension: number, wanted: number, tableBytes = 0): SearchShape {
  return { metric, dimension, wanted, nodeCount: 0, maxScans: 0, tableBytes };
}

/** A walk keeps up to this many times its `ef` when it meets copies of one vector. */
const ROOM_FOR_COPIES = 16;
const MAX_CAPACITY = 200_000;
const MAX_FRONTIER = 131_072;
/** More than the parts of a search that have one size. */
const FIXED_BYTES = 16_384;

/** The memory of one search for nearest vectors (see kernels/nearest.ts), with its inputs and outputs. */
export class KernelSearch {
  /** What the kernels take as `search`. */
  readonly address: number;
  readonly end: number;
  /** Room for a vector. */
  readonly query: number;
  /** Nodes to scan, or those that were found. */
  readonly nodes: number;
  /** Room for a stored vector. */
  readonly spare: number;
  private readonly distances: number;
  private readonly misses: number;

  constructor(
    readonly memory: KernelMemory,
    readonly start: number,
    private readonly shape: SearchShape,
  ) {
    const { dimension, nodeCount, tableBytes } = shape;
    const capacity = capacityOf(shape);
    this.query = start;
    this.spare = this.query + 4 * dimension;
    this.nodes = this.spare + 4 * dimension;
    this.distances = this.nodes + 4 * capacity;
    this.misses = this.distances + 4 * capacity;
    this.address = (this.misses + 4 * (2 + NODE_BATCH) + 15) & ~15;
    const metric = METRICS.indexOf(shape.metric);
    const { address, misses } = this;
    this.end = memory.kernels.layOutSearch(
      address,
      metric,
      dimension,
      capacity,
      frontierOf(shape),
      nodeCount,
      tableBytes,
      misses,
    );
  }

  /** A search of this shape takes no more. */
  static bytesFor(shape: SearchShape): number {
    const { dimension, nodeCount, tableBytes } = shape;
    const forWalks = 8 * frontierOf(shape) + Math.ceil(nodeCount / 8);
    return FIXED_BYTES + 14 * dimension + 16 * capacityOf(shape) + tableBytes + forWalks;
  }

  /** Takes a vector's components. For the cosine, it must have length 1. */
  setQuery(vector: Float32Array): void {
    const { bytes } = this.memory;
    if (this.shape.metric === 'hamming') bytes.set(vector, this.query);
    else bytes.set(new Uint8Array(vector.buffer, vector.byteOffset, vector.byteLength), this.query);
  }

  /** Says how the records that are measured are encoded. Product codes need their tables filled after this. */
  aim(encoding: Encoding, centre = 0, fragmentCount = 0): void {
    this.memory.kernels.aimSearch(this.address, ENCODINGS.indexOf(encoding), this.query, centre, fragmentCount);
  }

  /** Ends a scan or walk. `nodeAt` and `distanceAt` then give what it found, nearest first. Returns how many. */
  takeFound(): number {
    return this.memory.kernels.takeFound(this.address, this.nodes, this.distances);
  }

  nodeAt(rank: number): number {
    return this.memory.view.getInt32(this.nodes + 4 * rank, true);
  }

  distanceAt(rank: number): number {
    return this.memory.view.getFloat32(this.distances + 4 * rank, true);
  }

  /** Scans `count` consecutive nodes, a batch at most. False if pages are missing. */
  scanRange(first: number, count: number): boolean {
    const { kernels, view } = this.memory;
    for (let i = 0; i < count; i++) view.setInt32(this.nodes + 4 * i, first + i, true);
    return kernels.scanNodes(this.address, this.nodes, count) === 1;
  }

  /** What the last kernel missed: a file's cache key, and its pages in ascending order. */
  missedPages(): { cacheKey: number; pages: Int32Array } {
    const { view } = this.memory;
    const pages = new Int32Array(view.getInt32(this.misses + 4, true));
    for (let i = 0; i < pages.length; i++) pages[i] = view.getInt32(this.misses + 8 + 4 * i, true);
    return { cacheKey: view.getUint32(this.misses, true), pages: pages.sort() };
  }
}

function capacityOf({ wanted, nodeCount }: SearchShape): number {
  return Math.max(NODE_BATCH, wanted, Math.min(ROOM_FOR_COPIES * wanted, nodeCount, MAX_CAPACITY));
}

function frontierOf({ nodeCount, maxScans }: SearchShape): number {
  return Math.min(nodeCount, maxScans + NODE_BATCH, MAX_FRONTIER);
}
