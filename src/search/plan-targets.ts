import type { Job, Task } from '../runtime/job.ts';
import { hasNestedObjects } from '../segment/nesting.ts';
import type { Segment } from '../segment/segment.ts';
import { inGroups } from './collapse/groups.ts';
import { MinScore } from './collect/min-score.ts';
import { scanWindows } from './collect/scan.ts';
import { Conjunction } from './match/conjunction.ts';
import { DocRange } from './match/doc-range.ts';
import { NO_FLOOR, type Matcher } from './match/matcher.ts';
import { onlyRoots } from './nested/nested-objects.ts';
import type { Plan, Query } from './plan/plan.ts';
import { Planner } from './queries/planner.ts';
import { prepareForHits } from './remote/fetch-ahead.ts';
import { segmentsOutOfReach } from './remote/reach.ts';
import type { SearchRequest } from './search-request.ts';
import { isRemote } from './searchable-index.ts';
import { inSlice } from './slice.ts';

/** What a search finds in one segment. */
export interface SegmentMatches {
  readonly segmentNumber: number;
  readonly matcher: Matcher;
  /** Set if aggregations see matches that are not hits. Null lets none through. */
  readonly hitFilter: Matcher | null | undefined;
}

export interface IndexMatches {
  readonly segments: SegmentMatches[];
  /** Whether `terminate_after` has left some out. */
  readonly isCutShort: boolean;
}

/** Plans a request's query on one index, with all that narrows it. */
export function* planMatches(request: SearchRequest, planner: Planner, weight: number): Task<IndexMatches> {
  const { index, job } = planner;
  const aliasFilter = request.indexFilters?.get(index.name);
  const outOfReach = isRemote(index) ? yield* prepareRemote(request, aliasFilter, planner) : undefined;
  if (outOfReach?.size === index.segments.length) {
    // Planned without segments, it reads nothing and is still refused if it does not suit the mapping.
    const empty = new Planner({ ...index, segments: [] }, job, planner.options);
    for (const query of [request.query, request.postFilter]) if (query) yield* empty.planRoot(query, weight);
    return { segments: [], isCutShort: false };
  }
  planner.outOfReach = outOfReach;
  const plan = yield* planner.planRoot(request.query, weight);
  const aliasPlan = aliasFilter && (yield* planner.planRoot(aliasFilter, 0));
  const postPlan = request.postFilter && (yield* planner.planRoot(request.postFilter, 0));
  planner.outOfReach = undefined;
  const segments: SegmentMatches[] = [];
  let hitsLeft = request.terminateAfter ?? Infinity;
  for (let segmentNumber = 0; segmentNumber < index.segments.length; segmentNumber++) {
    const segment = index.segments[segmentNumber];
    let matcher = outOfReach?.has(segment) ? undefined : yield* plan.matcher(segment);
    if (matcher && isNarrowed(request, segment, aliasPlan))
      matcher = yield* narrow(matcher, request, aliasPlan, planner, segment);
    if (!matcher) continue;
    const hitFilter = postPlan && ((yield* postPlan.matcher(segment)) ?? null);
    const hits = hitFilter === null ? undefined : hitFilter ? new Conjunction([matcher, hitFilter]) : matcher;
    const { count, end } = hits && hitsLeft < Infinity ? yield* firstHits(job, segment, hits, hitsLeft) : NO_CUT;
    hitsLeft -= count;
    const visited = request.aggregations.length > 0 ? matcher : hits;
    if (visited) {
      segments.push({
        segmentNumber,
        matcher: end === undefined ? visited : new DocRange(visited, 0, end),
        hitFilter: visited === hits ? undefined : hitFilter,
      });
    }
    if (end !== undefined) return { segments, isCutShort: true };
  }
  return { segments, isCutShort: false };
}

/** Returns the segments that need not be read. */
function* prepareRemote(request: SearchRequest, aliasFilter: Query | undefined, planner: Planner): Task<Set<Segment>> {
  const outOfReach = yield* segmentsOutOfReach(aliasFilter ? [request.query, aliasFilter] : [request.query], planner);
  const others = planner.index.segments.filter((segment) => !outOfReach.has(segment));
  if (request.size > 0) yield* prepareForHits(others, request.shape, planner.job);
  return outOfReach;
}

const NO_CUT = { count: 0, end: undefined };

function isNarrowed(
  { minScore = 0, slice, groups }: SearchRequest,
  segment: Segment,
  aliasPlan: Plan | undefined,
): boolean {
  return (
    minScore > 0 || slice !== undefined || groups.length > 0 || aliasPlan !== undefined || hasNestedObjects(segment)
  );
}

function* narrow(
  all: Matcher,
  { minScore = 0, slice, groups }: SearchRequest,
  aliasPlan: Plan | undefined,
  { index, job }: Planner,
  segment: Segment,
): Task<Matcher | undefined> {
  let matcher: Matcher | undefined = yield* job.once(() => onlyRoots(job, segment, all));
  if (aliasPlan) {
    const allowed = yield* aliasPlan.matcher(segment);
    matcher = allowed && new Conjunction([matcher, allowed]);
  }
  if (matcher && slice) matcher = yield* inSlice(matcher, slice, index, segment, job);
  for (const filter of groups) matcher &&= yield* inGroups(matcher, filter, index.schema, segment, job);
  return matcher && minScore > 0 ? new MinScore(matcher, minScore) : matcher;
}

/** Counts up to `most` live matches. `end` is the one after those, if there is one. */
function* firstHits(
  job: Job,
  segment: Segment,
  matcher: Matcher,
  most: number,
): Task<{ count: number; end: number | undefined }> {
  let count = 0;
  let end: number | undefined;
  yield* scanWindows(job, segment, matcher, {
    floorFor: () => (end === undefined ? NO_FLOOR : Infinity),
    visit(batch) {
      if (count + batch.count > most) end = batch.docs[most - count];
      count = Math.min(most, count + batch.count);
    },
  });
  return { count, end };
}
