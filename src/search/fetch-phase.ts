import type { Task } from '../runtime/job.ts';
import { groupColumnOf, groupOf } from './collapse/groups.ts';
import type { Collapse } from './collapse/parse-collapse.ts';
import { docValueFieldsPart } from './fetch/docvalue-fields.ts';
import { Fetcher, type FetchOrder } from './fetch/fetch.ts';
import type { FetchContext, HitPart } from './fetch/hit-part.ts';
import { addInnerHits, annotationParts } from './inner-hits/annotate.ts';
import { renderInnerHits } from './inner-hits/inner-hits.ts';
import { findHits, type Found, type SearchHost } from './query-phase.ts';
import type { SearchRequest } from './search-request.ts';
import type { SearchableIndex } from './searchable-index.ts';

export function fetchOrderOf(
  request: SearchRequest,
  { own }: Found,
  indices: readonly SearchableIndex[],
  host: SearchHost,
): FetchOrder {
  const { shape, query, trackScores, annotations, collapse } = request;
  const { sortFields, plannerOptions } = own;
  const order = {
    shape,
    query,
    trackScores,
    isRescored: request.rescores.length > 0,
    indices,
    sortFields,
    plannerOptions,
    job: host.job,
  };
  if (!annotations && !collapse) return order;
  return {
    ...order,
    *otherParts(context) {
      const parts = annotations ? yield* annotationParts(annotations, request, context) : [];
      return collapse ? [...parts, yield* groupPart(collapse, request, context, indices, host)] : parts;
    },
  };
}

/** Shows the group that a collapsed hit stands for: its key, and each list of its hits by a search of its own. */
function* groupPart(
  { field, innerHits }: Collapse,
  request: SearchRequest,
  context: FetchContext,
  indices: readonly SearchableIndex[],
  host: SearchHost,
): Task<HitPart> {
  const column = groupColumnOf(context.index.schema, field);
  const bound = docValueFieldsPart.bind([{ pattern: field, format: undefined }], context);
  const addKey = typeof bound === 'function' ? bound : yield* bound;
  return function* (hit) {
    if (!hit.fields.has(field)) yield* addKey(hit);
    const key = yield* host.job.once(() => groupOf(hit.segment, column, hit.doc));
    for (const { name = field, collapseBy, ignoreUnmapped: _, ...list } of innerHits) {
      const inner: SearchRequest = {
        ...request,
        ...list,
        groups: [...request.groups, { field, keys: [key], isExcluding: false }],
        collapse: collapseBy === undefined ? undefined : { field: collapseBy, innerHits: [] },
        minScore: undefined,
        after: undefined,
        aggregations: [],
        countUpTo: Infinity,
      };
      const found = yield* findHits(inner, indices, host);
      const fetched = yield* new Fetcher(fetchOrderOf(inner, found, indices, host)).fetch(found.hits.slice(list.from));
      addInnerHits(hit, name, renderInnerHits(list, found.total, found.maxScore, fetched, request.totalAsInteger));
    }
  };
}
