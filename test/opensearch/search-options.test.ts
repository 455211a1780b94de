import { beforeAll, describe, expect, test } from 'vitest';
import { Random } from '../support/random.ts';
import { createIndex, ndjson, PREFIX } from './harness/calls.ts';
import { member } from './harness/compare.ts';
import { usePair } from './harness/pair.ts';
import { SEED } from './harness/run.ts';

const [FIRST, SECOND, LISTS] = ['first', 'second', 'lists'].map((name) => `${PREFIX}options-${name}`);
const DOCS = 3000;
const PORTS = Array.from({ length: 60 }, (_, i) => `port ${i}`);
const MAPPINGS = {
  properties: {
    port: { type: 'keyword' },
    berth: { type: 'long' },
    draught: { type: 'double' },
    serial: { type: 'long' },
    rank: { type: 'long' },
    note: { type: 'text' },
    day: { type: 'date' },
  },
};

const pair = usePair();
const search = (body, target = FIRST) => ({ route: `POST /${target}/_search`, body });
const target = (random) => random.pick([FIRST, `${FIRST},${SECOND}`]);
const filter = (random, _name = undefined) =>
  random.pick([
    { match_all: { _name } },
    { range: { berth: { gte: random.int(0, 8), _name } } },
    { terms: { port: random.list(1, 9, () => random.pickSkewed(PORTS)), _name } },
    { bool: { must_not: { term: { port: PORTS[0] } }, _name } },
  ]);
/** No two documents tie. */
const scored = (random, field = 'rank') => ({
  function_score: { query: filter(random), field_value_factor: { field }, boost_mode: 'replace' },
});
const order = (random) =>
  random.sometimes(0.5, [[{ serial: 'desc' }], ['berth', 'serial'], [{ port: 'desc' }, '_score']]);

beforeAll(async () => {
  const random = new Random(SEED, 'calls at ports');
  const ranks = random.shuffled(Array.from({ length: 2 * DOCS }, (_, i) => i + 1));
  for (const [i, index] of [FIRST, SECOND].entries()) {
    await pair.succeed(createIndex(index, MAPPINGS));
    for (let first = i * DOCS; first < (i + 1) * DOCS; first += DOCS / 2) {
      const lines = random.list(DOCS / 2, DOCS / 2, (n) => [
        { index: { _id: first + n } },
        {
          port: random.maybe(0.9, () => random.pickSkewed(PORTS)),
          berth: random.sometimes(0.9, [1, 1, 1, 1, 2, 3, 5, 8, 2n ** 60n, 2n ** 60n + 1n]),
          draught: random.int(0, 400) / 8,
          serial: first + n,
          rank: ranks[first + n],
        },
      ]);
      await pair.succeed({ route: `POST /${index}/_bulk?refresh`, body: ndjson(lines.flat()) });
    }
  }
  await pair.succeed(createIndex(LISTS));
  const body = {
    to: [{ port: PORTS.slice(3, 6) }, { port: PORTS[9] }],
    berths: [2, 3],
    none: null,
  };
  await pair.succeed({ route: `PUT /${LISTS}/_doc/1`, body });
});

