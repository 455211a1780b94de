import { beforeAll, describe, expect, test } from 'vitest';
import { Random } from '../support/random.ts';
import { createIndex, ndjson, PREFIX } from './harness/calls.ts';
import { member } from './harness/compare.ts';
import { usePair } from './harness/pair.ts';
import { SEED } from './harness/run.ts';

const WORDS = ['tar', 'rope', 'keel', 'mast', 'sail', 'oar', 'helm'];
const SHIPS = 900;
const TEXT = { type: 'text' };
const fieldsOf = (more = {}) => ({ word: { type: 'keyword' }, n: { type: 'long' }, note: TEXT, ...more });
const MAPPINGS = {
  properties: fieldsOf({
    serial: { type: 'long' },
    copied: TEXT,
    decks: {
      type: 'nested',
      properties: fieldsOf({
        note: { ...TEXT, copy_to: 'copied' },
        count: { type: 'alias', path: 'decks.n' },
        cabins: { type: 'nested', include_in_root: true, properties: fieldsOf() },
      }),
    },
    crew: { type: 'nested', include_in_parent: true, properties: fieldsOf() },
  }),
};
const CHILDREN = { '': ['decks', 'crew', 'decks.cabins'], decks: ['decks.cabins'] };

const values = (random) => ({
  word: random.sometimes(0.9, WORDS),
  n: random.int(1, 1000),
  note: random.list(0, 4, () => random.pick(WORDS)).join(' '),
});
const some = (random, make) => random.pick([() => undefined, make, () => [], () => random.list(1, 5, make)])();
const ship = (random, serial) => ({
  decks: some(random, () => ({
    cabins: some(random, () => values(random)),
    ...values(random),
  })),
  serial,
  crew: some(random, () => values(random)),
  ...values(random),
});

function leafQuery(random, path) {
  const field = (name) => (path ? `${path}.${name}` : name);
  const _name = random.sometimes(0.3, [`q${random.int(0, 1e6)}`]);
  return random.pick([
    { term: { [field('word')]: { value: random.pick(WORDS), _name } } },
    { match: { [field('note')]: { query: `${random.pick(WORDS)} ${random.pick(WORDS)}`, _name } } },
    { range: { [field(path === 'decks' ? 'count' : 'n')]: { lt: random.int(0, 900), _name } } },
    {
      match: {
        [path ? field('note') : random.pick(['copied', 'crew.note', 'decks.cabins.note'])]: random.pick(WORDS),
      },
    },
    { match_all: {} },
    { exists: { field: field('word') } },
  ]);
}

function query(random, path, depth, withInnerHits) {
  if (depth > 0 && CHILDREN[path] && random.chance(0.6)) {
    const inner = random.pick(CHILDREN[path]);
    const inner_hits = random.maybe(withInnerHits ? 0.6 : 0, () => ({
      name: `hits${random.int(0, 1e6)}`,
      from: random.sometimes(0.2, [1]),
      size: random.sometimes(0.4, [0, 1, 20]),
      sort: random.sometimes(0.4, [{ [`${inner}.n`]: 'desc' }, { [`${inner}.word`]: 'asc' }]),
      _source: random.sometimes(0.3, [false, [`${inner}.word`], { excludes: ['*.note'] }]),
      docvalue_fields: random.sometimes(0.2, [[`${inner}.n`]]),
    }));
    const score_mode = random.sometimes(0.8, ['avg', 'sum', 'max', 'min', 'none']);
    const boost = random.sometimes(0.2, [3]);
    return {
      nested: { path: inner, score_mode, boost, inner_hits, query: query(random, inner, depth - 1, !!inner_hits) },
    };
  }
  if (depth === 0 || random.chance(0.3)) return leafQuery(random, path);
  const clauses = (shown) => random.list(0, 2, () => query(random, path, depth - 1, shown));
  return { bool: { must: clauses(withInnerHits), should: clauses(withInnerHits), must_not: clauses(false).slice(1) } };
}

describe.each(['as loaded', 'changed'])('nested objects, %s', (state) => {
  const pair = usePair();
  const index = `${PREFIX}nested`;

  beforeAll(async () => {
    const random = new Random(SEED, 'ships');
    const bulk = (lines) => pair.succeed({ route: `POST /${index}/_bulk?refresh`, body: ndjson(lines.flat()) });
    const put = (serial) => [{ index: { _id: serial } }, ship(random, serial)];
    await pair.succeed(createIndex(index, MAPPINGS));
    for (const first of [0, SHIPS]) await bulk(random.list(SHIPS, SHIPS, (i) => put(first + i)));
    if (state === 'as loaded') return;
    await bulk(random.list(400, 400, (i) => (i % 3 ? put(random.int(0, 300)) : [{ delete: { _id: 301 + i } }])));
    await pair.succeed({ route: `POST /${index}/_forcemerge?max_num_segments=1` });
    await bulk(random.list(50, 50, () => put(random.int(0, 30))));
  });

  test('mapping and count', async () => {
    await pair.succeed({ route: `GET /${index}/_mapping` });
    await pair.succeed({ route: `GET /${index}/_count` });
    await pair.succeed({ route: `GET /${index}/_doc/7` });
    await pair.succeed({ route: `GET /_cat/indices/${index}?h=docs.count` });
  });

  test('searches', async () => {
    const random = new Random(SEED, 'nested searches', state);
    // Deleted documents leave the two engines' statistics at different times.
    const ignore = state === 'changed' ? ['_score', 'max_score', 'inner_hits'] : [];
    const calls = random.list(100, 100, () => ({
      route: `POST /${index}/_search`,
      body: {
        query: query(random, '', 3, true),
        sort: 'serial',
        track_scores: true,
        size: 5,
        aggs: { n: { sum: { field: 'n' } } },
      },
      ignore,
    }));
    const answers = await pair.agreeOnAll(calls);
    expect(answers.filter(({ body }) => member(body, 'hits', 'hits', 0, 'inner_hits')).length).toBeGreaterThan(20);
  });
});

