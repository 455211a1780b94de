import { normalize, type Metric } from '../../index/mapping/fields/vector-values.ts';
import type { VectorField } from '../../index/mapping/fields/vector.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { allocate } from '../../runtime/memory.ts';
import type { Records } from '../../segment/records.ts';
import type { Segment } from '../../segment/segment.ts';
import { ScoredDocs } from '../match/doc-set-matchers.ts';
import { planOf, type Plan, type PlanContext } from '../plan/plan.ts';
import { findCandidates } from './candidates.ts';
import { searchSegment, type Neighbours } from './segment-search.ts';
import { planWalk, type Effort } from './walk-plan.ts';

/** A search for nearest neighbours, in whatever words it was asked for. */
export interface NearestQuery extends Effort {
  readonly field: VectorField;
  readonly vector: Float32Array;
  readonly k: number;
  readonly filter: Plan | undefined;
}

interface SegmentNeighbours extends Neighbours {
  readonly segment: Segment;
  readonly docs: Records;
  /** How many of them are among the nearest of the whole index. */
  taken: number;
}

const LARGEST_FLOAT = 3.4028234663852886e38;

/** Matches the `k` nearest live documents of the whole index that pass the filter. */
export function* nearestPlan({ index, job }: PlanContext, query: NearestQuery, weight: number): Task<Plan> {
  const { field, k } = query;
  const vector = field.metric === 'cosine' ? normalize(query.vector.slice()) : query.vector;
  const found: SegmentNeighbours[] = [];
  for (const segment of index.segments) {
    const neighbours = yield* nearestInSegment(segment, query, vector, job);
    if (neighbours) found.push(neighbours);
  }
  takeNearest(found, k);
  const matchers = new Map<Segment, ScoredDocs>();
  for (const neighbours of found) {
    if (neighbours.taken > 0) matchers.set(neighbours.segment, yield* score(neighbours, field.metric, weight, job));
  }
  return planOf(job, (segment) => matchers.get(segment));
}

export function scoreOf(metric: Metric, distance: number): number {
  if (metric === 'euclidean') return 1 / (1 + distance);
  if (metric === 'cosine') return Math.min(Math.max((1 - distance) / 2, 0), 1);
  return distance > 0 ? 1 / (1 + distance) : Math.min(1 - distance, LARGEST_FLOAT);
}

function* nearestInSegment(
  segment: Segment,
  query: NearestQuery,
  vector: Float32Array,
  job: Job,
): Task<SegmentNeighbours | undefined> {
  const { field } = query;
  if (!segment.entry.vectorCounts.some(([name]) => name === field.name)) return undefined;
  const { vectors, vectorDocs, column } = (yield* job.once(() => segment.fields.get(field.name))) ?? {};
  const filter = query.filter && (yield* query.filter.matcher(segment));
  if (!vectors || !vectorDocs || !column || (query.filter && !filter)) return undefined;
  const candidates = yield* findCandidates(job, segment, column, filter);
  const candidateCount = candidates?.count ?? vectors.count;
  const k = Math.min(query.k, candidateCount);
  if (k === 0) return undefined;
  const graph = segment.graph(field.name);
  const walk =
    graph && planWalk({ graph, dimension: field.dimension, nodeCount: vectors.count, candidateCount, k }, query);
  const { ordinals, distances } = yield* searchSegment({ field, vector, vectors, candidates, k }, walk, job);
  return { ordinals, distances, segment, docs: vectorDocs, taken: 0 };
}

/** Of equally near documents, the first are taken. */
function takeNearest(found: readonly SegmentNeighbours[], k: number): void {
  for (let taken = 0; taken < k; taken++) {
    let best: SegmentNeighbours | undefined;
    for (const each of found) {
      if (each.taken === each.distances.length) continue;
      if (!best || each.distances[each.taken] < best.distances[best.taken]) best = each;
    }
    if (!best) return;
    best.taken++;
  }
}

function* score(neighbours: SegmentNeighbours, metric: Metric, weight: number, job: Job): Task<ScoredDocs> {
  const { ordinals, distances, taken } = neighbours;
  // Ordinals are in the order of their documents. Each is sorted with its rank, and then gives way to its score.
  const scores = allocate(job, Float64Array, taken);
  for (let rank = 0; rank < taken; rank++) scores[rank] = ordinals[rank] * taken + rank;
  scores.sort();
  const docs = allocate(job, Int32Array, taken);
  let next = 0;
  yield* job.repeat(() => {
    for (const end = Math.min(next + 256, taken); next < end; next++) {
      const rank = scores[next] % taken;
      docs[next] = neighbours.docs.int(ordinals[rank]);
      scores[next] = Math.min(Math.fround(weight * Math.fround(scoreOf(metric, distances[rank]))), LARGEST_FLOAT);
    }
    return next < taken;
  });
  return new ScoredDocs(docs, scores);
}
