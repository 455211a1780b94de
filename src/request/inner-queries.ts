import { inTurn } from '../common/in-turn.ts';
import { entriesIn, isJsonObject, type Json, type JsonOutput } from '../json/value.ts';

/** The members of compound queries that hold queries, for those who rewrite a query without parsing it. */
export const INNER_QUERIES: ReadonlyMap<string, readonly string[]> = new Map([
  ['bool', ['must', 'filter', 'should', 'must_not']],
  ['constant_score', ['filter']],
  ['boosting', ['positive', 'negative']],
  ['dis_max', ['queries']],
  ['function_score', ['query', 'filter']],
  ['script_score', ['query']],
  ['nested', ['query']],
]);

/** What a search has in common with those that are run for it first. */
export const TARGET_PARAMS = ['routing', 'preference', 'ignore_unavailable', 'expand_wildcards', 'allow_no_indices'];

type Rewrite = (json: Json, name: string) => Promise<JsonOutput>;

/** Aggregations, with the queries of their filters rewritten. */
export function rewriteFilters(aggregations: Json, rewrite: (query: Json) => Promise<JsonOutput>): Promise<JsonOutput> {
  const ofFilters: Rewrite = async (json, name) => {
    if (name !== 'filters') return json;
    return Array.isArray(json) ? inTurn(json, rewrite) : eachMember(json, rewrite);
  };
  return eachMember(aggregations, (aggregation) =>
    eachMember(aggregation, async (json, name) => {
      if (name === 'aggs' || name === 'aggregations') return rewriteFilters(json, rewrite);
      if (name === 'filters' || name === 'adjacency_matrix') return eachMember(json, ofFilters);
      return name === 'filter' ? rewrite(json) : json;
    }),
  );
}

async function eachMember(json: Json, rewrite: Rewrite): Promise<JsonOutput> {
  if (!isJsonObject(json)) return json;
  return new Map(await inTurn(entriesIn(json), async ([name, value]) => [name, await rewrite(value, name)] as const));
}
