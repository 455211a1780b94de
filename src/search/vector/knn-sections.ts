import type { JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import type { Task } from '../../runtime/job.ts';
import type { Query } from '../plan/plan.ts';
import type { BoolQuery } from '../queries/bool.ts';
import { parseQuery } from '../queries/parse-query.ts';
import { newNotes, type QueryNotes } from '../queries/query-notes.ts';
import type { SearchRequest } from '../search-request.ts';
import type { RankedHit } from '../sort/ranked-hit.ts';
import { parseElastic } from './knn-query.ts';
import type { NearestQuery } from './nearest-query.ts';

/** A request's `knn` sections and its query each add documents, and their scores add up. */
export function withSections(query: Query | undefined, sections: readonly JsonObject[], notes: QueryNotes): BoolQuery {
  const should: Query[] = sections.map((json) => {
    const members = new Members(json, 'knn', 'x_content_parse_exception');
    const [name, innerHits] = [members.string('_name'), members.object('inner_hits')];
    const nearest = parseElastic(members, (inner) => parseQuery(inner, notes));
    const section = { ...nearest, isSection: true };
    if (name !== undefined) notes.named.set(name, section);
    const path = nearest.field.slice(0, Math.max(nearest.field.lastIndexOf('.'), 0));
    const ofObjects: NearestQuery = { ...nearest, k: undefined, isRadial: true };
    if (innerHits) notes.innerHits.push({ path, query: ofObjects, options: innerHits, notes: newNotes() });
    return section;
  });
  if (query) should.push(query);
  return {
    type: 'bool',
    must: [],
    filter: [],
    should,
    mustNot: [],
    minimumShouldMatch: undefined,
    adjustPureNegative: true,
    boost: 1,
  };
}

/** Searches each section alone, to find how many of its hits each of several indices has. */
export function* withShares(
  request: SearchRequest,
  names: readonly string[],
  search: (query: Query, size: number) => Task<readonly RankedHit[]>,
): Task<SearchRequest> {
  const should: Query[] = [];
  for (const clause of (request.query as BoolQuery).should as NearestQuery[]) {
    const k = clause.k ?? request.from + request.size;
    const hits = clause.isSection ? yield* search({ ...clause, k, boost: 1 } as NearestQuery, k) : undefined;
    const shares = hits && new Map(names.map((name, i) => [name, hits.filter(({ index }) => index === i).length]));
    should.push(shares ? ({ ...clause, shares } as NearestQuery) : clause);
  }
  const query: BoolQuery = { ...(request.query as BoolQuery), should };
  return { ...request, query };
}
