import { performance } from 'node:perf_hooks';
import type { ErrorData } from '../common/errors.ts';
import { Params } from '../request/params.ts';
import { waitFor, type Job, type Task } from '../runtime/job.ts';
import { collapseHits } from './collapse/collapse.ts';
import type { Surroundings } from './plan/plan.ts';
import { Planner } from './queries/planner.ts';
import { rescoreHits } from './rescore.ts';
import { PartSearch, type PartResult, type SearchLimits } from './search-part.ts';
import { NOT_COUNTED, parseSearchRequest, type SearchRequest } from './search-request.ts';
import type { SearchableIndex } from './searchable-index.ts';
import { hitOrder, type RankedHit } from './sort/ranked-hit.ts';
import { checkSortTypesAgree } from './sort/sort-field.ts';
import { SharingDealer, type Part } from './stripes.ts';
import { withShares } from './vector/knn-sections.ts';

/** An index that the request names and that has failed. */
export interface UnavailableIndex {
  readonly name: string;
  readonly shards: number;
  readonly failure: ErrorData;
}

/** What a search needs from the thread that runs it. */
export interface SearchHost {
  readonly job: Job;
  readonly limits: SearchLimits;
  readonly surroundings?: Surroundings;
  readonly unavailable?: readonly UnavailableIndex[];
  /** A search with less work left than this is not shared with other threads. */
  readonly shareAboveMillis: number;
  /** How many other threads have nothing to do. */
  idleThreads(): number;
  /** Has another thread run `searchPart` on the same state of the same indices. */
  delegate(request: SearchRequest, part: Part): Promise<PartResult>;
}

export interface Found extends PartResult {
  /** This thread's part, which has taken in the aggregations of the others. */
  readonly own: PartSearch;
}

/** Finds the hits up to the end of the request's page, in their final order. */
export function findHits(request: SearchRequest, indices: readonly SearchableIndex[], host: SearchHost): Task<Found> {
  if (request.hasSections && indices.length > 1) return runAcrossIndices(request, indices, host);
  const { collapse, rescores, size } = request;
  if (collapse)
    return collapseHits(request, collapse.field, indices, (round) => runQuery(round, indices, host), host.job);
  return rescores.length > 0 && size > 0 ? runRescored(request, indices, host) : runQuery(request, indices, host);
}

function* runAcrossIndices(request: SearchRequest, indices: readonly SearchableIndex[], host: SearchHost): Task<Found> {
  const { indexFilters, lookedUp, now } = request;
  const plain = { ...parseSearchRequest({ track_total_hits: false }, new Params({}, '')), indexFilters, lookedUp, now };
  const names = indices.map(({ name }) => name);
  const shared = yield* withShares(request, names, function* (query, size) {
    return (yield* runQuery({ ...plain, query, size }, indices, host)).hits;
  });
  return yield* findHits({ ...shared, hasSections: false }, indices, host);
}

function* runRescored(request: SearchRequest, indices: readonly SearchableIndex[], host: SearchHost): Task<Found> {
  const size = Math.max(request.from + request.size, ...request.rescores.map(({ windowSize }) => windowSize));
  const all = yield* runQuery({ ...request, from: 0, size }, indices, host);
  let { timedOut } = all;
  let best: RankedHit[] = [];
  for (const [onlyIndex, index] of indices.entries()) {
    // Each index has a window of its own.
    const alone = { ...request, from: 0, size, onlyIndex, aggregations: [], countUpTo: NOT_COUNTED };
    const found = indices.length === 1 ? all : yield* runQuery(alone, indices, host);
    let { hits } = found;
    for (const rescore of request.rescores)
      hits = yield* rescoreHits(hits, rescore, new Planner(index, host.job, all.own.plannerOptions));
    best = [...best, ...hits].sort(hitOrder([])).slice(0, size);
    timedOut ||= found.timedOut;
  }
  return { ...all, hits: best, maxScore: best[0]?.score ?? -Infinity, timedOut };
}

function* runQuery(request: SearchRequest, indices: readonly SearchableIndex[], host: SearchHost): Task<Found> {
  const own = new PartSearch(request, indices, host.job, host.limits, host.surroundings);
  checkSortTypesAgree(own.sortFields);
  const planStarted = performance.now();
  yield* own.plan();
  const delegated: Promise<PartResult>[] = [];
  const helpers = {
    worthMillis: host.shareAboveMillis,
    // A profile is that of one thread.
    idleCount: () => (request.isProfiled ? 0 : host.idleThreads()),
    delegate(part: Part): void {
      const result = host.delegate(request, part);
      // If this thread fails first, nobody waits for the others.
      result.catch(() => undefined);
      delegated.push(result);
    },
  };
  let { total, maxScore, hits, timedOut } = yield* own.run(
    new SharingDealer(helpers, performance.now() - planStarted, own.knownMillis),
  );
  for (const promise of delegated) {
    const other = yield* waitFor(promise);
    total += other.total;
    timedOut ||= other.timedOut;
    maxScore = Math.max(maxScore, other.maxScore);
    hits = [...hits, ...other.hits].sort(hitOrder(request.sort)).slice(0, request.from + request.size);
    if (own.aggregations && other.aggregations) yield* own.aggregations.absorb(other.aggregations);
  }
  return { own, total, maxScore, hits, timedOut };
}
