import { beforeAll, describe, expect, test } from 'vitest';
import { Random } from '../support/random.ts';
import { createIndex, ndjson, PREFIX } from './harness/calls.ts';
import { usePair } from './harness/pair.ts';
import { SEED } from './harness/run.ts';

const WORDS = ['tar', 'rope', 'keel', 'mast', 'sail'];
const HOUR = 3_600_000;
const START = Date.UTC(2021, 2, 13);
const DOCS = 1200;
const NESTED = { '': ['decks', 'crew', 'decks.cabins'], decks: ['decks.cabins'] };
const PARENTS = { decks: [''], crew: [''], 'decks.cabins': ['', 'decks'] };

const point = (random) => ({ lat: random.int(-899, 899) / 10.01, lon: random.int(-1799, 1799) / 10.01 });
const address = (random) => random.pick([`10.0.${random.int(0, 3)}.${random.int(0, 255)}`, `::${random.int(1, 99)}`]);
const span = (low, length) => ({ gte: low, lte: low + length });

/** Each field's type, the most values that a document has, and a value. */
const FIELDS = {
  word: ['keyword', 1, (random) => random.pick(WORDS)],
  n: ['long', 3, (random) => random.int(-20, 60)],
  price: ['double', 1, (random) => random.int(-40, 240) / 4],
  at: ['date', 1, (random, n = random.int(0, DOCS)) => START + Math.round(1.0095 ** (2 * n)) * 40],
  nanos: ['date_nanos', 2, (random) => new Date(START + random.int(0, 900) * HOUR).toISOString().replace('Z', '17Z')],
  big: ['unsigned_long', 1, (random) => random.int(0, 60)],
  ip: ['ip', 2, address],
  place: ['geo_point', 2, point],
  sizes: ['integer_range', 2, (random) => span(random.int(-20, 60), random.int(0, 30))],
  shares: ['float_range', 1, (random) => span(random.int(-80, 240) / 4, random.int(0, 60) / 4)],
  stays: ['date_range', 2, (random) => span(START + random.int(0, 900) * HOUR, random.int(0, 300) * HOUR)],
};
const mapped = (more = {}) => ({
  ...Object.fromEntries(Object.entries(FIELDS).map(([name, [type]]) => [name, { type }])),
  ...more,
});
const nested = (more = {}) => ({ type: 'nested', properties: mapped(more) });
const MAPPINGS = {
  properties: mapped({ serial: { type: 'long' }, decks: nested({ cabins: nested() }), crew: nested() }),
};

const values = (random, n) =>
  Object.fromEntries(
    Object.entries(FIELDS).map(([name, [, most, value]]) => [
      name,
      random.list(Number(random.chance(0.6)), most, () => value(random, n)),
    ]),
  );
const ship = (random, n) => ({
  ...values(random, n),
  serial: n,
  decks: random.list(0, 2, () => ({ ...values(random, n), cabins: random.list(0, 2, () => values(random, n)) })),
  crew: random.list(0, 1, () => values(random, n)),
});

const inside = (path, name) => (path ? `${path}.${name}` : name);

function query(random, path) {
  const inner = random.sometimes(0.15, NESTED[path] ?? [undefined]);
  if (inner) return { nested: { path: inner, query: query(random, inner) } };
  return random.pick([
    { term: { [inside(path, 'word')]: random.pick([...WORDS, 'none']) } },
    { range: { [inside(path, 'n')]: { lt: random.int(-20, 60) } } },
    { range: { [inside(path, 'at')]: { lt: FIELDS.at[2](random) } } },
    { bool: { must_not: { exists: { field: inside(path, 'price') } } } },
    { match_all: {} },
  ]);
}

/** One of some fields, or now and then one that is not mapped, with a stand-in at times. */
function source(random, path, ...names) {
  const name = random.pick(names);
  return {
    field: random.chance(0.05) ? 'unmapped' : inside(path, name),
    missing: FIELDS[name][0].endsWith('range') ? undefined : random.maybe(0.2, () => standIn(random, name)),
  };
}

function standIn(random, name) {
  const value = FIELDS[name][2](random);
  return name === 'place' ? `${value.lat},${value.lon}` : value;
}

