import { NODE_BATCH } from '../../codec/vector-kernels.ts';
import type { Job, Task } from '../../runtime/job.ts';
import type { Records } from '../../segment/records.ts';
import type { PagedFileWriter } from '../../store/paged-file-writer.ts';
import { plainDistance, type VectorSpace } from '../mapping/fields/vector/values.ts';
import { BuildMemory } from './build-memory.ts';
import type { Encoder, Trained } from './encoders.ts';
import type { CodesInfo } from './format.ts';
import { KernelSearch, type SearchShape } from './kernel-search.ts';
import { copyVector, sampled } from './samples.ts';

export interface EncodedShape {
  readonly space: VectorSpace;
  readonly encoder: Encoder;
  readonly search: SearchShape;
  readonly nodeCount: number;
  /** What others will take of the memory. */
  readonly extraBytes: number;
}

/** Codes are tried on some of the vectors themselves: how deep among the nearest codes do the nearest vectors lie? */
const PROBES = 48;
const TRUE_NEAREST = 10;
const MISSED_SHARE = 0.01;
/** The most codes that a probe examines. */
export const DEEPEST = 1000;

/** A record for each of a segment's vectors, in a memory of their own. */
export class EncodedVectors {
  readonly memory: BuildMemory;
  readonly search: KernelSearch;
  readonly recordSize: number;
  private readonly records: number;
  private trained!: Trained;
  private depth: number | undefined;

  constructor(
    readonly shape: EncodedShape,
    readonly job: Job,
  ) {
    const memory = (this.memory = new BuildMemory(EncodedVectors.bytesFor(shape), job));
    const search = (this.search = new KernelSearch(
      memory,
      memory.take(KernelSearch.bytesFor(shape.search)),
      shape.search,
    ));
    this.recordSize = shape.encoder.recordSize;
    this.records = memory.take(shape.nodeCount * this.recordSize);
    const { kernels } = memory;
    kernels.describeRecords(
      kernels.vectorsOfSearch(search.address),
      0,
      0,
      0,
      this.records,
      this.recordSize,
      shape.nodeCount,
    );
  }

  static bytesFor({ encoder, search, nodeCount, extraBytes }: EncodedShape): number {
    return KernelSearch.bytesFor(search) + encoder.ownBytes + nodeCount * encoder.recordSize + extraBytes;
  }

  recordOf(node: number): number {
    return this.records + node * this.recordSize;
  }

  /** Trains the encoder and fills the records, reading the vectors in order. */
  *load(vectors: Records): Task<void> {
    const { memory, search, job } = this;
    const trained = (this.trained = yield* this.shape.encoder.train({ memory, search, vectors, job }));
    yield* job.forEach(vectors.count, (node) => {
      copyVector(vectors, node, this.shape.space, memory, search.query);
      trained.encode(this.recordOf(node));
    });
    trained.aim();
  }

  /** Finds how many of the nearest codes must be looked at for each true neighbour. At most about `deepest`. */
  *measureDepth(vectors: Records, deepest: number): Task<number> {
    const ranks: number[] = [];
    for (let probe = 0; probe < PROBES; probe++)
      ranks.push(...(yield* this.probe(vectors, sampled(-probe - 2, vectors.count), TRUE_NEAREST * deepest)));
    ranks.sort((a, b) => b - a);
    return (this.depth = Math.max(1, (ranks[Math.floor(MISSED_SHARE * ranks.length)] + 1) / TRUE_NEAREST));
  }

  /** Writes nothing if the records are not codes. */
  *write(out: PagedFileWriter): Task<CodesInfo | undefined> {
    const info = this.trained.write?.(out);
    if (!info) return undefined;
    out.endPage();
    const records = { address: out.address, count: this.shape.nodeCount, size: this.recordSize };
    const { bytes } = this.memory;
    yield* this.job.forEach(records.count, (node) => out.append(bytes, this.recordOf(node), this.recordOf(node + 1)));
    return { ...info, records, depth: this.depth };
  }

  /** The ranks, among the `examined` nearest codes, of the vectors that are truly nearest to one of them. */
  private *probe(vectors: Records, node: number, examined: number): Task<number[]> {
    const { memory, search, job } = this;
    const { space } = this.shape;
    const [query, other] = [search.query, search.spare].map((at) => memory.floatsAt(at, space.dimension));
    copyVector(vectors, node, space, memory, search.query);
    this.trained.aim();
    memory.kernels.startScan(search.address, examined);
    for (let first = 0; first < vectors.count; first += NODE_BATCH) {
      search.scanRange(first, Math.min(NODE_BATCH, vectors.count - first));
      if (job.sliceIsOver()) yield;
    }
    const found: { rank: number; distance: number }[] = [];
    yield* job.forEach(search.takeFound(), (rank) => {
      copyVector(vectors, search.nodeAt(rank), space, memory, search.spare);
      found.push({ rank, distance: plainDistance(space.metric, query, other) });
    });
    const nearest = found.sort((a, b) => a.distance - b.distance).slice(0, TRUE_NEAREST);
    return nearest.map(({ rank }) => rank);
  }
}
