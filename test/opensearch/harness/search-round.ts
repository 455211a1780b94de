import { beforeAll, expect, test } from 'vitest';
import { stringifyJson } from '../../../src/json/stringify.ts';
import { Random } from '../../support/random.ts';
import { Corpus, shapeOfRound } from '../generators/corpus.ts';
import { SERIAL } from '../generators/schema.ts';
import { SEARCH_KINDS, someQuery } from '../generators/searches.ts';
import { randomSort } from '../generators/sorts.ts';
import { member } from './compare.ts';
import { agreeOnPages, agreeOnScroll } from './paging.ts';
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

  test('pages and scrolls', async () => {
    const random = new Random(SEED, round, 'pages');
    let pages = 0;
    for (let i = 0; i < cases / 4; i++) {
      const route = `POST /${corpus.target(random)}/_search`;
      const sort = [
        ...randomSort(random, corpus, { isPaged: true }).filter((key) => !/"(_score|serial)"/.test(stringifyJson(key))),
        SERIAL,
      ];
      const body = { query: someQuery(random, corpus), sort, size: random.pick([1, 7, 90]), _source: false };
      pages += await agreeOnPages(pair, route, body);
      if (i % 3 === 0) await agreeOnScroll(pair, route, body);
    }
    expect(pages).toBeGreaterThan(cases / 8);
  });
}

function hasMatches({ body }: Answer): boolean {
  const search = member(body, 'responses', 0) ?? body;
  return Number(member(search, 'count') ?? member(search, 'hits', 'total', 'value')) > 0;
}
