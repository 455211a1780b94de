import { performance } from 'node:perf_hooks';
import { ApiError, illegalArgument, type ErrorData } from '../common/errors.ts';
import { renderCause } from '../json/error-body.ts';
import { javaFloat } from '../json/java-number.ts';
import { quote, stringifyJson } from '../json/stringify.ts';
import { waitFor, type Job, type Task } from '../runtime/job.ts';
import { readSetting } from '../settings/settings.ts';
import { Fetcher } from './fetch/fetch.ts';
import type { Surroundings } from './plan/plan.ts';
import { PartSearch, type PartResult, type SearchLimits } from './search-part.ts';
import { NOT_COUNTED, type SearchRequest } from './search-request.ts';
import type { SearchableIndex } from './searchable-index.ts';
import { hitOrder, type RankedHit } from './sort/ranked-hit.ts';
import type { SortField } from './sort/sort-field.ts';
import { SCORE_KEY } from './sort/sort-keys.ts';
import { dealPart, SharingDealer, type Part } from './stripes.ts';
import { suggest } from './suggest/suggest.ts';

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

const NOT_WRAPPED = ['exception', 'corrupt_index_exception', 'search_phase_execution_exception'];

export interface SearchOutcome {
  /** The response's body. */
  readonly text: string;
  readonly total: number;
  readonly last: RankedHit | undefined;
}

export function* search(
  request: SearchRequest,
  indices: readonly SearchableIndex[],
  host: SearchHost,
): Task<SearchOutcome> {
  const started = performance.now();
  try {
    const { own, total, maxScore, hits, timedOut } = yield* runQuery(request, indices, host);
    const page = hits.slice(request.from, request.from + request.size);
    const { shape, query, trackScores, suggestions } = request;
    const { sortFields, plannerOptions } = own;
    const order = { shape, query, trackScores, indices, sortFields, plannerOptions, job: host.job };
    const fetched = yield* new Fetcher(order).fetch(page);
    const suggested = suggestions && (yield* suggest(suggestions, order, request.typedKeys));
    const aggregations = own.aggregations && indices.length > 0 && (yield* own.aggregations.render(request.typedKeys));
    const [firstKey] = request.sort;
    const isByScore = !firstKey || (firstKey.field === SCORE_KEY && firstKey.descending);
    const shownMaxScore =
      hits.length > 0 && (isByScore || request.trackScores) ? javaFloat(Math.fround(maxScore)) : 'null';
    const text =
      `{${renderIds(request)}"took":${Math.floor(performance.now() - started)},"timed_out":${timedOut},` +
      `"_shards":${renderShards(indices, host)},` +
      `"hits":{${renderTotal(request, total)}"max_score":${indices.length === 0 ? '0.0' : shownMaxScore},` +
      `"hits":[${fetched}]}${aggregations ? `,"aggregations":${stringifyJson(aggregations)}` : ''}` +
      `${suggested ? `,"suggest":${stringifyJson(suggested)}` : ''}}`;
    return { text, total, last: page.at(-1) };
  } catch (error) {
    throw asPhaseError(error);
  }
}

export function* count(request: SearchRequest, indices: readonly SearchableIndex[], host: SearchHost): Task<string> {
  try {
    const { total } = yield* runQuery(request, indices, host);
    return `{"count":${total},"_shards":${renderShards(indices, host)}}`;
  } catch (error) {
    throw asPhaseError(error);
  }
}

/** The share of a search that another thread delegated. */
export function* searchPart(
  request: SearchRequest,
  indices: readonly SearchableIndex[],
  part: Part,
  { job, limits, surroundings }: Pick<SearchHost, 'job' | 'limits' | 'surroundings'>,
): Task<PartResult> {
  const own = new PartSearch(request, indices, job, limits, surroundings);
  yield* own.plan();
  return { ...(yield* own.run(dealPart(part))), aggregations: own.aggregations && (yield* own.aggregations.export()) };
}

function* runQuery(
  request: SearchRequest,
  indices: readonly SearchableIndex[],
  host: SearchHost,
): Task<PartResult & { own: PartSearch }> {
  const own = new PartSearch(request, indices, host.job, host.limits, host.surroundings);
  checkSortTypesAgree(own.sortFields);
  const planStarted = performance.now();
  yield* own.plan();
  const delegated: Promise<PartResult>[] = [];
  const helpers = {
    worthMillis: host.shareAboveMillis,
    idleCount: () => host.idleThreads(),
    delegate(part: Part): void {
      const result = host.delegate(request, part);
      // If this thread fails first, nobody waits for the others.
      result.catch(() => undefined);
      delegated.push(result);
    },
  };
  let { total, maxScore, hits, timedOut } = yield* own.run(new SharingDealer(helpers, performance.now() - planStarted));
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

function checkSortTypesAgree([first, ...others]: readonly (readonly SortField[])[]): void {
  for (const fields of others) {
    const clash = fields.find((field, i) => field.kind !== first[i].kind);
    if (clash)
      throw illegalArgument(`Can't sort on [${clash.key.field}]: it is a number in one index and text in another`);
  }
}

function renderShards(indices: readonly SearchableIndex[], { unavailable }: SearchHost): string {
  let successful = 0;
  for (const { schema } of indices) successful += readSetting(schema.settings, 'index.number_of_shards');
  if (!unavailable) return `{"total":${successful},"successful":${successful},"skipped":0,"failed":0}`;
  const failed = unavailable.reduce((sum, { shards }) => sum + shards, 0);
  const failures = unavailable.map(({ name, failure }) => ({
    shard: 0,
    index: name,
    reason: renderCause(ApiError.fromData(failure)),
  }));
  return stringifyJson({ total: successful + failed, successful, skipped: 0, failed, failures });
}

function renderIds({ scrollId, pointInTime }: SearchRequest): string {
  if (scrollId !== undefined) return `"_scroll_id":${quote(scrollId)},`;
  return pointInTime ? `"pit_id":${quote(pointInTime.id)},` : '';
}

function renderTotal({ countUpTo, totalAsInteger, knownTotal }: SearchRequest, total: number): string {
  if (knownTotal !== undefined) [total, countUpTo] = [knownTotal, Infinity];
  if (totalAsInteger) return `"total":${countUpTo === NOT_COUNTED ? -1 : total},`;
  if (countUpTo === NOT_COUNTED) return '';
  return `"total":{"value":${Math.min(total, countUpTo)},"relation":"${total > countUpTo ? 'gte' : 'eq'}"},`;
}

/** OpenSearch reports whatever goes wrong once a search has started as a failure of all its shards. */
function asPhaseError(error: unknown): unknown {
  if (!(error instanceof ApiError) || NOT_WRAPPED.includes(error.type)) return error;
  const details = { phase: 'query', grouped: true };
  return new ApiError('search_phase_execution_exception', 'all shards failed', {
    details,
    cause: error,
    status: error.status,
  });
}
