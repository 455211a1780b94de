import { illegalArgument } from '../../common/errors.ts';
import { weighted } from '../../index/mapping/fields/vector/scores.ts';
import { componentsOf } from '../../index/mapping/fields/vector/values.ts';
import type { VectorField } from '../../index/mapping/fields/vector/vector-field.ts';
import { Measure } from '../../index/nearest/measure.ts';
import type { Task } from '../../runtime/job.ts';
import { allocate } from '../../runtime/memory.ts';
import type { Segment } from '../../segment/segment.ts';
import { rescoredPlan } from '../functions/rescored-plan.ts';
import { DocSet, ScoredDocs } from '../match/doc-set-matchers.ts';
import { NO_MATCH } from '../match/matcher.ts';
import { joinToParents, nestedObjectsPlan } from '../nested/nested-objects.ts';
import { boolPlan } from '../plan/compound-plans.ts';
import { allDocs, noDocs, planOf, type Plan, type PlanContext } from '../plan/plan.ts';
import { wrongFieldType } from '../plan/value-plans.ts';
import type { NestedQuery } from '../queries/nested.ts';
import { countOf, leastScoreWithin, type NearestQuery } from './nearest-query.ts';
import { parentOf, type NearestDocs, type NeighbourSearch } from './neighbour-search.ts';
import { searchSegments, startSearch } from './segment-searches.ts';

/** A radius is tried with ever more neighbours. One that holds more than the last number is searched exactly. */
const RADIAL_STEPS = [64, 1024];

/** Matches the `k` nearest live documents of the whole index that pass the filter, or those within a radius. */
export function* planNearest(query: NearestQuery, context: PlanContext, weight: number): Task<Plan> {
  const { schema, name: indexName } = context.index;
  const field = schema.field(query.field);
  if (!field && query.needsField) throw illegalArgument(`Field '${query.field}' is not knn_vector type.`);
  if (!field || field.awaitsValue) return noDocs(context);
  if (field.family !== 'vector') throw wrongFieldType(field, query.type);
  // The nearest are found in the whole index, before the rest of the query narrows them.
  context.outOfReach = undefined;
  const components = componentsOf(query.vector, field, query.spelling);
  const path = schema.nestingOf(field.name).at(-1);
  if (path !== context.nestedPath)
    return path !== undefined && query.isSection ? yield* context.plan(inNested(query, path), weight) : noDocs(context);
  const k = query.shares?.get(indexName) ?? countOf(query, context.size);
  const search = yield* startSearch(query, field, components, context);
  const scoreOf = scorerOf(query, field, weight);
  const exactly = (docs: Plan): Plan => exactPlan(context, docs, new Measure(field, components, context.job), scoreOf);
  const isInside = (distance: number): boolean => scoreOf(distance) !== NO_MATCH;

  let found: Map<Segment, NearestDocs> | undefined;
  if (!query.isRadial) found = nearestOf(yield* searchSegments(search, query, k, context), k);
  else if (query.radius && path === undefined) found = yield* searchRadius(search, query, isInside, context);
  if (!found) return exactly(search.filter ?? allDocs(context, 0));
  if (query.expandsNested && path !== undefined)
    return exactly(yield* siblingsPlan(found, path, search.filter, context));
  const matchers = new Map<Segment, ScoredDocs>();
  for (const [segment, docs] of found) matchers.set(segment, scored(docs, scoreOf, context));
  return planOf(context.job, (segment) => matchers.get(segment));
}

function inNested(query: NearestQuery, path: string): NestedQuery {
  const inner: NearestQuery = { ...query, isSection: false, boost: 1 };
  return { type: 'nested', path, query: inner, scoreMode: 'max', ignoreUnmapped: false, boost: 1 };
}

/** Gives `NO_MATCH` outside the radius. */
function scorerOf({ radius }: NearestQuery, field: VectorField, weight: number): (distance: number) => number {
  const least = radius ? leastScoreWithin(radius, field) : 0;
  return (distance) => {
    const score = field.scoring(distance);
    return Math.fround(score) >= least ? weighted(score, weight) : NO_MATCH;
  };
}