describe('mappings of nested objects, aliases and sources', () => {
  const pair = usePair();
  let made = 0;
  const NESTED = { type: 'nested' };
  const LONG = { type: 'long' };
  const alias = (path) => ({ type: 'alias', path });
  const put = (body) => ({ route: 'PUT /_doc/1?refresh', body });
  const update = (body) => ({ route: 'PUT /_mapping', body });
  const search = (body) => ({ route: 'POST /_search', body });
  const nested = (path, more = {}) => search({ query: { nested: { path, query: { match_all: {} }, ...more } } });
  const template = (body) => [{ only: body }];

  test.each([
    [
      { properties: { a: NESTED } },
      update({ properties: { a: { type: 'object' } } }),
      put({ a: 3 }),
      put({ a: [null, [{ x: 1 }], { y: 'z' }] }),
      nested('a', { inner_hits: { _source: false } }),
    ],
    [
      { properties: { a: { type: 'object' } } },
      update({ properties: { a: NESTED } }),
      nested('a'),
      nested('b'),
      nested('b', { ignore_unmapped: true, inner_hits: {} }),
    ],
    [
      { properties: { a: NESTED } },
      nested('a', { score_mode: 'most' }),
      nested(undefined),
      nested('a', { inner_hits: { size: 101 } }),
      nested('a', { inner_hits: { sise: 1 } }),
    ],
    [{ properties: { a: NESTED } }, put({ a: Array.from({ length: 10_001 }, () => ({})) })],
    [{ properties: { a: { ...NESTED, properties: { x: LONG } }, y: { ...LONG, copy_to: 'a.x' } } }],
    [{ properties: { a: { ...NESTED, properties: { x: LONG } }, y: alias('a.x') } }],
    [{ properties: { y: alias('absent') } }],
    [{ properties: { y: { type: 'alias' } } }],
    [{ properties: { x: LONG, y: alias('x'), z: alias('y') } }],
    [
      { properties: { x: LONG, w: LONG, y: alias('x') } },
      put({ y: 1 }),
      put({ x: 2, w: 5 }),
      search({ query: { term: { y: 2 } }, sort: 'y', docvalue_fields: ['y*'], aggs: { y: { max: { field: 'y' } } } }),
      update({ properties: { y: alias('w') } }),
      search({ query: { exists: { field: 'y' } }, sort: 'y' }),
      update({ properties: { y: LONG } }),
    ],
    [
      { dynamic_templates: template({ match_mapping_type: 'object', mapping: NESTED }) },
      put({ a: [{ b: { c: 1 } }, { d: 2 }] }),
      nested('a.b', { inner_hits: {} }),
    ],
    [
      { dynamic_templates: template({ match_pattern: 'regex', match: '^n_\\d+$', mapping: { type: 'short' } }) },
      put({ n_1: 1, n_x: 2 }),
    ],
    [{ dynamic_templates: template({ match_pattern: 'regex', match: '(', mapping: LONG }) }],
    [
      { dynamic: 'strict_allow_templates', dynamic_templates: template({ match: 'n*', mapping: LONG }) },
      put({ n: 1 }),
      put({ m: 1 }),
    ],
    [
      { dynamic: 'false_allow_templates', dynamic_templates: template({ match: 'n*', mapping: LONG }) },
      put({ n: 1, m: { k: 1 } }),
    ],
    [
      { _source: { enabled: false } },
      put({ n: 1 }),
      search({}),
      { route: 'GET /_doc/1' },
      update({ _source: { enabled: true } }),
    ],
    [
      { _source: { includes: ['a*'], excludes: ['*.secret'] } },
      put({ a: { b: 1, secret: 2 }, c: 3 }),
      search({ query: { term: { 'a.secret': 2 } } }),
      { route: 'GET /_doc/1' },
    ],
    [
      { properties: { 'a.b': NESTED } },
      put({ a: [{ b: [{}, {}] }, { b: {} }] }),
      nested('a.b', { inner_hits: { _source: false } }),
    ],
    [{ _routing: { required: true } }, put({ n: 1 })],
  ])('%j', async (mappings, ...steps) => {
    const index = `${PREFIX}shape-${made++}`;
    const { status } = await pair.agree(createIndex(index, mappings));
    expect(status).toBe(steps.length > 0 ? 200 : 400);
    for (const { route, body } of [...steps, { route: 'GET /_mapping' }])
      await pair.agree({ route: route.replace('/', `/${index}/`), body });
  });
});
