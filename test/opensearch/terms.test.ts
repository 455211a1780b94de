import { beforeAll, describe, expect, test } from 'vitest';
import { Random } from '../support/random.ts';
import { createIndex, ndjson, PREFIX, type Call } from './harness/calls.ts';
import { firstDifference } from './harness/compare.ts';
import { usePair } from './harness/pair.ts';
import { SEED } from './harness/run.ts';

const index = `${PREFIX}terms`;
const random = new Random(`${SEED} terms`);
const DAY = 86_400_000;
const WORDS = ['', 'a', 'ab', 'abc', 'b', 'ba', 'c|d', 'é', '日本', '😀', 'Z'];

const FIELDS = {
  k: ['keyword', () => random.pick(WORDS)],
  wide: ['keyword', () => `w${random.int(0, 150)}`],
  n: ['long', () => random.pick([-7, -1, 0, 1, 2, 3, 40, 2 ** 33, 2n ** 53n + 1n, -(2n ** 62n) - 3n])],
  u: ['unsigned_long', () => random.pick([0, 7, 2n ** 63n + 1n, 2n ** 64n - 1n])],
  i: ['integer', () => random.int(-5, 20)],
  d: ['double', () => random.int(-8, 8) / 4],
  t: ['date', () => Date.UTC(2021, 2, 20) + random.int(0, 60) * (DAY / 4)],
  b: ['boolean', () => random.pick([true, false])],
  ip: ['ip', () => random.pick(['10.0.0.1', '10.0.0.20', '9.9.9.9', '::1', '2001:db8::7'])],
  g: ['geo_point', () => `${random.int(-80, 80) + 0.3},${random.int(-170, 170) + 0.3}`],
  x: ['text', () => random.list(1, 4, () => random.pick(['red', 'green', 'blue', 'fox', 'owl'])).join(' ')],
};
const properties = {
  ...Object.fromEntries(Object.entries(FIELDS).map(([name, [type]]) => [name, { type }])),
  x: { type: 'text', fielddata: true },
  id: { type: 'integer' },
};
const document = (id) => ({
  id,
  ...Object.fromEntries(Object.entries(FIELDS).map(([name, [, value]]) => [name, random.list(0, 2, value)])),
});

const search = (a, query = { match_all: {} }, target = index): Call => ({
  route: `POST /${target}/_search?typed_keys`,
  body: { size: 0, query, aggs: { a } },
});
const maybe = (value) => random.pick([undefined, value]);
const someQuery = () => random.pick([undefined, { range: { i: { gte: random.int(-5, 20) } } }, { term: { k: 'ab' } }]);
const INNER = { most: { max: { field: 'i' } }, kinds: { terms: { field: 'b' } } };
const IF_ANY = (field, then) => `doc['${field}'].size() == 0 ? null : ${then}`;

const NUMBER_SOURCES = [
  { field: 'i', script: '_value / 2' },
  { field: 'i', script: { source: '_value * params.by', params: { by: 3 } }, missing: 4 },
  { script: 'doc.i' },
  { script: IF_ANY('d', 'doc.d.value + 1'), missing: 9 },
  { script: '[doc.id.value % 3, 1, 1]', value_type: 'long' },
  { script: 'doc.b', value_type: 'boolean' },
  { field: 'i', format: '000.0' },
  { field: 'd', format: '#,##0.# m' },
  { field: 'none', script: '1', missing: 2, value_type: 'long' },
];
const TERM_SOURCES = [
  ...NUMBER_SOURCES,
  ...['k', 'wide', 'n', 'u', 'i', 'd', 't', 'b', 'ip', 'x', 'none'].map((field) => ({ field })),
  { field: 'u', format: '0,000' },
  { field: 'k', missing: 'ab' },
  { field: 'x', missing: 'none' },
  { field: 'k', script: '_value.toUpperCase() + "!"', missing: '?' },
  { field: 'x', script: '_value.length()' },
  { field: 'i', value_type: 'string' },
  { script: 'doc.t', value_type: 'date', format: 'yyyy-MM-dd HH' },
  { script: 'params._source.id % 4' },
];

const SOURCES = [
  ...NUMBER_SOURCES.flatMap((source) => [
    { stats: source },
    { histogram: { ...source, interval: 4, min_doc_count: 1 } },
    { range: { ...source, ranges: [{ to: 2 }, { from: 1 }] } },
  ]),
  ...TERM_SOURCES.flatMap((source) => [{ value_count: source }, { terms: source }]),
  { date_histogram: { script: 'doc.t', calendar_interval: 'week', time_zone: 'Europe/Paris' } },
  { date_histogram: { field: 't', script: '_value + 86400000L', fixed_interval: '3d' } },
  { filter: { exists: { field: 'i' } }, aggs: { s: { max: { script: 'doc.i.value' } } } },
  { terms: { field: 'k' }, aggs: { s: { max: { script: 'doc.k.value.length()' } } } },
  { terms: { field: '_id', size: 3 } },
].map((aggregation) => search(aggregation));

