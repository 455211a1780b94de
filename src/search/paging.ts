import { illegalArgument, validationFailed } from '../common/errors.ts';
import { NOT_COUNTED, type SearchRequest } from './search-request.ts';
import type { RankedHit } from './sort/ranked-hit.ts';
import { parseSort, SHARD_DOC_KEY } from './sort/sort-keys.ts';

/** A scroll is one search on one state of its indices, asked again and again for what follows its last hit. */
export function firstPage(request: SearchRequest, scrollId: string): SearchRequest {
  const problems: string[] = [];
  if (request.from > 0) problems.push('using [from] is not allowed in a scroll context');
  if (request.size === 0) problems.push('[size] cannot be [0] in a scroll context');
  if (request.pointInTime) problems.push('using [point in time] is not allowed in a scroll context');
  if (request.countUpTo !== Infinity) problems.push('disabling [track_total_hits] is not allowed in a scroll context');
  if (request.rescores.length > 0) problems.push('using [rescore] is not allowed in a scroll context');
  if (problems.length > 0) throw validationFailed(...problems);
  if (request.after) throw illegalArgument('`search_after` cannot be used in a scroll context.');
  return { ...request, scrollId };
}

/** The total and the aggregations are worked out for the first page alone. */
export function nextPage(request: SearchRequest, total: number, last: RankedHit | undefined): SearchRequest {
  const after = last ? { values: last.values, hit: last } : request.after;
  return {
    ...request,
    after,
    aggregations: [],
    suggestions: undefined,
    countUpTo: NOT_COUNTED,
    knownTotal: request.knownTotal ?? total,
  };
}

/** Elasticsearch's clients count on a last sort key that makes every hit of a point in time distinct. */
export function withTieBreaker(request: SearchRequest): SearchRequest {
  const { sort } = request;
  if (sort.length === 0 || sort.at(-1)?.field === SHARD_DOC_KEY) return request;
  return { ...request, sort: [...sort, ...parseSort(SHARD_DOC_KEY)] };
}