function ranges(random, end) {
  const cuts = random.list(2, 4, end).sort((a, b) => (a < b ? -1 : 1));
  const list = random.chance(0.5)
    ? cuts.map((from, i) => ({ from, to: cuts[i + 1] }))
    : random.list(1, 3, () => ({ from: random.maybe(0.7, end), to: random.maybe(0.7, end) }));
  const keyed = random.sometimes(0.3, [true]);
  return { keyed, ranges: random.shuffled(list).map((range, i) => ({ ...range, key: keyed && `r${i}` })) };
}

/** OpenSearch searches the ranges of distances as if they were sorted, and miscounts if they are not. */
function inOrder({ ranges: list, keyed }) {
  return { keyed, ranges: list.toSorted((a, b) => (a.from ?? 0) - (b.from ?? 0) || (a.to ?? 1e9) - (b.to ?? 1e9)) };
}

const named = (random, path) =>
  Object.fromEntries(
    random
      .shuffled(WORDS)
      .slice(2)
      .map((name) => [name, query(random, path)]),
  );
const zone = (random) => random.sometimes(0.5, ['America/New_York', '+05:30', 'Europe/London']);
const grid = (random, path, precisions) => ({
  ...source(random, path, 'place'),
  precision: random.sometimes(0.9, precisions),
  size: random.int(1, 4),
  shard_size: 9999,
  bounds: random.sometimes(0.3, [
    { top: 50, bottom: -20, left: 100, right: -30 },
    { top_left: '80,-90', bottom_right: '0,9' },
  ]),
});

const KINDS = {
  filter: query,
  filters: (random, path) => ({
    filters: random.chance(0.5) ? named(random, path) : random.list(1, 3, () => query(random, path)),
    other_bucket: random.sometimes(0.4, [true, false]),
    other_bucket_key: random.sometimes(0.3, ['rest']),
  }),
  adjacency_matrix: (random, path) => ({
    filters: named(random, path),
    separator: random.sometimes(0.3, ['~']),
    show_only_intersecting: random.sometimes(0.3, [true]),
  }),
  missing: (random, path) => source(random, path, ...Object.keys(FIELDS)),
  range: (random, path) => ({
    ...source(random, path, 'n', 'price'),
    ...ranges(random, () => random.int(-50, 130) / 2),
    format: random.sometimes(0.2, ['0.00']),
    script: random.sometimes(0.1, ['_value * 2']),
  }),
  date_range: (random, path) => ({
    ...source(random, path, 'at', 'nanos'),
    ...ranges(random, () => `2021-0${random.int(3, 4)}-1${random.int(0, 9)}${random.pick(['', '||+5h', '||/M'])}`),
    time_zone: zone(random),
  }),
  ip_range: (random, path) => ({
    ...source(random, path, 'ip'),
    ...random.pick([ranges(random, () => address(random)), { ranges: [{ mask: '10.0.1.0/25' }, { mask: '::/0' }] }]),
  }),
  geo_distance: (random, path) => ({
    ...source(random, path, 'place'),
    ...inOrder(ranges(random, () => random.int(0, 9000))),
    origin: point(random),
    unit: random.pick(['km', 'mi']),
    distance_type: random.sometimes(0.3, ['plane']),
  }),
  geohash_grid: (random, path) => grid(random, path, [1, 2, 6, 7, 12, '3000km', '150km', '20m']),
  geotile_grid: (random, path) => grid(random, path, [0, 2, 15, 16, 29]),
  auto_date_histogram: (random, path) => ({
    ...source(random, path, 'at'),
    buckets: random.sometimes(0.8, [1, 2, 3, 5]),
    minimum_interval: random.sometimes(0.2, ['minute', 'hour', 'day', 'month']),
    time_zone: zone(random),
    format: random.sometimes(0.2, ['yyyy-MM-dd HH:mm']),
  }),
  histogram: (random, path) => ({
    ...source(random, path, 'sizes', 'shares', 'big'),
    interval: random.pick([12.5, 30]),
    offset: random.sometimes(0.3, [3]),
    hard_bounds: random.sometimes(0.3, [{ min: 0, max: 40 }]),
  }),
  date_histogram: (random, path) => ({
    ...source(random, path, 'stays', 'nanos'),
    calendar_interval: random.pick(['week', 'month']),
    time_zone: zone(random),
    hard_bounds: random.sometimes(0.3, [{ min: '2021-03-20', max: '2021-04-10' }]),
  }),
  terms: (random, path) => ({ field: inside(path, 'word'), size: 3, shard_size: 99 }),
};