const FILTERS = [
  ...['k', 'wide', 'n', 'u', 'd', 't', 'ip', 'x'].flatMap((field) =>
    [0, 2].map((partition) => ({ field, include: { partition, num_partitions: 3 } })),
  ),
  ...[{ field: 'k' }, { field: 'k', missing: 'aa' }, { script: 'doc.k' }].flatMap((source) =>
    [
      { include: 'a.*' },
      { exclude: '.' },
      { include: '[a-c].*', exclude: '.*b' },
      { include: ['a', 'aa', 'é', 'no'], exclude: ['a'] },
      { include: { partition: 1, num_partitions: 2 } },
    ].map((filter) => ({ ...source, ...filter })),
  ),
  { field: 'n', include: ['9007199254740993', 40, 9007199254740992] },
  { field: 'i', exclude: [1, 2], format: '0' },
  { field: 'ip', exclude: ['::1'] },
].flatMap((options) =>
  [0, 1].map((least) => search({ terms: { ...options, size: 200, min_doc_count: least } }, someQuery())),
);

const ORDERS = ['f', 'f.doc_count', 'f>s.min', 'f>g>m', 'f>s[max]', 'p.50', 'p[99.9]'].flatMap((path) =>
  ['asc', 'desc'].map((direction) => {
    const g = { filter: { range: { d: { gt: 0 } } }, aggs: { m: { min: { field: 'id' } } } };
    const f = { filter: { term: { b: true } }, aggs: { s: { stats: { field: 'i' } }, g } };
    const p = { percentiles: { script: 'doc.k.size()', percents: [50, 99.9] } };
    return search({
      terms: { field: 'k', size: 5, order: { [path]: direction } },
      aggs: path[0] === 'p' ? { p } : { f },
    });
  }),
);

function multiTerms(): Call {
  const terms = random.list(2, 3, () => random.pick([...TERM_SOURCES, { field: 'k', exclude: 'a.*' }]));
  const order = maybe(random.pick([{ _key: 'desc' }, { _count: 'asc' }, [{ most: 'desc' }, { _key: 'asc' }]]));
  const options = { terms, order, size: random.int(1, 12), shard_size: 100_000, min_doc_count: random.pick([0, 1, 1]) };
  return search({ multi_terms: options, aggs: INNER }, someQuery());
}

function rareTerms(): Call {
  // OpenSearch counts a number that a document has twice as two documents.
  const words = TERM_SOURCES.filter(({ field }) => ['k', 'wide', 'ip', 'x', 'none'].includes(field));
  const rare_terms = {
    ...random.pick([...words, { field: 'id', include: [3, 4] }, { field: 'd' }]),
    max_doc_count: random.int(1, 30),
  };
  return search({ rare_terms, aggs: maybe(INNER) }, someQuery());
}

function compositeSource() {
  const zone = maybe(random.pick(['Europe/Paris', '-03:30']));
  const dates = { field: 't', time_zone: zone, offset: maybe('+6h'), format: maybe('strict_date_time') };
  const bounds = maybe({ top_left: '60,-100', bottom_right: '-20,90' });
  const [type, options] = random.pick([
    ...['k', 'wide', 'n', 'u', 'd', 't', 'b', 'ip', 'x'].map((field) => ['terms', { field }]),
    ['terms', { script: 'doc.k' }],
    ['terms', { field: 'i', script: '_value % 3 + 5' }],
    ['histogram', { field: random.pick(['i', 'd']), interval: random.pick([0.5, 3]) }],
    ['histogram', { field: 't', interval: DAY }],
    ['date_histogram', { ...dates, calendar_interval: random.pick(['day', 'week']) }],
    ['date_histogram', { ...dates, fixed_interval: '36h' }],
    ['geotile_grid', { field: 'g', precision: random.pick([1, 3, 29]), bounds }],
  ]);
  const missing = maybe({ missing_bucket: true, missing_order: maybe(random.pick(['first', 'last'])) });
  return { [type]: { ...options, ...missing, order: maybe('desc') } };
}

