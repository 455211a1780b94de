import { performance } from 'node:perf_hooks';
import { ApiError } from '../common/errors.ts';
import { renderCause } from '../json/error-body.ts';
import { quote, stringifyJson } from '../json/stringify.ts';
import type { Task } from '../runtime/job.ts';
import { readSetting } from '../settings/settings.ts';
import { checkRequest } from './check-request.ts';
import { fetchOrderOf } from './fetch-phase.ts';
import { Fetcher } from './fetch/fetch.ts';
import { renderMaxScore } from './hit-list.ts';
import { findHits, type Found, type SearchHost } from './query-phase.ts';
import { PartSearch, type PartResult } from './search-part.ts';
import { NOT_COUNTED, type SearchRequest } from './search-request.ts';
import type { SearchableIndex } from './searchable-index.ts';
import type { RankedHit } from './sort/ranked-hit.ts';
import { dealPart, type Part } from './stripes.ts';
import { suggest } from './suggest/suggest.ts';

export type { SearchHost, UnavailableIndex } from './query-phase.ts';

const NOT_WRAPPED = [
  'index_not_found_exception',
  'exception',
  'corrupt_index_exception',
  'search_phase_execution_exception',
];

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
    checkRequest(request, indices);
    const found = yield* findHits(request, indices, host);
    const { own, total, maxScore, hits, timedOut } = found;
    const queryMillis = request.isProfiled ? performance.now() - started : undefined;
    const page = hits.slice(request.from, request.from + request.size);
    const { suggestions } = request;
    const order = fetchOrderOf(request, found, indices, host);
    const fetched = yield* new Fetcher(order).fetch(page);
    const suggested = suggestions && (yield* suggest(suggestions, order, request.typedKeys));
    const aggregations = own.aggregations && indices.length > 0 && (yield* own.aggregations.render(request.typedKeys));
    const shownMaxScore = renderMaxScore(request, hits.length > 0 ? maxScore : -Infinity);
    const text =
      `{${renderIds(request)}"took":${Math.floor(performance.now() - started)},"timed_out":${timedOut},` +
      `${renderCut(request, found)}"_shards":${renderShards(indices, host)},` +
      `"hits":{${renderTotal(request, total)}"max_score":${indices.length === 0 ? '0.0' : shownMaxScore},` +
      `"hits":[${fetched}]}${aggregations ? `,"aggregations":${stringifyJson(aggregations)}` : ''}` +
      `${suggested ? `,"suggest":${stringifyJson(suggested)}` : ''}` +
      `${queryMillis === undefined ? '' : `,"profile":${renderProfile(request, indices, own, queryMillis)}`}}`;
    return { text, total, last: page.at(-1) };
  } catch (error) {
    throw asPhaseError(error);
  }
}

export function* count(request: SearchRequest, indices: readonly SearchableIndex[], host: SearchHost): Task<string> {
  try {
    const found = yield* findHits(request, indices, host);
    return `{${renderCut(request, found)}"count":${found.total},"_shards":${renderShards(indices, host)}}`;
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

/** The indices are searched together, so they are one entry. */
function renderProfile(
  { query }: SearchRequest,
  indices: readonly SearchableIndex[],
  own: PartSearch,
  millis: number,
): string {
  const root = {
    type: query.type,
    description: 'the whole query phase',
    time_in_nanos: Math.round(millis * 1e6),
    breakdown: {},
  };
  const id = `[${indices.map(({ name }) => name).join()}][0]`;
  return stringifyJson({
    shards: [{ id, searches: [{ query: [root], collector: [] }], aggregations: own.aggregations?.profile() ?? [] }],
  });
}

function renderCut({ terminateAfter }: SearchRequest, { own }: Found): string {
  return terminateAfter === undefined ? '' : `"terminated_early":${own.isCutShort},`;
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
