import { test } from 'vitest';
import { Random } from '../support/random.ts';
import { createIndex, PREFIX } from './harness/calls.ts';
import { usePair } from './harness/pair.ts';
import { SEED } from './harness/run.ts';

const pair = usePair();
const INDEX = `${PREFIX}filter-path`;
const KEYS = ['a', 'b', 'ab', 'a.b'];
const PARTS = ['a', 'b', 'ab', 'a\\.b', 'a*', '*b', '*', '**'];

function randomValue(random, depth) {
  if (depth === 0 || random.chance(0.25)) return random.pick([1, 'text', null, true]);
  if (random.chance(0.3)) return random.list(0, 3, () => randomValue(random, depth - 1));
  return Object.fromEntries(random.list(0, 4, () => [random.pick(KEYS), randomValue(random, depth - 1)]));
}

function randomPattern(random) {
  const parts = random.list(1, 3, () => random.pick(PARTS));
  return random.pick(['', '', '-']) + [random.pick(['_source', '_s*e', '**']), ...parts].join('.');
}

test('filter_path keeps the same parts of a reply', async () => {
  const random = new Random(SEED, 'filter_path');
  await pair.succeed(createIndex(INDEX, { enabled: false }));
  for (let id = 0; id < 20; id++) {
    const route = `/${INDEX}/_doc/${id}`;
    const filters = random.list(15, 15, () => random.list(1, 3, () => randomPattern(random)).join(','));
    await pair.agreeOnAll([
      { route: `PUT ${route}?filter_path=result,_id`, body: { a: randomValue(random, 4), b: randomValue(random, 3) } },
      ...filters.map((filter) => ({ route: `GET ${route}?filter_path=${encodeURIComponent(filter)}` })),
    ]);
  }
  await pair.agreeOnAll([
    { route: `GET /${INDEX}/_doc/0?filter_path=` },
    { route: `GET /${INDEX}/_doc/absent?filter_path=found` },
    { route: `GET /${PREFIX}absent/_doc/0?filter_path=found` },
    { route: `GET /_cat/count/${PREFIX}absent*?format=json&filter_path=count` },
    { route: `POST /${INDEX}/_search?filter_path=hits.hits._id&pretty`, body: { query: { match_none: {} } } },
  ]);
});