const sources = (...list) => list.map((source, i) => ({ [`s${i}`]: source }));
const paged = (source, more) => ({ composite: { sources: sources(source), ...more } });
const K = { terms: { field: 'k' } };
const REFUSALS = [
  { sum: { script: '1 +' } },
  { sum: { script: 'doc.i.value' } },
  { sum: { script: '1', value_type: 'string' } },
  { sum: { field: 'b', format: '0' } },
  ...[
    { value_type: 'long' },
    { value_type: 'word' },
    { include: '(' },
    { include: 'a'.repeat(1001) },
    { include: 'a', exclude: ['b'] },
    { include: { partition: 2, num_partitions: 2 } },
    { include: { partition: 0 } },
    { include: { partition: 0, num_partitions: 2 }, exclude: 'a' },
  ].map((options) => ({ terms: { field: 'k', ...options } })),
  { multi_terms: { terms: [{ field: 'k' }] } },
  { multi_terms: { terms: [{ field: 'k' }, { field: 'g' }] } },
  { multi_terms: { terms: [{ field: 'k' }, { field: 'n', include: [1] }] } },
  ...[{ max_doc_count: 101 }, { max_doc_count: 0 }, { precision: 0 }].map((options) => ({
    rare_terms: { field: 'k', ...options },
  })),
  { significant_terms: { field: 'k', size: 0 } },
  { significant_terms: { field: 'k', gnd: { include_negatives: true } } },
  { significant_terms: { field: 'k', chi_square: {}, background_filter: { term: { i: 1 } } } },
  { composite: {} },
  { composite: { sources: [] } },
  { composite: { sources: [{ a: K }, { a: K }] } },
  ...[{ s0: 1 }, { s0: null }, { other: 'a' }, {}].map((after) => paged(K, { after })),
  paged(K, { size: 100_000 }),
  paged({ terms: { field: 'k', missing: 'a' } }),
  paged({ terms: { field: 'k', missing_order: 'last' } }),
  paged({ terms: { field: 'n' } }, { after: { s0: 'x' } }),
  paged({ range: { field: 'n' } }),
  paged({ geotile_grid: { field: 'n' } }),
  paged({ geotile_grid: { field: 'g' } }, { after: { s0: '1/2' } }),
  paged({ date_histogram: { field: 't', calendar_interval: 'day', format: 'yyyy' } }, { after: { s0: 'now' } }),
  { ...K, aggs: { inner: paged(K) } },
].map((aggregation) => search(aggregation));

describe('aggregations of terms', () => {
  const pair = usePair();

  beforeAll(async () => {
    await pair.succeed(createIndex(index, { properties }));
    for (const first of [0, 100, 200]) {
      const lines = Array.from({ length: 100 }, (_, i) => [{ index: { _id: `${first + i}` } }, document(first + i)]);
      await pair.succeed({ route: `POST /${index}/_bulk?refresh`, body: ndjson(lines.flat()) });
    }
  });

  test('take scripts, types and formats', () => pair.agreeOnAll(SOURCES));
  test('include and exclude', () => pair.agreeOnAll(FILTERS));
  test('are ordered by paths', () => pair.agreeOnAll(ORDERS));
  test('multi_terms', () => pair.agreeOnAll(Array.from({ length: 40 }, multiTerms)));
  test('rare_terms', () => pair.agreeOnAll(Array.from({ length: 30 }, rareTerms)));
  test('refuse bad input', () => pair.agreeOnAll(REFUSALS));

  test('composite', async () => {
    const pages: Call[] = [];
    for (let round = 0; round < 35; round++) {
      const composite = { sources: sources(...random.list(1, 3, compositeSource)), size: random.int(1, 25) };
      const [aggs, query] = [maybe(INNER), someQuery()];
      for (let page = 0, after; page < 3 && (after || page === 0); page++) {
        pages.push(search({ composite: { ...composite, after }, aggs }, query));
        after = (await pair.reference.send(pages.at(-1))).body.aggregations?.['composite#a'].after_key;
      }
    }
    await pair.agreeOnAll(pages);
  });

  test('significant_terms', async () => {
    // OpenSearch leaves equal scores in no order, and logarithms differ in their last digits.
    const settled = ({ status, body }) => {
      const [[name, { buckets, ...rest }]] = Object.entries(body.aggregations);
      const scored = buckets.map((bucket) => ({ ...bucket, score: Number(bucket.score.toFixed(9)) }));
      const inOrder = scored
        .filter(({ score }) => score > 0)
        .sort((a, b) => b.score - a.score || (a.key < b.key ? -1 : 1));
      return { status, body: { name, ...rest, buckets: inOrder } };
    };
    const script = 'params._subset_freq * 1.0 / (params._superset_freq + params._subset_size + params._superset_size)';
    for (let round = 0; round < 35; round++) {
      const background_filter = maybe({ range: { id: { lt: 170 } } });
      const table = { background_is_superset: !background_filter };
      const heuristic = random.pick([
        {},
        { percentage: {} },
        { gnd: table },
        { chi_square: { ...table, include_negatives: maybe(true) } },
        { mutual_information: { ...table, include_negatives: maybe(true) } },
        { script_heuristic: { script } },
      ]);
      const source = random.pick([
        ...['k', 'wide', 'n', 't', 'ip', 'x', 'none'].map((field) => ({ field })),
        { field: 'k', exclude: 'a.*' },
      ]);
      const options = { ...source, ...heuristic, background_filter, size: 200, min_doc_count: maybe(1) };
      const call = search(
        { significant_terms: options, aggs: maybe(INNER) },
        { range: { i: { gte: random.int(5, 20) } } },
      );
      const [expected, actual] = await Promise.all([pair.reference.send(call), pair.subject.send(call)]);
      expect(firstDifference(settled(expected), settled(actual)), JSON.stringify(call.body)).toBeUndefined();
    }
  });
});
