import { NODE_BATCH, WalkState } from '../../codec/vector-kernels.ts';
import type { GraphContents } from '../../index/graph/format.ts';
import { KernelSearch } from '../../index/graph/kernel-search.ts';
import type { VectorField } from '../../index/mapping/fields/vector.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { allocate } from '../../runtime/memory.ts';
import { Records } from '../../segment/records.ts';
import type { Arena } from '../../store/arena.ts';
import { PAGE_SIZE } from '../../store/page-format.ts';
import type { PagedFile } from '../../store/paged-file.ts';
import type { Candidates } from './candidates.ts';
import { keepScratch } from './keep-scratch.ts';
import type { WalkPlan } from './walk-plan.ts';

/** A segment's nearest vectors, nearest first, with their exact distances. */
export interface Neighbours {
  readonly ordinals: Int32Array;
  readonly distances: Float32Array;
}

export interface SegmentQuery {
  readonly field: VectorField;
  /** Of length 1, for the cosine. */
  readonly vector: Float32Array;
  readonly vectors: Records;
  readonly candidates: Candidates | undefined;
  /** No more than there are candidates. */
  readonly k: number;
}

/** The scratch space before this holds the arena's decode buffers. */
const SCRATCH_OFFSET = 40 * 1024;
const STEPS_PER_CALL = 128;

/** Finds exactly `k` neighbours: by a walk if one is planned and gets there, and otherwise by a scan. */
export function searchSegment(query: SegmentQuery, walk: WalkPlan | undefined, job: Job): Task<Neighbours> {
  const search = new SegmentSearch(query, walk, job);
  return keepScratch(search.run(), job, search.arena, search.start, search.end);
}

class SegmentSearch {
  readonly arena: Arena;
  readonly start: number;
  readonly end: number;
  private readonly search: KernelSearch;

  constructor(
    private readonly query: SegmentQuery,
    private readonly walkPlan: WalkPlan | undefined,
    private readonly job: Job,
  ) {
    const { field, vectors, candidates, k } = query;
    this.arena = vectors.file.arena;
    this.start = this.arena.scratchAddress + SCRATCH_OFFSET;
    this.search = new KernelSearch(this.arena, this.start, {
      metric: field.metric,
      dimension: field.dimension,
      wanted: walkPlan?.ef ?? k,
      nodeCount: walkPlan ? vectors.count : 0,
      maxScans: walkPlan?.maxScans ?? 0,
    });
    // A walk has the candidates' bits after the search.
    this.end = this.search.end + (walkPlan && candidates ? candidates.words.byteLength : 0);
  }

  *run(): Task<Neighbours> {
    const { search, walkPlan, job } = this;
    const { vector } = this.query;
    const { view } = this.arena;
    for (let i = 0; i < vector.length; i++) view.setFloat32(search.query + 4 * i, vector[i], true);
    const walked = walkPlan ? yield* this.walk(walkPlan) : 0;
    yield* walked > 0 ? this.rerank(walked) : this.scan();

    const count = search.takeFound();
    const ordinals = allocate(job, Int32Array, count);
    const distances = allocate(job, Float32Array, count);
    for (let rank = 0; rank < count; rank++) {
      ordinals[rank] = search.nodeAt(rank);
      distances[rank] = search.distanceAt(rank);
    }
    return { ordinals, distances };
  }

  /** Returns how many of the nodes that it found are to be measured exactly, or 0 if it came up short. */
  private *walk({ graph, ef, maxScans, neededAtLimit, reranked }: WalkPlan): Task<number> {
    const { search, job } = this;
    const { kernels, bytes } = this.arena;
    const { candidates, vectors } = this.query;
    yield* job.once(() => this.describeGraph(graph));
    if (candidates) bytes.set(new Uint8Array(candidates.words.buffer), search.end);
    kernels.startWalk(search.address, ef, maxScans, 0, candidates ? search.end : 0);
    let state = WalkState.Unfinished as WalkState;
    yield* job.repeat(() => {
      state = kernels.continueWalk(search.address, STEPS_PER_CALL);
      if (state === WalkState.Missed) this.loadMissedPages();
      return state === WalkState.Missed || state === WalkState.Unfinished;
    });
    const found = search.takeFound();
    // A walk that ends before its list is full has been shut in a part of the graph.
    const needed = state === WalkState.Done ? Math.min(ef, candidates?.count ?? vectors.count) : neededAtLimit;
    return found < needed ? 0 : Math.min(found, reranked);
  }

