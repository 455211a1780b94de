import { planNearest } from '../vector/nearest-plan.ts';
import { GEO_QUERIES } from '../geo/geo-queries.ts';
import type { Query } from '../plan/plan.ts';
import { SCRIPT_QUERIES } from '../scripting/script-queries.ts';
import { parseKnnQuery } from '../vector/knn-query.ts';
import { parseVectorQuery } from '../vector/vector-query.ts';
import { boolQuery } from './bool.ts';
import { boostingQuery } from './boosting.ts';
import { constantScoreQuery } from './constant-score.ts';
import { disMaxQuery } from './dis-max.ts';
import { distanceFeatureQuery } from './distance-feature.ts';
import { existsQuery } from './exists.ts';
import { functionScoreQuery } from './function-score.ts';
import { fuzzyQuery } from './fuzzy.ts';
import { idsQuery } from './ids.ts';
import { matchAllQuery } from './match-all.ts';
import { matchBoolPrefixQuery } from './match-bool-prefix.ts';
import { matchNoneQuery } from './match-none.ts';
import { matchPhrasePrefixQuery } from './match-phrase-prefix.ts';
import { matchPhraseQuery } from './match-phrase.ts';
import { matchQuery } from './match.ts';
import { moreLikeThisQuery } from './more-like-this.ts';
import { multiMatchQuery } from './multi-match.ts';
import { nestedQuery } from './nested.ts';
import { prefixQuery } from './prefix.ts';
import { queryStringQuery } from './query-string.ts';
import type { QueryType } from './query-type.ts';
import { rangeQuery } from './range.ts';
import { rankFeatureQuery } from './rank-feature.ts';
import { regexpQuery } from './regexp.ts';
import { simpleQueryStringQuery } from './simple-query-string.ts';
import { termQuery } from './term.ts';
import { termsSetQuery } from './terms-set.ts';
import { termsQuery } from './terms.ts';
import { wildcardQuery } from './wildcard.ts';

export const QUERY_TYPES: Readonly<Record<string, QueryType<Query>>> = {
  bool: boolQuery,
  boosting: boostingQuery,
  constant_score: constantScoreQuery,
  dis_max: disMaxQuery,
  distance_feature: distanceFeatureQuery,
  exists: existsQuery,
  function_score: functionScoreQuery,
  fuzzy: fuzzyQuery,
  ids: idsQuery,
  knn: { parse: parseKnnQuery, plan: planNearest },
  match: matchQuery,
  match_all: matchAllQuery,
  match_bool_prefix: matchBoolPrefixQuery,
  match_none: matchNoneQuery,
  match_phrase: matchPhraseQuery,
  match_phrase_prefix: matchPhrasePrefixQuery,
  more_like_this: moreLikeThisQuery,
  multi_match: multiMatchQuery,
  nested: nestedQuery,
  prefix: prefixQuery,
  query_string: queryStringQuery,
  range: rangeQuery,
  rank_feature: rankFeatureQuery,
  regexp: regexpQuery,
  simple_query_string: simpleQueryStringQuery,
  term: termQuery,
  terms: termsQuery,
  terms_set: termsSetQuery,
  vector: { parse: parseVectorQuery, plan: planNearest },
  wildcard: wildcardQuery,
  ...GEO_QUERIES,
  ...SCRIPT_QUERIES,
};