/** Undefined if the radius holds too many. */
function* searchRadius(
  search: NeighbourSearch,
  query: NearestQuery,
  isInside: (distance: number) => boolean,
  context: PlanContext,
): Task<Map<Segment, NearestDocs> | undefined> {
  for (const k of RADIAL_STEPS) {
    const found = yield* searchSegments(search, query, k, context);
    // A walk is surest of the first half of what it finds.
    if ([...found.values()].every(({ distances }) => distances.length < k || !isInside(distances[k >> 1])))
      return found;
  }
  return undefined;
}

/** Keeps the `k` nearest of all segments. Of equally near documents, the first are taken. */
function nearestOf(found: Map<Segment, NearestDocs>, k: number): Map<Segment, NearestDocs> {
  if (found.size < 2) return found;
  const lists = [...found].map(([segment, { docs, distances }]) => ({ segment, docs, distances, taken: 0 }));
  for (let taken = 0; taken < k; taken++) {
    let best: (typeof lists)[number] | undefined;
    for (const each of lists) {
      if (each.taken === each.distances.length) continue;
      if (!best || each.distances[each.taken] < best.distances[best.taken]) best = each;
    }
    if (!best) break;
    best.taken++;
  }
  const kept = lists.filter(({ taken }) => taken > 0);
  return new Map(
    kept.map(({ segment, docs, distances, taken }) => [segment, { docs: docs.subarray(0, taken), distances }]),
  );
}

function scored(
  { docs: byRank, distances }: NearestDocs,
  scoreOf: (distance: number) => number,
  { job }: PlanContext,
): ScoredDocs {
  let count = byRank.length;
  while (count > 0 && scoreOf(distances[count - 1]) === NO_MATCH) count--;
  // Each document is sorted with its rank, and then gives way to its score.
  const scores = allocate(job, Float64Array, count);
  for (let rank = 0; rank < count; rank++) scores[rank] = byRank[rank] * count + rank;
  scores.sort();
  const docs = allocate(job, Int32Array, count);
  for (let i = 0; i < count; i++) {
    const rank = scores[i] % count;
    docs[i] = byRank[rank];
    scores[i] = scoreOf(distances[rank]);
  }
  return new ScoredDocs(docs, scores);
}

/** Scores those of a plan's documents that have a vector. */
export function exactPlan(
  context: PlanContext,
  docs: Plan,
  measure: Measure,
  scoreOf: (distance: number) => number,
): Plan {
  return rescoredPlan(context, docs, (segment) => (batch, distances) => {
    const { scores, count } = batch;
    measure.measure(segment, batch.docs, count, distances);
    for (let i = 0; i < count; i++) scores[i] = Number.isNaN(distances[i]) ? NO_MATCH : scoreOf(distances[i]);
  });
}

/** The objects that pass the filter and share a parent with one that was found. */
function* siblingsPlan(
  found: ReadonlyMap<Segment, NearestDocs>,
  path: string,
  filter: Plan | undefined,
  context: PlanContext,
): Task<Plan> {
  const { job } = context;
  const objects = yield* nestedObjectsPlan(context, path, undefined, 0);
  const siblings: Plan = {
    *matcher(segment) {
      const nearest = found.get(segment)?.docs;
      if (!nearest) return undefined;
      const wanted = new Set<number>();
      for (const object of nearest) wanted.add(yield* job.once(() => parentOf(segment, object)));
      const { docs, parents } = yield* joinToParents(job, segment, yield* objects.matcher(segment), 1);
      const kept = docs.filter((_, i) => wanted.has(parents[i]));
      const set = new DocSet(segment.docCount, 0, job);
      set.add(kept, kept.length);
      return set;
    },
  };
  return filter ? boolPlan({ required: [siblings, filter] }) : siblings;
}