function tree(random, path, depth) {
  if (depth === 0) return { [random.pick(['sum', 'max'])]: { field: inside(path, 'n') } };
  const [down, up] = [
    random.sometimes(0.2, NESTED[path] ?? [undefined]),
    random.sometimes(0.3, PARENTS[path] ?? [undefined]),
  ];
  const aggs = (at) => ({ inner: tree(random, at, random.int(0, depth - 1)) });
  if (down) return { nested: { path: down }, aggs: { inner: tree(random, down, depth) } };
  if (up !== undefined) return { reverse_nested: { path: up || undefined }, aggs: aggs(up) };
  const type = random.pick(Object.keys(KINDS));
  // Under other buckets, OpenSearch may give the cells of a matrix each other's sub-aggregations.
  const chance = type === 'adjacency_matrix' && depth < 3 ? 0 : 0.85;
  return { [type]: KINDS[type](random, path), aggs: random.maybe(chance, () => aggs(path)) };
}

const GOOD = [
  {
    terms: { field: 'word', order: { 'f>s': 'desc' } },
    aggs: { f: { filter: { range: { n: { gt: 9 } } }, aggs: { s: { sum: { field: 'n' } } } } },
  },
  { terms: { field: 'word', order: { d: 'asc' } }, aggs: { d: { nested: { path: 'decks' } } } },
  {
    range: { field: 'n', ranges: [{ to: -99 }, { from: 58 }] },
    aggs: { t: { terms: { field: 'word', min_doc_count: 0 } } },
  },
  { range: { field: 'big', ranges: [{ to: 5.5 }, { from: '6', to: null }] }, meta: { colour: 'red' } },
  { range: { script: "doc['serial'].value % 7", ranges: [{ to: 3 }, { from: 3 }] } },
  { missing: { script: "if (doc['serial'].value % 3 == 0) return null; return 1" } },
  {
    nested: { path: 'decks.cabins' },
    aggs: {
      a: {
        auto_date_histogram: { field: 'decks.cabins.at', missing: START, buckets: 200 },
        aggs: { back: { reverse_nested: {} } },
      },
    },
  },
  { nested: { path: 'unmapped' }, aggs: { back: { reverse_nested: {} } } },
  { auto_date_histogram: { script: "doc['serial'].value * 1000000" } },
  {
    date_histogram: { field: 'nanos', fixed_interval: '1d', offset: '-3h', time_zone: 'America/New_York', keyed: true },
  },
];

const BAD = [
  { filter: {} },
  { filter: { range: { n: { gt: 'many' } } } },
  { filters: { filters: {} } },
  { filters: { filters: [{ match_all: {} }], colour: 'red' } },
  { adjacency_matrix: { filters: Object.fromEntries(Array.from({ length: 101 }, (_, i) => [i, { match_all: {} }])) } },
  { missing: {} },
  { global: { colour: 'red' } },
  { nested: {} },
  { sampler: { colour: 'red' } },
  { sampler: { shard_size: 0 }, aggs: { s: { sum: { field: 'n' } } } },
  { reverse_nested: {} },
  { range: { field: 'n' } },
  { range: { field: 'word', ranges: [{ to: 1 }] } },
  { range: { field: 'n', ranges: [{ to: 'many' }] } },
  { range: { field: 'n', ranges: [{ up_to: 1 }] } },
  { date_range: { field: 'at', ranges: [{ to: 'soon' }] } },
  { ip_range: { field: 'ip', ranges: [{ mask: '10.0.0.1' }] } },
  { ip_range: { field: 'word', ranges: [{ to: '::1' }] } },
  { geo_distance: { field: 'place', ranges: [{ to: 1 }] } },
  { geo_distance: { field: 'n', origin: '1,1', ranges: [{ to: 1 }] } },
  { geohash_grid: { field: 'place', precision: '1mm' } },
  { geohash_grid: { field: 'place', precision: 0 } },
  { geotile_grid: { field: 'place', precision: 30 } },
  { geotile_grid: { field: 'place', size: 0 } },
  { auto_date_histogram: { field: 'at', buckets: 0 } },
  { auto_date_histogram: { field: 'at', buckets: 3000 } },
  { auto_date_histogram: { field: 'at', minimum_interval: 'week' } },
  { date_histogram: { field: 'sizes', calendar_interval: 'day' } },
  { diversified_sampler: { field: 'n' }, aggs: { s: { sum: { field: 'n' } } } },
];

