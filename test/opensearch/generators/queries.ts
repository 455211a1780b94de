import type { JsonOutputObject } from '../../../src/json/value.ts';
import type { Random } from '../../support/random.ts';
import { bool, constantScore, disMax } from './compound-queries.ts';
import type { Corpus } from './corpus.ts';
import { randomBoost, type QueryKind } from './query-kind.ts';
import { exists, ids, range, term, terms } from './term-queries.ts';
import { match, matchPhrase, multiMatch } from './text-queries.ts';

type Row = [name: string, weight: number, kind: QueryKind];

const LEAVES: Row[] = [
  ['match', 10, match],
  ['match_phrase', 4, matchPhrase],
  ['multi_match', 5, multiMatch],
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
];

/** A query in which compounds nest at most `depth` deep. */
export function randomQuery(random: Random, corpus: Corpus, depth: number): JsonOutputObject {
  const rows = depth === 0 ? LEAVES : COMPOUNDS;
  const [name, , kind] = random.pick(rows.flatMap((row) => Array<Row>(row[1]).fill(row)));
  return { [name]: kind(random, corpus, () => randomQuery(random, corpus, random.int(0, depth - 1))) };
}
