import { ApiError, illegalArgument, unsupported } from '../common/errors.ts';
import { parseDuration } from '../common/units.ts';
import { isJsonScalar, type Json, type JsonObject } from '../json/value.ts';
import { Members } from '../request/members.ts';
import type { Params } from '../request/params.ts';
import { toInteger } from '../request/scalars.ts';
import { parseAggregations, type AggregationNode } from './aggregations/parse-aggregations.ts';
import type { GroupFilter } from './collapse/groups.ts';
import { parseCollapse, type Collapse } from './collapse/parse-collapse.ts';
import { readHitList, type HitList } from './hit-list.ts';
import { annotationsOf, type Annotations } from './inner-hits/annotations.ts';
import type { Query } from './plan/plan.ts';
import { MATCH_ALL } from './queries/match-all.ts';
import { parseQuery } from './queries/parse-query.ts';
import { newNotes } from './queries/query-notes.ts';
import { readUrlQuery } from './queries/url-query.ts';
import { parseRescore, type Rescore } from './rescore.ts';
import { parseSlice, type Slice } from './slice.ts';
import type { After } from './sort/search-after.ts';
import { readSuggestions, type Suggestions } from './suggest/suggest.ts';
import { withSections } from './vector/knn-sections.ts';

/** A search as plain data. */
export interface SearchRequest extends HitList {
  readonly query: Query;
  /** Whether that is a `bool` made of `knn` sections and the request's own query. */
  readonly hasSections: boolean;
  /** Narrows the hits, but not the aggregations. */
  readonly postFilter: Query | undefined;
  readonly minScore: number | undefined;
  readonly aggregations: readonly AggregationNode[];
  readonly after: After | undefined;
  /** Matches are counted exactly up to this many. `NOT_COUNTED` leaves the total out. */
  readonly countUpTo: number;
  readonly suggestions: Suggestions | undefined;
  /** What the aliases through which an index was named let through, by its name. */
  readonly indexFilters?: ReadonlyMap<string, Query>;
  /** By an index's name, or as the request spells it until the search has its indices. */
  readonly indexBoosts: ReadonlyMap<string, number> | undefined;
  readonly annotations: Annotations | undefined;
  readonly withNamedScores: boolean;
  readonly rescores: readonly Rescore[];
  readonly collapse: Collapse | undefined;
  readonly slice: Slice | undefined;
  /** The most hits that each index gives. */
  readonly terminateAfter: number | undefined;
  /** The labels under which the search is counted in the indices' statistics. */
  readonly statsGroups: readonly string[];
  /** These narrow the further searches that collapsing and rescoring run. */
  readonly groups: readonly GroupFilter[];
  readonly onlyIndex?: number;
  readonly totalAsInteger: boolean;
  readonly typedKeys: boolean;
  readonly isProfiled: boolean;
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
/** How the Java clients spell `track_total_hits: true`. */
const JAVA_COUNTS_ALL = 2 ** 31 - 1;
const DEFAULT_COUNT_LIMIT = 10_000;
const DEFAULT_SIZE = 10;
const NONE: readonly never[] = [];

/** These steer a search across shards and caches, and cannot change the answer of one shard. */
const TUNING_PARAMS = [
  'allow_partial_search_results',
  'batched_reduce_size',
  'cancel_after_time_interval',
  'ccs_minimize_roundtrips',
  'max_concurrent_shard_requests',
  'pre_filter_shard_size',
  'preference',
  'request_cache',
  'routing',
];

const NOT_SUPPORTED = ['derived', 'retriever'];

/** Where the URL and the body both give something, the URL counts. */
export function parseSearchRequest(body: Json | undefined, params: Params): SearchRequest {
  const members = new Members(body ?? {}, 'search');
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
  const [collapse, slice] = [members.object('collapse'), members.object('slice')];
  const suggestions = readSuggestions(members, params);
  const notes = newNotes();
  const own = query && parseQuery(query, notes);
  const sections = members.objects('knn') ?? NONE;
  // Spreading these into the middle of the request would make it many times slower to build.
  const { sort, from, size, trackScores, shape } = readHitList(members, params, DEFAULT_SIZE);
  const request = {
    query:
      sections.length > 0
        ? withSections(own, sections, notes)
        : (own ?? (suggestions && !aggregations ? parseQuery({ match_none: {} }) : MATCH_ALL)),
    hasSections: sections.length > 0,
    postFilter: postFilter && parseQuery(postFilter, notes),
    rescores: members.objects('rescore')?.map((json) => parseRescore(json, notes)) ?? NONE,
    annotations: annotationsOf(notes),
    withNamedScores: flag('include_named_queries_score'),
    minScore: members.double('min_score'),
    aggregations: aggregations ? parseAggregations(aggregations) : NONE,
    sort,
    from,
    size,
    trackScores,
    shape,
    after: parseAfter(members),
    countUpTo,
    suggestions,
    collapse: collapse && parseCollapse(collapse),
    slice: slice && parseSlice(slice),
    terminateAfter: parseTerminateAfter(
      overriding(members.integer('terminate_after'), params.integer('terminate_after')),
    ),
    indexBoosts: parseIndexBoosts(members.objects('indices_boost')),
    statsGroups: overriding(members.strings('stats'), params.list('stats')) ?? NONE,
    groups: NONE,
    isProfiled: flag('profile'),
    totalAsInteger,
    typedKeys: params.boolean('typed_keys') ?? false,
    now: Date.now(),
    lookedUp: new Map(),
    timeoutMillis: timeout === undefined ? undefined : parseDuration(timeout, 'timeout'),
    pointInTime: parsePointInTime(members.object('pit')),
  };
  for (const name of ['ext', 'runtime_mappings'])
    if (Object.keys(members.object(name) ?? {}).length > 0) throw unsupported(`[${name}]`);
  for (const name of ['phase_took', 'verbose_pipeline']) if (flag(name)) throw unsupported(`[${name}]`);
  if ((overriding(members.string('search_pipeline'), params.string('search_pipeline')) ?? '_none') !== '_none')
    throw unsupported('[search_pipeline]');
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
  params.accept('preference', 'routing', 'terminate_after');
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
  if (limit === JAVA_COUNTS_ALL) return Infinity;
  if (totalAsInteger && limit !== NOT_COUNTED) {
    throw illegalArgument(
      `[rest_total_hits_as_int] cannot be used if the tracking of total hits is not accurate, got ${limit}`,
    );
  }
  return limit;
}

/** Zero means no limit. */
function parseTerminateAfter(count = 0): number | undefined {
  if (count < 0) throw illegalArgument('terminateAfter must be > 0');
  return count || undefined;
}

function parseIndexBoosts(list: readonly JsonObject[] | undefined): Map<string, number> | undefined {
  if (!list) return undefined;
  const boosts = new Map<string, number>();
  for (const [name, boost] of list.flatMap((each) => Object.entries(each))) {
    if (typeof boost !== 'number' || boost < 0)
      throw new ApiError('parsing_exception', `[indices_boost] of [${name}] must be a number that is not negative`);
    if (!boosts.has(name)) boosts.set(name, boost);
  }
  return boosts;
}
