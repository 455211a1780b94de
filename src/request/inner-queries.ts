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
