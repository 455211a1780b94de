import { WalkState } from '../../codec/vector-kernels.ts';
import type { Job, Task } from '../../runtime/job.ts';
import type { GraphOptions } from '../mapping/fields/vector.ts';
import type { VectorSpace } from '../mapping/fields/vector-values.ts';
import { BuildMemory } from './build-memory.ts';
import { codeSize, layerSizes, linkRecordSize } from './format.ts';
import { KernelSearch, type SearchShape } from './kernel-search.ts';

export interface DraftShape {
  readonly space: VectorSpace;
  readonly options: GraphOptions;
  readonly nodeCount: number;
  /** Whether nodes are measured on codes, or else on floats. */
  readonly coded: boolean;
}

const LINK_BITS = 32;
const STEPS_PER_CALL = 256;

/** The links of one layer while it is built. */
export class DraftLayer {
  readonly recordSize: number;
  readonly address: number;

  constructor(
    private readonly memory: BuildMemory,
    readonly size: number,
    readonly maxLinks: number,
  ) {
    this.recordSize = linkRecordSize(maxLinks, LINK_BITS);
    this.address = memory.take(size * this.recordSize);
    for (let member = 0; member < size; member++) memory.bytes[this.recordOf(member)] = 0;
  }

  linkCount(member: number): number {
    return this.memory.bytes[this.recordOf(member)];
  }

  link(member: number, index: number): number {
    return this.memory.view.getInt32(this.recordOf(member) + 1 + 4 * index, true);
  }

  /** Adds a link unless it is there. In a member that is full, it takes the place of the last. */
  addLink(from: number, to: number): void {
    const count = this.linkCount(from);
    for (let i = 0; i < count; i++) if (this.link(from, i) === to) return;
    const index = Math.min(count, this.maxLinks - 1);
    this.memory.view.setInt32(this.recordOf(from) + 1 + 4 * index, to, true);
    this.memory.bytes[this.recordOf(from)] = index + 1;
  }

  private recordOf(member: number): number {
    return this.address + member * this.recordSize;
  }
}

/** A graph that is being built, in a memory of its own: a record for each node, and the layers' links. */
export class Draft {
  readonly memory: BuildMemory;
  readonly search: KernelSearch;
  readonly layers: readonly DraftLayer[];
  readonly recordSize: number;
  readonly centre: number;
  private readonly records: number;

  constructor(
    readonly shape: DraftShape,
    readonly job: Job,
  ) {
    const { space, options, nodeCount } = shape;
    const searchShape = searchShapeOf(shape);
    const memory = (this.memory = new BuildMemory(Draft.bytesFor(shape), job));
    this.search = new KernelSearch(memory, memory.take(KernelSearch.bytesFor(searchShape)), searchShape);
    this.recordSize = recordSizeOf(shape);
    this.centre = memory.take(4 * space.dimension);
    this.records = memory.take(nodeCount * this.recordSize);
    this.layers = layerSizes(nodeCount, options.scaling).map((size) => new DraftLayer(memory, size, options.neighbors));

    const { kernels } = memory;
    const search = this.search.address;
    kernels.describeRecords(kernels.vectorsOfSearch(search), 0, 0, 0, this.records, this.recordSize, nodeCount);
    kernels.describeGraph(search, this.layers.length, options.scaling, LINK_BITS);
    for (const [layer, { address, recordSize, size }] of this.layers.entries()) {
      kernels.describeRecords(kernels.linksOfSearch(search, layer), 0, 0, 0, address, recordSize, size);
    }
  }

  static bytesFor(shape: DraftShape): number {
    const { space, options, nodeCount } = shape;
    const members = layerSizes(nodeCount, options.scaling).reduce((sum, size) => sum + size);
    const links = members * linkRecordSize(options.neighbors, LINK_BITS);
    return KernelSearch.bytesFor(searchShapeOf(shape)) + 4 * space.dimension + nodeCount * recordSizeOf(shape) + links;
  }

  recordOf(node: number): number {
    return this.records + node * this.recordSize;
  }

  nodeOf(member: number, layer: number): number {
    return this.memory.kernels.nodeOf(member, layer, this.shape.options.scaling);
  }

  memberBelow(member: number, layer: number): number {
    return this.memory.kernels.memberBelow(member, layer, this.shape.options.scaling);
  }

  /** Walks to the members of a layer that are nearest to one of them, and leaves them in `search`. */
  *walkTo(member: number, layer: number): Task<void> {
    const { kernels } = this.memory;
    const { address } = this.search;
    const { efc, neighbors, maxScanNum } = this.shape.options;
    kernels.aimAtMember(address, member, layer);
    kernels.startWalk(address, Math.max(efc, neighbors), Math.max(maxScanNum, neighbors), layer, 0);
    let state: WalkState;
    do {
      if (this.job.sliceIsOver()) yield;
      state = kernels.continueWalk(address, STEPS_PER_CALL);
    } while (state === WalkState.Unfinished);
  }

  /** Calls `visit` with each number below `count`, giving way between blocks. Each call must be short. */
  *forEach(count: number, visit: (index: number) => void): Task<void> {
    for (let index = 0; index < count; index++) {
      visit(index);
      if (index % 128 === 127 && this.job.sliceIsOver()) yield;
    }
  }
}

function recordSizeOf({ space, coded }: DraftShape): number {
  return coded ? codeSize(space.dimension) : 4 * space.dimension;
}

function searchShapeOf({ space, options, nodeCount, coded }: DraftShape): SearchShape {
  // Floats are brought to length 1 as they are loaded, and then the Euclidean distance orders them as the cosine does.
  const metric = space.metric === 'cosine' && !coded ? 'euclidean' : space.metric;
  const wanted = Math.max(options.efc, options.neighbors);
  return { metric, dimension: space.dimension, wanted, nodeCount, maxScans: options.maxScanNum };
}
