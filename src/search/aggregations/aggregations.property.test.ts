import { describe, expect, test } from 'vitest';
import { asRemote, buildIndex, searchIn } from '../../../test/support/index-fixture.ts';
import { plainAggregations } from '../../../test/support/plain-aggregations.ts';
import {
  essentials,
  FIELDS,
  NAMES,
  randomDoc,
  randomMetric,
  randomTree,
  searchInParts,
} from '../../../test/support/random-aggregations.ts';
import { Random } from '../../../test/support/random.ts';
import { stringifyJson } from '../../json/stringify.ts';

const QUERIES = [
  [{ match_all: {} }, () => true],
  [{ range: { serial: { gte: 1000, lt: 6000 } } }, ({ serial }) => serial >= 1000 && serial < 6000],
  [{ term: { tag: 'b' } }, ({ tag }) => tag.includes('b')],
  [{ term: { word: 'w7' } }, ({ word }) => word.includes('w7')],
];

describe.each([
  ['without deletions', false],
  ['with deletions', true],
])('random trees %s', (label, hasDeletions) => {
  const source = new Random('documents', label);
  const docs = Array.from({ length: 7000 }, (_, id) => randomDoc(source, id));
  const isDeleted = (id) => hasDeletions && id > 2100 && id % 7 === 0;
  const live = docs.filter((_, id) => !isDeleted(id));
  const index = buildIndex({
    properties: Object.fromEntries(NAMES.map((name) => [name, { type: FIELDS[name].type }])),
    // The smallest segments are too small for dense layouts and listed bins.
    segments: [docs.slice(0, 4500), docs.slice(4500, 6970), docs.slice(6970, 6998), docs.slice(6998)],
    isDeleted,
  });

  test.each([
    ['on one thread', async (body) => (await searchIn(index, body, { maxBuckets: 1e6 })).aggregations],
    ['on a remote store', async (body) => (await searchIn(asRemote(index), body, { maxBuckets: 1e6 })).aggregations],
    ['merged from three parts', (body) => searchInParts(index, body, 3)],
  ])('equal a plain loop %s', async (way, run) => {
    for (let round = 0; round < 30; round++) {
      const random = new Random(label, way, round);
      const aggs = { a: randomTree(random, random.pick([1, 2, 2, 3]), hasDeletions), b: randomMetric(random) };
      const [query, matches] = random.pickSkewed(QUERIES);
      const body = { size: 0, query, aggs };
      const expected = plainAggregations(aggs, live.filter(matches), docs);
      expect(essentials(await run(body)), stringifyJson(body)).toEqual(expected);
    }
  });
});
