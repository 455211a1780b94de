import type { Query } from '../plan/plan.ts';
import { boolQuery } from './bool.ts';
import { constantScoreQuery } from './constant-score.ts';
import { disMaxQuery } from './dis-max.ts';
import { existsQuery } from './exists.ts';
import { idsQuery } from './ids.ts';
import { matchAllQuery } from './match-all.ts';
import { matchNoneQuery } from './match-none.ts';
import { matchPhraseQuery } from './match-phrase.ts';
import { matchQuery } from './match.ts';
import { multiMatchQuery } from './multi-match.ts';
import type { QueryType } from './query-type.ts';
import { rangeQuery } from './range.ts';
import { termQuery } from './term.ts';
import { termsQuery } from './terms.ts';
import { vectorQuery } from './vector.ts';

export const QUERY_TYPES: Readonly<Record<string, QueryType<Query>>> = {
  bool: boolQuery,
  constant_score: constantScoreQuery,
  dis_max: disMaxQuery,
  exists: existsQuery,
  ids: idsQuery,
  match: matchQuery,
  match_all: matchAllQuery,
  match_none: matchNoneQuery,
  match_phrase: matchPhraseQuery,
  multi_match: multiMatchQuery,
  range: rangeQuery,
  term: termQuery,
  terms: termsQuery,
  vector: vectorQuery,
};
