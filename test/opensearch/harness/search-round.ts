import { beforeAll, expect, test } from 'vitest';
import { Random } from '../../support/random.ts';
import { Corpus, shapeOfRound } from '../generators/corpus.ts';
import { SEARCH_KINDS } from '../generators/searches.ts';
import { member } from './compare.ts';
import type { Pair } from './pair.ts';
import { SEED } from './run.ts';
import type { Answer } from './side.ts';

/** Declares the tests of one round: it loads a corpus into both servers and sends `cases` searches of each kind. */
export function searchRound(pair: Pair, round: number, cases: number): void {
  const corpus = new Corpus(new Random(SEED, round, 'schema'), shapeOfRound(round));

  beforeAll(async () => {
    for (const call of corpus.loadingCalls(new Random(SEED, round, 'documents'))) await pair.succeed(call);
  });

  test('mappings', () => pair.succeed({ route: `GET /${corpus.indices.join()}/_mapping` }));

  test.each(Object.keys(SEARCH_KINDS))('%s', async (kind) => {
    const random = new Random(SEED, round, kind);
    const answers = await pair.agreeOnAll(Array.from({ length: cases }, () => SEARCH_KINDS[kind](random, corpus)));
    // Agreement on errors and on empty pages would prove little.
    expect(answers.filter(({ status }) => status === 200).length).toBeGreaterThan(cases * 0.9);
    expect(answers.filter(hasMatches).length).toBeGreaterThan(cases * 0.1);
  });
}

function hasMatches({ body }: Answer): boolean {
  return Number(member(body, 'count') ?? member(body, 'hits', 'total', 'value')) > 0;
}
