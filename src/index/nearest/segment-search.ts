import { NODE_BATCH, WalkState } from '../../codec/vector-kernels.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { allocate } from '../../runtime/memory.ts';
import { Records } from '../../segment/records.ts';
import type { PagedFile } from '../../store/paged-file.ts';
import type { CodesInfo, GraphContents, LinksInfo, ListsInfo } from '../graph/format.ts';
import type { VectorDefinition } from '../mapping/fields/vector/vector-field.ts';
import { keepScratch } from './keep-scratch.ts';
import { PagedSearch } from './paged-search.ts';
import type { Strategy, Walk } from './strategy.ts';

/** The vectors that a search may return, as a bit for each ordinal. */
export interface Candidates {
  readonly words: Int32Array;
  readonly count: number;
}

/** The nearest vectors, nearest first, with their exact distances. */
export interface Neighbours {
  readonly ordinals: Int32Array;
  readonly distances: Float32Array;
}

export interface SegmentQuery {
  readonly space: Pick<VectorDefinition, 'element' | 'quantizer'>;
  /** Of length 1, for the cosine. */
  readonly vector: Float32Array;
  readonly vectors: Records;
  /** Its footer must have been read. */
  readonly graph: PagedFile<GraphContents> | undefined;
  readonly candidates: Candidates | undefined;
  /** No more than there are candidates. */
  readonly k: number;
  /** The centroids whose lists are probed, if the strategy probes any. */
  readonly probed: Int32Array | undefined;
}

const STEPS_PER_CALL = 128;
const WORDS_PER_STEP = 1024;

/** Finds exactly `k` neighbours: by a walk or in lists if that gets there, and otherwise by a scan. */
export function searchSegment(query: SegmentQuery, strategy: Strategy, job: Job): Task<Neighbours> {
  const search = new PagedSearch(query.vectors, query.graph, strategy.shape);
  // A walk has the candidates' bits after the search.
  const end = search.end + (strategy.walk && query.candidates ? query.candidates.words.byteLength : 0);
  return keepScratch(new SegmentSearch(query, search, job).run(strategy), job, search.memory, search.start, end);
}

class SegmentSearch {
  constructor(
    private readonly query: SegmentQuery,
    private readonly search: PagedSearch,
    private readonly job: Job,
  ) {}

  *run({ walk, reranked, rerankedAfterScan }: Strategy): Task<Neighbours> {
    const { search, job } = this;
    const { vector, probed, k } = this.query;
    search.setQuery(vector);
    let count = 0;
    if (walk ?? probed) {
      yield* this.aim(reranked > 0);
      count = walk ? yield* this.walk(walk) : yield* this.probe(probed as Int32Array, reranked || k);
    }
    if (count < k) {
      yield* this.aim((reranked = rerankedAfterScan) > 0);
      count = yield* this.scan(reranked || k);
    }
    if (reranked > 0) yield* this.rerank(Math.min(count, reranked));

    const ordinals = allocate(job, Int32Array, k);
    const distances = allocate(job, Float32Array, k);
    for (let rank = 0; rank < k; rank++) {
      ordinals[rank] = search.nodeAt(rank);
      distances[rank] = search.distanceAt(rank);
    }
    return { ordinals, distances };
  }

  private *aim(atCodes: boolean): Task<void> {
    const { graph, space } = this.query;
    if (graph && atCodes) yield* this.search.aimAtCodes(graph, graph.contents.codes as CodesInfo, this.job);
    else this.search.aimAtVectors(space.element);
  }

