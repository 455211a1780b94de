import type { JsonOutputObject } from '../../../src/json/value.ts';
import type { Random } from '../../support/random.ts';
import { bool, boosting, constantScore, disMax, functionScore } from './compound-queries.ts';
import type { Corpus } from './corpus.ts';
import { randomBoost, type QueryKind } from './query-kind.ts';
import { exists, fuzzy, ids, prefix, range, regexp, term, terms, termsSet, wildcard } from './term-queries.ts';
import {
  match,
  matchBoolPrefix,
  matchPhrase,
  matchPhrasePrefix,
  multiMatch,
  queryString,
  simpleQueryString,
} from './text-queries.ts';

type Row = [name: string, weight: number, kind: QueryKind];

const LEAVES: Row[] = [
  ['match', 10, match],
  ['match_phrase', 4, matchPhrase],
  ['multi_match', 5, multiMatch],
  ['match_phrase_prefix', 2, matchPhrasePrefix],
  ['match_bool_prefix', 2, matchBoolPrefix],
  ['query_string', 5, queryString],
  ['simple_query_string', 4, simpleQueryString],
  ['prefix', 2, prefix],
  ['wildcard', 2, wildcard],
  ['regexp', 3, regexp],
  ['fuzzy', 2, fuzzy],
  ['terms_set', 1, termsSet],
  ['term', 6, term],
  ['terms', 3, terms],
  ['range', 9, range],
  ['exists', 3, exists],
  ['ids', 1, ids],
  ['match_all', 1, (random) => ({ boost: randomBoost(random) })],
  ['match_none', 1, () => ({})],
];

const COMPOUNDS: Row[] = [
  ['bool', 6, bool],
  ['constant_score', 1, constantScore],
  ['dis_max', 1, disMax],
  ['boosting', 1, boosting],
  ['function_score', 2, functionScore],
];

/** A query in which compounds nest at most `depth` deep. */
export function randomQuery(random: Random, corpus: Corpus, depth: number): JsonOutputObject {
  const rows = depth === 0 ? LEAVES : COMPOUNDS;
  const [name, , kind] = random.pick(rows.flatMap((row) => Array<Row>(row[1]).fill(row)));
  return { [name]: kind(random, corpus, () => randomQuery(random, corpus, random.int(0, depth - 1))) };
}