describe('bucket aggregations', () => {
  const pair = usePair();
  const index = `${PREFIX}buckets`;
  const search = (body, target = index) => ({ route: `POST /${target}/_search?typed_keys&size=0`, body });

  beforeAll(async () => {
    const random = new Random(SEED, 'buckets');
    const bulk = (lines) => pair.succeed({ route: `POST /${index}/_bulk?refresh`, body: ndjson(lines.flat()) });
    await pair.succeed(createIndex(index, MAPPINGS));
    await pair.succeed(createIndex(`${index}-bare`));
    await pair.succeed({ route: `POST /${index}-bare/_doc/1?refresh`, body: { other: 1 } });
    await pair.succeed({ route: `PUT /${index}/_alias/${PREFIX}tarred`, body: { filter: { term: { word: 'tar' } } } });
    for (const first of [0, DOCS / 2])
      await bulk(random.list(DOCS / 2, DOCS / 2, (i) => [{ index: { _id: first + i } }, ship(random, first + i)]));
    await bulk(random.list(40, 40, (i) => [{ delete: { _id: 29 * i } }]));
  });

  test('nest in each other', async () => {
    const random = new Random(SEED, 'bucket trees');
    const calls = random.list(250, 250, () => {
      const a = tree(random, '', 3);
      const aggs = { a: random.chance(0.1) ? { global: {}, aggs: { a } } : a };
      const first = random.int(0, DOCS);
      const some = { range: { serial: { gte: first, lte: first + random.pick([0, 5, 100, DOCS]) } } };
      // OpenSearch adds an empty `meta` where it has rewritten a filter.
      return { ...search({ query: some, aggs }, random.sometimes(0.15, [`${PREFIX}tarred`])), ignore: ['meta'] };
    });
    const answers = await pair.agreeOnAll(calls);
    expect(answers.filter(({ status }) => status === 200).length).toBeGreaterThan(220);
  });

  test('sample the best matches', async () => {
    const random = new Random(SEED, 'samples');
    const calls = random.list(30, 30, () => {
      const shard_size = random.sometimes(0.8, [1, 7, 5000]);
      // OpenSearch lumps the documents without a value with those of the first term, or of 0.
      const diverse = {
        field: random.pick(['word', 'big']),
        missing: 99,
        max_docs_per_value: random.sometimes(0.6, [2, 30]),
      };
      const sample = {
        ...random.pick([{ sampler: { shard_size } }, { diversified_sampler: { shard_size, ...diverse } }]),
        aggs: { serials: { sum: { field: 'serial' } }, inner: tree(random, '', 1) },
      };
      const a = random.chance(0.5) ? sample : { filters: { filters: named(random, '') }, aggs: { sample } };
      const scored = {
        script_score: { query: { match_all: {} }, script: { source: "doc['serial'].value * 7 % 100" } },
      };
      return { ...search({ query: scored, aggs: { a } }), ignore: ['meta'] };
    });
    await pair.agreeOnAll(calls);
  });

  test('take their rarer options, also where an index lacks the fields', async () => {
    const all = GOOD.map((a) => search({ aggs: { a } }));
    const plain = GOOD.filter((a) => !/script|order/.test(JSON.stringify(a)));
    for (const call of [...all, ...plain.map((a) => search({ aggs: { a } }, `${index}*`))]) await pair.succeed(call);
  });

  test('count a document as many times as its _doc_count says', async () => {
    const summaries = `${PREFIX}summaries`;
    const random = new Random(SEED, 'summaries');
    const summary = (n) => [
      { index: { _id: n } },
      { ...values(random), _doc_count: random.sometimes(0.7, [2, 9, 40]) },
    ];
    await pair.succeed(createIndex(summaries, MAPPINGS));
    await pair.succeed({
      route: `POST /${summaries}/_bulk?refresh`,
      body: ndjson(random.list(50, 50, summary).flat()),
    });
    const more = [{ global: {} }, { composite: { sources: [{ word: { terms: { field: 'word' } } }] } }];
    const all = [...more, ...Object.entries(KINDS).map(([type, make]) => ({ [type]: make(random, '') }))];
    const inTerms = all.slice(2).map((a) => ({ terms: { field: 'word' }, aggs: { a } }));
    await pair.agreeOnAll(
      [...all, ...inTerms].map((a) => ({ ...search({ aggs: { a } }, summaries), ignore: ['meta'] })),
    );
  });

  test('refuse bad input', async () => {
    const answers = await pair.agreeOnAll(BAD.map((a) => search({ aggs: { a } })));
    expect(answers.map(({ status }) => status)).toEqual(BAD.map(() => 400));
  });
});
