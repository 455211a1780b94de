import { ApiError, illegalArgument, unsupported } from '../common/errors.ts';
import { parseDuration } from '../common/units.ts';
import { isJsonScalar, type Json, type JsonObject } from '../json/value.ts';
import { Members } from '../request/members.ts';
import type { Params } from '../request/params.ts';
import { toInteger } from '../request/scalars.ts';
import { parseAggregations, type AggregationNode } from './aggregations/parse-aggregations.ts';
import { parseHitShape, type HitShape } from './fetch/hit-shape.ts';
import type { Query } from './plan/plan.ts';
import { MATCH_ALL } from './queries/match-all.ts';
import { parseQuery } from './queries/parse-query.ts';
import { readUrlQuery } from './queries/url-query.ts';
import type { After } from './sort/search-after.ts';
import { parseSort, parseSortParam, SCORE_KEY, type SortKey } from './sort/sort-keys.ts';
import { readSuggestions, type Suggestions } from './suggest/suggest.ts';

/** A search as plain data. */
export interface SearchRequest {
  readonly query: Query;
  /** Narrows the hits, but not the aggregations. */
  readonly postFilter: Query | undefined;
  readonly minScore: number | undefined;
  readonly aggregations: readonly AggregationNode[];
  /** Empty for relevance. */
  readonly sort: readonly SortKey[];
  readonly after: After | undefined;
  readonly from: number;
  readonly size: number;
  /** Matches are counted exactly up to this many. `NOT_COUNTED` leaves the total out. */
  readonly countUpTo: number;
  readonly trackScores: boolean;
  readonly shape: HitShape;
  readonly suggestions: Suggestions | undefined;
  /** What the aliases through which an index was named let through, by its name. */
  readonly indexFilters?: ReadonlyMap<string, Query>;
  readonly totalAsInteger: boolean;
  readonly typedKeys: boolean;
  readonly now: number;
  /** A thread that has searched for this long looks at no more documents. */
  readonly timeoutMillis: number | undefined;
  readonly pointInTime: PointInTime | undefined;
  /** The sources that its queries have looked up, kept so that every thread and every page sees the same. */
  readonly lookedUp: Map<string, string | undefined>;
  readonly scrollId?: string;
  /** The total that a scroll's first page found. */
  readonly knownTotal?: number;
}

export interface PointInTime {
  readonly id: string;
  readonly keepAliveMillis: number | undefined;
}

export const NOT_COUNTED = -1;
const DEFAULT_COUNT_LIMIT = 10_000;

/** These steer a search across shards and caches, and cannot change the answer of one shard. */
const TUNING_PARAMS = [
  'allow_partial_search_results',
  'batched_reduce_size',
  'ccs_minimize_roundtrips',
  'max_concurrent_shard_requests',
  'pre_filter_shard_size',
  'preference',
  'request_cache',
  'routing',
  'stats',
];

const NOT_SUPPORTED = ['collapse', 'ext', 'indices_boost', 'knn', 'rescore', 'slice', 'terminate_after'];

