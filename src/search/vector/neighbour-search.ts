import type { GraphContents } from '../../index/graph/format.ts';
import { normalize } from '../../index/mapping/fields/vector/values.ts';
import type { VectorField } from '../../index/mapping/fields/vector/vector-field.ts';
import { searchSegment, type Candidates, type Neighbours } from '../../index/nearest/segment-search.ts';
import { chooseStrategy, SCANS_PER_KEPT, type Effort } from '../../index/nearest/strategy.ts';
import type { Task } from '../../runtime/job.ts';
import { allocate } from '../../runtime/memory.ts';
import { NESTED_ANCESTORS_FIELD, NESTED_COUNT_FIELD } from '../../segment/nesting.ts';
import type { Records } from '../../segment/records.ts';
import type { Segment } from '../../segment/segment.ts';
import { readSetting } from '../../settings/settings.ts';
import type { PagedFile } from '../../store/paged-file.ts';
import type { Plan, PlanContext } from '../plan/plan.ts';
import { findCandidates } from './candidates.ts';
import { MAX_K, type NearestQuery } from './nearest-query.ts';

/** A segment's nearest documents, or the nearest object of each of its nearest documents, nearest first. */
export interface NearestDocs {
  readonly docs: Int32Array;
  readonly distances: Float32Array;
}

const USUAL_EF = 100;
const USUAL_NPROBE = 100;

/** One query on the segments of one index. */
export class NeighbourSearch {
  private readonly vector: Float32Array;
  /** The nearest centroids, as far as any segment has wanted them. */
  private centroids: Int32Array | undefined;

  constructor(
    private readonly query: NearestQuery,
    readonly field: VectorField,
    components: Float32Array,
    readonly filter: Plan | undefined,
    private readonly context: PlanContext,
  ) {
    this.vector = field.metric === 'cosine' ? normalize(components.slice()) : components;
  }

  /** Finds `k`, or all that pass the filter. */
  *in(segment: Segment, k: number): Task<NearestDocs | undefined> {
    const { field, filter, context } = this;
    const { job } = context;
    const graph = segment.graph(field.name) as PagedFile<GraphContents> | undefined;
    const { vectors, vectorDocs, column } =
      (yield* job.once(() => (void graph?.contents, segment.fields.get(field.name)))) ?? {};
    const matcher = filter && (yield* filter.matcher(segment));
    if (!vectors || !vectorDocs || !column || (filter && !matcher)) return undefined;
    const candidates = yield* findCandidates(job, segment, column, matcher);
    const most = candidates?.count ?? vectors.count;
    if (most === 0) return undefined;
    if (context.nestedPath === undefined)
      return yield* this.toDocs(yield* this.search(vectors, graph, candidates, Math.min(k, most)), vectorDocs);
    // Some of the nearest objects share a document, so more are sought until they are of `k` documents.
    const roots = (yield* job.once(() => segment.column(NESTED_COUNT_FIELD)))?.docCount ?? 1;
    for (let wanted = Math.ceil(k * Math.min(Math.max(vectors.count / roots, 1) * 1.1, 2)); ; wanted *= 4) {
      const count = Math.min(wanted, most, 2 * MAX_K);
      const found = yield* this.toDocs(yield* this.search(vectors, graph, candidates, count), vectorDocs);
      const best = yield* this.oneForEachParent(found, segment, k);
      if (best.docs.length === k || count < wanted || count === most) return best;
    }
  }

  private *search(
    vectors: Records,
    graph: PagedFile<GraphContents> | undefined,
    candidates: Candidates | undefined,
    k: number,
  ): Task<Neighbours> {
    const { field: space, vector } = this;
    const {
      job,
      surroundings: { vectors: store },
    } = this.context;
    const dictionary = graph && space.lists && store?.dictionaries.of(space);
    const listCount = dictionary?.entry.count ?? 1;
    const problem = {
      space,
      contents: graph?.contents,
      nodeCount: vectors.count,
      candidateCount: candidates?.count ?? vectors.count,
      k,
    };
    const strategy = chooseStrategy(problem, this.effortFor(k, listCount));
    let probed: Int32Array | undefined;
    if (dictionary && strategy.probedShare > 0) {
      const wanted = Math.max(1, Math.round(strategy.probedShare * listCount));
      if (!this.centroids || this.centroids.length < wanted)
        this.centroids = yield* dictionary.nearest(vector, wanted, job);
      probed = this.centroids.subarray(0, wanted);
    }
    const usesGraph = graph && !space.lists?.isOffloaded && (strategy.walk ?? probed ?? strategy.rerankedAfterScan > 0);
    if (usesGraph) store?.graphMemory.reserve(graph);
    try {
      return yield* searchSegment({ space, vector, vectors, graph, candidates, k, probed }, strategy, job);
    } finally {
      if (usesGraph) store?.graphMemory.countLoads(graph);
    }
  }

  private effortFor(k: number, listCount: number): Effort {
    const { query, field, filter } = this;
    const { settings } = this.context.index.schema;
    const exactBelow = filter
      ? Math.max(
          readSetting(settings, 'index.vector.exact_search_threshold') ?? 0,
          readSetting(settings, 'index.knn.advanced.filtered_exact_search_threshold') + 1,
        )
      : 0;
    return {
      ef: query.ef ?? field.ef ?? USUAL_EF,
      maxScanNum: query.maxScanNum ?? Math.max(field.graph?.maxScanNum ?? 0, SCANS_PER_KEPT * k),
      exactBelow,
      probedShare: Math.max(query.nprobe ?? USUAL_NPROBE, 1) / listCount,
      oversample: query.oversample,
    };
  }

  private *toDocs({ ordinals, distances }: Neighbours, vectorDocs: Records): Task<NearestDocs> {
    let next = 0;
    yield* this.context.job.repeat(() => {
      for (const end = Math.min(next + 256, ordinals.length); next < end; next++)
        ordinals[next] = vectorDocs.int(ordinals[next]);
      return next < ordinals.length;
    });
    return { docs: ordinals, distances };
  }

  private *oneForEachParent(found: NearestDocs, segment: Segment, k: number): Task<NearestDocs> {
    const { job } = this.context;
    const [docs, distances] = [allocate(job, Int32Array, k), allocate(job, Float32Array, k)];
    const parents = new Set<number>();
    const crowded = crowdedAmong(found.docs, segment);
    let rank = 0;
    yield* job.repeat(() => {
      const [count, object] = [parents.size, found.docs[rank]];
      if (parents.add(crowded.has(object) ? parentOf(segment, object) : -1 - object).size > count) {
        docs[count] = found.docs[rank];
        distances[count] = found.distances[rank];
      }
      return ++rank < found.docs.length && parents.size < k;
    });
    return { docs: docs.slice(0, parents.size), distances: distances.slice(0, parents.size) };
  }
}

/** Those that lie so near another that they may share its parent, which is slow to look up. */
function crowdedAmong(objects: Int32Array, { entry }: Segment): Set<number> {
  const reach = entry.ranges.find(([name]) => name === NESTED_COUNT_FIELD)?.[2] ?? Infinity;
  const sorted = objects.toSorted();
  return new Set(sorted.filter((object, i) => object - sorted[i - 1] < reach || sorted[i + 1] - object < reach));
}

/** A repeatable step. */
export function parentOf(segment: Segment, object: number): number {
  return object - Number(segment.numberOf(NESTED_ANCESTORS_FIELD, object));
}