const KINDS = {
  collapse: (random) => ({
    query: scored(random),
    sort: order(random),
    from: random.sometimes(0.3, [2, 30]),
    size: random.sometimes(0.5, [0, 3, 70]),
    post_filter: random.maybe(0.2, () => filter(random)),
    aggs: random.sometimes(0.2, [{ all: { sum: { field: 'serial' } } }]),
    _source: false,
    collapse: {
      field: random.pick(['port', 'berth', 'draught']),
      inner_hits: random.list(0, 2, (i) => ({
        name: `list${i}`,
        size: random.sometimes(0.5, [0, 1]),
        from: random.sometimes(0.2, [1]),
        sort: order(random),
        version: random.sometimes(0.2, [true]),
        collapse: random.sometimes(0.3, [{ field: 'draught' }]),
      })),
    },
  }),
  rescore: (random) => ({
    query: scored(random),
    from: random.sometimes(0.3, [4]),
    size: random.sometimes(0.5, [0, 3, 30]),
    rescore: random.list(1, 2, () => ({
      window_size: random.sometimes(0.8, [1, 5, 50]),
      query: {
        rescore_query: scored(random, 'serial'),
        query_weight: random.sometimes(0.5, [0.3, 2]),
        rescore_query_weight: random.sometimes(0.5, [0.7, 3]),
        score_mode: random.sometimes(0.7, ['total', 'multiply', 'avg', 'max', 'min']),
      },
    })),
  }),
  'named queries': (random) => ({
    query: { bool: { should: [filter(random, 'a'), filter(random, 'b')], filter: filter(random, 'c'), _name: 'all' } },
    post_filter: random.maybe(0.3, () => filter(random, 'after')),
    sort: 'serial',
  }),
  terminate_after: (random) => ({
    query: scored(random),
    terminate_after: random.pick([1, 17, 1500, 2100, 9000]),
    track_total_hits: random.sometimes(0.5, [true]),
    aggs: random.sometimes(0.4, [{ all: { sum: { field: 'serial' } } }]),
    size: 3,
  }),
  indices_boost: (random) => ({
    query: { constant_score: { filter: filter(random), boost: 2 } },
    sort: ['_score', 'serial'],
    indices_boost: random.shuffled([{ [SECOND]: 3 }, { [`${PREFIX}options-*`]: 0.5 }]).slice(random.int(0, 1)),
  }),
  'terms lookup': (random) => {
    const [field, path] = random.pick([
      ['port', 'to.port'],
      ['berth', 'berths'],
      ['port', 'none'],
      ['port', 'absent'],
    ]);
    return {
      query: { terms: { [field]: { index: LISTS, id: random.pick(['1', '1', '1', '2']), path } } },
      sort: 'serial',
      size: 2,
    };
  },
};

test.each(Object.keys(KINDS))('%s', async (kind) => {
  const random = new Random(SEED, kind);
  const answers = await pair.agreeOnAll(random.list(40, 40, () => search(KINDS[kind](random), target(random))));
  expect(answers.filter(({ body }) => member(body, 'hits', 'hits', 0)).length).toBeGreaterThan(8);
});

test('an alias stands for its index in queries on _index and in indices_boost', async () => {
  const alias = `${PREFIX}options-alias`;
  await pair.succeed({ route: `PUT /${SECOND}/_alias/${alias}` });
  for (const filter of [{ term: { _index: alias } }, { wildcard: { _index: '*-alias' } }]) {
    const body = { query: { constant_score: { filter } }, indices_boost: [{ [alias]: 3 }], size: 1 };
    await pair.succeed(search(body, `${FIRST},${SECOND}`));
  }
});

test('a count stops at terminate_after', () =>
  pair.succeed({ route: `POST /${FIRST}/_count?terminate_after=5`, body: { query: { terms: { berth: [2, 3] } } } }));

test('named queries show their scores', () => {
  const query = {
    dis_max: { queries: [{ match_all: { boost: 2, _name: 'a' } }, { exists: { field: 'port', _name: 'b' } }] },
  };
  return pair.succeed({
    route: `POST /${FIRST}/_search?include_named_queries_score=true`,
    body: { query, sort: 'serial' },
  });
});

describe('refuses', () => {
  const rescore = (more) => ({ rescore: { query: { rescore_query: { match_all: {} } }, ...more } });
  const scroll = (body) => ({ route: `POST /${FIRST}/_search?scroll=1m`, body });
  const lookUp = (lookup) => search({ query: { terms: { port: lookup } } });
  test.each([
    search({ collapse: { fields: 'port' } }),
    search({ collapse: { field: 'port', inner_hits: { name: 'x', sise: 1 } } }),
    search({ ...rescore({}), sort: 'serial' }),
    search(rescore({ window_size: 10_001 })),
    search({ rescore: { window_size: 3 } }),
    scroll(rescore({})),
    scroll({ slice: { id: 2, max: 2 } }),
    scroll({ slice: { id: 0, max: 1 } }),
    scroll({ slice: { id: 0, max: 1025 } }),
    scroll({ slice: { id: 0, max: 2, field: 'absent' } }),
    search({ indices_boost: [{ [`${PREFIX}absent`]: 2 }] }),
    search({ indices_boost: [{ [FIRST]: 'much' }] }),
    lookUp({ index: `${PREFIX}absent`, id: '1', path: 'to' }),
    lookUp({ index: LISTS, id: '1' }),
    lookUp({ index: LISTS, path: 'to' }),
  ])('$route $body', async (call) => {
    expect((await pair.agree(call)).status).toBeGreaterThanOrEqual(400);
  });
});