/** Where the URL and the body both give something, the URL counts. */
export function parseSearchRequest(body: Json | undefined, params: Params): SearchRequest {
  const members = new Members(body ?? {}, 'search');
  const integer = (name: string): number | undefined => overriding(members.integer(name), params.integer(name));
  const flag = (name: string): boolean => overriding(members.boolean(name), params.boolean(name)) ?? false;
  const query = overriding(members.object('query'), readUrlQuery(params));
  const aggregations = members.object('aggs') ?? members.object('aggregations');
  const totalAsInteger = params.boolean('rest_total_hits_as_int') ?? false;
  const countUpTo = parseCountLimit(
    overriding(members.scalar('track_total_hits'), params.string('track_total_hits')),
    totalAsInteger,
    params.string('scroll') !== undefined,
  );
  const postFilter = members.object('post_filter');
  const timeout = overriding(members.string('timeout'), params.string('timeout'));
  const sort = [...parseSort(members.any('sort') ?? []), ...parseSortParam(params.list('sort') ?? [])];
  const request = {
    query: query ? parseQuery(query) : MATCH_ALL,
    postFilter: postFilter && parseQuery(postFilter),
    minScore: members.double('min_score'),
    aggregations: aggregations ? parseAggregations(aggregations) : [],
    sort: sort.length === 1 && sort[0].field === SCORE_KEY && sort[0].descending ? [] : sort,
    after: parseAfter(members),
    from: nonNegative('from', integer('from') ?? 0),
    size: nonNegative('size', integer('size') ?? 10),
    countUpTo,
    trackScores: flag('track_scores'),
    shape: parseHitShape(members, params),
    suggestions: readSuggestions(members, params),
    totalAsInteger,
    typedKeys: params.boolean('typed_keys') ?? false,
    now: Date.now(),
    lookedUp: new Map(),
    timeoutMillis: timeout === undefined ? undefined : parseDuration(timeout, 'timeout'),
    pointInTime: parsePointInTime(members.object('pit')),
  };
  if (flag('profile')) throw unsupported('[profile]');
  members.any('stats');
  members.finish(NOT_SUPPORTED);
  params.choice('search_type', ['query_then_fetch', 'dfs_query_then_fetch']);
  params.accept(...TUNING_PARAMS);
  params.finish(NOT_SUPPORTED);
  return request;
}

export function parseCountRequest(body: Json | undefined, params: Params): SearchRequest {
  const members = new Members(body ?? {}, 'count');
  const query = body === undefined ? readUrlQuery(params) : members.object('query');
  const [other] = members.remaining();
  if (other !== undefined) throw new ApiError('parsing_exception', `request does not support [${other}]`);
  const minScore = params.string('min_score');
  params.accept('preference', 'routing');
  params.finish(NOT_SUPPORTED);
  return parseSearchRequest(
    { ...(query && { query }), ...(minScore && { min_score: minScore }), size: 0, track_total_hits: true },
    params,
  );
}

function parseAfter(members: Members): After | undefined {
  const values = members.any('search_after');
  if (values === undefined) return undefined;
  if (!Array.isArray(values) || !values.every((value) => value === null || isJsonScalar(value))) {
    throw members.error('search_after must be an array of single values');
  }
  if (values.length === 0) throw illegalArgument('Values must contains at least one value.');
  return { values };
}

function parsePointInTime(json: JsonObject | undefined): PointInTime | undefined {
  if (!json) return undefined;
  const members = new Members(json, 'pit', 'x_content_parse_exception');
  const id = members.string('id');
  const keepAlive = members.string('keep_alive');
  members.finish();
  if (id === undefined) throw illegalArgument('point in time id is not provided');
  return { id, keepAliveMillis: keepAlive === undefined ? undefined : parseDuration(keepAlive, 'keep_alive') };
}

function overriding<T>(inBody: T | undefined, inUrl: T | undefined): T | undefined {
  return inUrl ?? inBody;
}

function parseCountLimit(value: Json | undefined, totalAsInteger: boolean, isScroll: boolean): number {
  if (value === true || value === 'true' || value === '') return Infinity;
  if (value === false || value === 'false') return NOT_COUNTED;
  if (value === undefined || typeof value === 'object')
    return totalAsInteger || isScroll ? Infinity : DEFAULT_COUNT_LIMIT;
  const limit = toInteger(value);
  if (limit < NOT_COUNTED)
    throw illegalArgument(`[track_total_hits] parameter must be positive or equals to -1, got ${limit}`);
  if (totalAsInteger && limit !== NOT_COUNTED) {
    throw illegalArgument(
      `[rest_total_hits_as_int] cannot be used if the tracking of total hits is not accurate, got ${limit}`,
    );
  }
  return limit;
}

function nonNegative(name: string, value: number): number {
  if (value < 0) throw illegalArgument(`[${name}] parameter cannot be negative, found [${value}]`);
  return value;
}