  private rerank(count: number): Task<void> {
    const { search } = this;
    const { kernels } = this.arena;
    this.startScan();
    let next = 0;
    return this.job.repeat(() => {
      const batch = Math.min(NODE_BATCH, count - next);
      if (kernels.scanNodes(search.address, search.nodes + 4 * next, batch)) next += batch;
      else this.loadMissedPages();
      return next < count;
    });
  }

  private scan(): Task<void> {
    const { vectors, candidates } = this.query;
    this.startScan();
    let next = 0;
    return this.job.repeat(() => {
      const count = Math.min(NODE_BATCH, vectors.count - next);
      if (candidates) next = this.scanCandidates(candidates.words, next);
      else if (this.search.scanRange(next, count)) next += count;
      else this.loadMissedPages();
      return next < vectors.count;
    });
  }

  /** Scans a batch of the candidates from `from` on, which is a multiple of 32, and returns where to go on. */
  private scanCandidates(words: Int32Array, from: number): number {
    const { address, nodes } = this.search;
    const { kernels, view } = this.arena;
    let count = 0;
    let word = from >> 5;
    for (; word < words.length && count <= NODE_BATCH - 32; word++) {
      for (let bits = words[word]; bits !== 0; bits &= bits - 1) {
        view.setInt32(nodes + 4 * count++, 32 * word + 31 - Math.clz32(bits & -bits), true);
      }
    }
    if (kernels.scanNodes(address, nodes, count)) return 32 * word;
    this.loadMissedPages();
    return from;
  }

  private startScan(): void {
    this.aim(this.query.vectors, 0);
    this.arena.kernels.startScan(this.search.address, this.query.k);
  }

  private describeGraph(graph: PagedFile): void {
    const { kernels } = this.arena;
    const { address } = this.search;
    const { layers, scaling, linkBits, codes } = graph.contents as GraphContents;
    kernels.describeGraph(address, layers.length, scaling, linkBits);
    for (let layer = 0; layer < layers.length; layer++) {
      this.describe(kernels.linksOfSearch(address, layer), new Records(graph, layers[layer]));
    }
    if (codes) this.aim(new Records(graph, codes.records), graph.pin(codes.centre.address));
    else this.aim(this.query.vectors, 0);
  }

  private aim(records: Records, centre: number): void {
    const { kernels } = this.arena;
    const { address, query } = this.search;
    this.describe(kernels.vectorsOfSearch(address), records);
    kernels.aimSearch(address, query, centre);
  }

  private describe(at: number, { file, firstPage, perPage, offset, size, count }: Records): void {
    this.arena.kernels.describeRecords(at, file.cacheKey, firstPage, perPage, offset, size, count);
  }

  /** A remote store is asked for all the pages at once, and for neighbouring ones in one request. */
  private loadMissedPages(): void {
    const { cacheKey, pages } = this.search.missedPages();
    const graph = this.walkPlan?.graph;
    const file = graph?.cacheKey === cacheKey ? graph : this.query.vectors.file;
    for (let first = 0, last = 0; last < pages.length; last++) {
      if (last + 1 < pages.length && pages[last + 1] <= pages[last] + 1) continue;
      file.prefetch(pages[first] * PAGE_SIZE, (pages[last] + 1 - pages[first]) * PAGE_SIZE);
      first = last + 1;
    }
    for (const page of pages) file.pinPage(page);
  }
}
