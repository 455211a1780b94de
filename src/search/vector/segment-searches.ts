import { componentsOf } from '../../index/mapping/fields/vector/values.ts';
import type { VectorField } from '../../index/mapping/fields/vector/vector-field.ts';
import { waitFor, type Task } from '../../runtime/job.ts';
import type { Segment } from '../../segment/segment.ts';
import { readSetting } from '../../settings/settings.ts';
import type { PlanContext, Query } from '../plan/plan.ts';
import type { NearestQuery } from './nearest-query.ts';
import { NeighbourSearch, type NearestDocs } from './neighbour-search.ts';
import { planVectorFilter } from './vector-filter.ts';

/** Some segments of a search for neighbours, for another thread, as plain data. */
export interface NeighboursOrder {
  readonly query: NearestQuery;
  readonly k: number;
  /** By their places in the index. */
  readonly segments: readonly number[];
  readonly nestedPath: string | undefined;
  readonly now: number;
  readonly indexFilters: ReadonlyMap<string, Query> | undefined;
}

/** In the order of the segments that were asked for. */
export type NeighboursFound = (NearestDocs | undefined)[];

export function* startSearch(
  query: NearestQuery,
  field: VectorField,
  components: Float32Array,
  context: PlanContext,
): Task<NeighbourSearch> {
  const hasFilter = query.filter !== undefined || context.indexFilters !== undefined;
  const filter = hasFilter ? yield* planVectorFilter(query, field, context) : undefined;
  return new NeighbourSearch(query, field, components, filter, context);
}

/** The `k` nearest of each segment that has any, in the order of the segments. */
export function* searchSegments(
  search: NeighbourSearch,
  query: NearestQuery,
  k: number,
  context: PlanContext,
): Task<Map<Segment, NearestDocs>> {
  const { index, surroundings, nestedPath, now, indexFilters } = context;
  const sizes = index.segments.map(
    ({ entry }) => entry.vectorCounts.find(([name]) => name === search.field.name)?.[1] ?? 0,
  );
  const helpers = readSetting(index.schema.settings, 'index.vector.search.concurrency.enabled')
    ? surroundings.helpers
    : undefined;
  const [own = [], ...others] = k === 0 ? [] : deal(sizes, 1 + (helpers?.idleCount() ?? 0));
  const pending = others.map((segments) => {
    const result = helpers?.findNeighbours(index, {
      query,
      k,
      segments,
      nestedPath,
      now,
      indexFilters,
    }) as Promise<NeighboursFound>;
    // If this thread fails first, nobody waits for the others.
    result.catch(() => undefined);
    return result;
  });
  const bySegment: NeighboursFound = [];
  for (const number of own) bySegment[number] = yield* search.in(index.segments[number], k);
  for (let i = 0; i < others.length; i++) {
    const found = yield* waitFor(pending[i]);
    others[i].forEach((number, place) => (bySegment[number] = found[place]));
  }
  const all = new Map<Segment, NearestDocs>();
  bySegment.forEach((docs, number) => docs && all.set(index.segments[number], docs));
  return all;
}

/** The other thread's side. */
export function* findNeighbours({ query, k, segments }: NeighboursOrder, context: PlanContext): Task<NeighboursFound> {
  const field = context.index.schema.field(query.field) as VectorField;
  const search = yield* startSearch(query, field, componentsOf(query.vector, field, query.spelling), context);
  const found: NeighboursFound = [];
  for (const number of segments) found.push(yield* search.in(context.index.segments[number], k));
  return found;
}

/** Deals the segments that have vectors, largest first, into at most so many hands. */
function deal(sizes: readonly number[], most: number): number[][] {
  const numbers: number[] = [];
  for (let number = 0; number < sizes.length; number++) if (sizes[number] > 0) numbers.push(number);
  if (most === 1) return [numbers];
  numbers.sort((a, b) => sizes[b] - sizes[a]);
  const count = Math.min(most, numbers.length);
  return Array.from({ length: count }, (_, hand) => numbers.filter((_number, i) => i % count === hand));
}
