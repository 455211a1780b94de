import { WalkState } from '../../codec/vector-kernels.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { componentCount, type VectorSpace } from '../mapping/fields/vector/values.ts';
import type { GraphOptions } from '../mapping/fields/vector/vector-field.ts';
import type { BuildMemory } from './build-memory.ts';
import { EncodedVectors, type EncodedShape } from './encoded-vectors.ts';
import { plainEncoder, scalarEncoder } from './encoders.ts';
import { layerSizes, linkRecordSize } from './format.ts';

export interface DraftShape extends EncodedShape {
  readonly options: GraphOptions;
}

/** Nodes are measured on 8-bit codes, or else as they are. */
export function draftShape(space: VectorSpace, options: GraphOptions, nodeCount: number, isCoded: boolean): DraftShape {
  const members = layerSizes(nodeCount, options.scaling).reduce((sum, size) => sum + size);
  return {
    space,
    options,
    nodeCount,
    encoder: isCoded ? scalarEncoder(space, 'int8') : plainEncoder(space),
    extraBytes: members * linkRecordSize(options.neighbors, LINK_BITS),
    search: {
      // Floats are brought to length 1 as they are loaded, and then the Euclidean distance orders them as the cosine does.
      metric: space.metric === 'cosine' && !isCoded ? 'euclidean' : space.metric,
      dimension: componentCount(space),
      wanted: Math.max(options.efc, options.neighbors),
      nodeCount,
      maxScans: options.maxScanNum,
      tableBytes: 0,
    },
  };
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
export class Draft extends EncodedVectors {
  readonly layers: readonly DraftLayer[];

  constructor(
    override readonly shape: DraftShape,
    job: Job,
  ) {
    super(shape, job);
    const { options, nodeCount } = shape;
    const { memory, search } = this;
    const { kernels } = memory;
    this.layers = layerSizes(nodeCount, options.scaling).map((size) => new DraftLayer(memory, size, options.neighbors));
    kernels.describeGraph(search.address, this.layers.length, options.scaling, LINK_BITS);
    for (const [layer, { address, recordSize, size }] of this.layers.entries()) {
      kernels.describeRecords(kernels.linksOfSearch(search.address, layer), 0, 0, 0, address, recordSize, size);
    }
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
    kernels.startWalk(address, Math.max(efc, neighbors), Math.max(maxScanNum, neighbors), layer, 0, 0);
    let state: WalkState;
    do {
      if (this.job.sliceIsOver()) yield;
      state = kernels.continueWalk(address, STEPS_PER_CALL);
    } while (state === WalkState.Unfinished);
  }
}