  /** Returns how many nodes it found, or 0 if it came up short. */
  private *walk({ ef, maxScans, neededAtLimit, leastShare }: Walk): Task<number> {
    const { search, job } = this;
    const { kernels, bytes } = search.memory;
    const { candidates, vectors } = this.query;
    const graph = this.query.graph as PagedFile<LinksInfo>;
    search.describeLinks(graph, graph.contents);
    if (candidates) bytes.set(new Uint8Array(candidates.words.buffer), search.end);
    kernels.startWalk(search.address, ef, maxScans, 0, candidates ? search.end : 0, leastShare);
    let state = WalkState.Unfinished as WalkState;
    yield* job.repeat(() => {
      state = kernels.continueWalk(search.address, STEPS_PER_CALL);
      if (state === WalkState.Missed) search.loadMissedPages();
      return state === WalkState.Missed || state === WalkState.Unfinished;
    });
    const found = search.takeFound();
    // A walk that ends before its list is full has been shut in a part of the graph.
    const needed = state === WalkState.Done ? Math.min(ef, candidates?.count ?? vectors.count) : neededAtLimit;
    return found < needed ? 0 : found;
  }

  private *probe(centroids: Int32Array, wanted: number): Task<number> {
    const { search } = this;
    const { view, kernels } = search.memory;
    const graph = this.query.graph as PagedFile<{ lists: ListsInfo }>;
    const [starts, nodes] = [graph.contents.lists.starts, graph.contents.lists.nodes].map(
      (info) => new Records(graph, info),
    );
    const words = this.query.candidates?.words;
    kernels.startScan(search.address, wanted);
    let [list, done] = [0, 0];
    yield* this.job.repeat(() => {
      const centroid = centroids[list];
      const isListed = centroid + 1 < starts.count;
      const from = isListed ? starts.int(centroid) + done : 0;
      const left = isListed ? starts.int(centroid + 1) - from : 0;
      const length = Math.min(left, NODE_BATCH, nodes.perPage - (from % nodes.perPage));
      const address = length > 0 ? nodes.pin(from) : 0;
      let count = 0;
      for (let i = 0; i < length; i++) {
        const node = view.getInt32(address + 4 * i, true);
        if (!words || words[node >> 5] & (1 << node)) search.setNode(count++, node);
      }
      if (!search.scanNodes(0, count)) return true;
      done = length < left ? done + length : 0;
      return done > 0 || ++list < centroids.length;
    });
    return search.takeFound();
  }

  private *scan(wanted: number): Task<number> {
    const { search } = this;
    const { vectors, candidates } = this.query;
    search.memory.kernels.startScan(search.address, wanted);
    let next = 0;
    yield* this.job.repeat(() => {
      const count = Math.min(NODE_BATCH, vectors.count - next);
      if (candidates) next = this.scanCandidates(candidates.words, next);
      else if (search.scanRange(next, count)) next += count;
      else search.loadMissedPages();
      return next < vectors.count;
    });
    return search.takeFound();
  }

  /** Scans a batch of the candidates from `from` on, which is a multiple of 32, and returns where to go on. */
  private scanCandidates(words: Int32Array, from: number): number {
    const { search } = this;
    let count = 0;
    let word = from >> 5;
    for (const end = Math.min(word + WORDS_PER_STEP, words.length); word < end && count <= NODE_BATCH - 32; word++) {
      for (let bits = words[word]; bits !== 0; bits &= (bits - 1) | 0)
        search.setNode(count++, 32 * word + 31 - Math.clz32(bits & ~((bits - 1) | 0)));
    }
    return search.scanNodes(0, count) ? 32 * word : from;
  }

  /** Measures the first nodes that were found on their vectors. Those of a quantized field are kept out of the cache. */
  private *rerank(count: number): Task<void> {
    const { search } = this;
    const { space, vectors, k } = this.query;
    search.aimAtVectors(space.element);
    search.memory.kernels.startScan(search.address, k);
    const staysOnDisk = space.quantizer !== undefined && vectors.file.isLocal;
    let next = 0;
    yield* this.job.repeat(() => {
      const batch = Math.min(NODE_BATCH, count - next);
      if (staysOnDisk) search.scanUncached(search.nodeAt(next++));
      else if (search.scanNodes(next, batch)) next += batch;
      return next < count;
    });
    search.takeFound();
  }
}
