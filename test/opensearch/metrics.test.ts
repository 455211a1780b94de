import { beforeAll, expect, test } from 'vitest';
import { Random } from '../support/random.ts';
import { createIndex, ndjson, PREFIX } from './harness/calls.ts';
import { member } from './harness/compare.ts';
import { usePair } from './harness/pair.ts';
import { SEED } from './harness/run.ts';

const pair = usePair();
const [INDEX, BARE] = [`${PREFIX}metrics`, `${PREFIX}metrics-bare`];
const WORDS = 'ship sea keel storm anchor rope'.split(' ');

// OpenSearch's t-digest is exact only on fewer values than a third of its compression.
// Doubles are quarters, so that their sums are exact too.
const FIELDS = {
  size: ['integer', (random) => random.int(0, 300)],
  price: ['double', (random) => random.int(-400, 400) / 4],
  wide: ['long', (random) => 2n ** 62n + BigInt(random.int(0, 9))],
  huge: ['unsigned_long', (random) => random.pick([2n ** 64n - 1n, 2n ** 63n, 0])],
  day: ['date', (random) => 1.6e12 + random.int(0, 20) * 864e5],
  open: ['boolean', (random) => random.chance(0.5)],
  tag: ['keyword', (random) => random.pick(WORDS)],
  host: ['ip', (random) => `10.0.0.${random.int(1, 9)}`],
  place: ['geo_point', (random) => [random.int(-179, 179), random.int(-80, 80)]],
};

function search(aggs, rest = {}, target = INDEX) {
  return { route: `POST /${target}/_search?typed_keys`, body: { size: 0, aggs, ...rest } };
}

beforeAll(async () => {
  const random = new Random(SEED, 'metrics');
  const properties = {
    ...Object.fromEntries(Object.entries(FIELDS).map(([name, [type]]) => [name, { type }])),
    serial: { type: 'integer' },
    span: { type: 'integer_range' },
    notes: { type: 'text' },
    crew: { type: 'nested', properties: { age: { type: 'integer' }, role: { type: 'text' } } },
  };
  await pair.succeed(createIndex(INDEX, { properties }));
  await pair.succeed(createIndex(BARE, { properties: { serial: { type: 'integer' } } }));
  await pair.succeed({ route: `PUT /${BARE}/_doc/bare?refresh`, body: { serial: 100 } });
  for (const first of [0, 14, 22]) {
    const lines = random.list(first === 0 ? 14 : 8, first === 0 ? 14 : 8, (i) => [
      { index: { _id: `${first + i}` } },
      {
        ...Object.fromEntries(
          Object.entries(FIELDS).map(([name, [, make]]) => [name, random.list(0, 2, () => make(random))]),
        ),
        serial: first + i,
        span: { gte: 0, lte: random.int(1, 5) },
        notes: random.list(1, 6, () => random.pick(WORDS)).join(' '),
        crew: random.list(0, 3, (n) => ({ age: 3 * (first + i) + n, role: random.pick(WORDS) })),
      },
    ]);
    await pair.succeed({ route: `POST /${INDEX}/_bulk?refresh`, body: ndjson(lines.flat()) });
  }
});

function sourceOf(random, names) {
  const field = random.pick(names);
  if (random.chance(0.05)) return { field: 'unmapped' };
  if (random.chance(0.1)) return { script: "doc['serial'].value % 7" };
  return {
    field,
    missing: random.maybe(field === 'size' || field === 'price' ? 0.3 : 0, () => FIELDS[field][1](random)),
  };
}

function percentileOptions(random) {
  const hdr = random.maybe(0.3, () => ({ number_of_significant_value_digits: random.sometimes(0.7, [1, 2, 4]) }));
  return {
    ...sourceOf(random, hdr ? ['size'] : ['size', 'price', 'day', 'open', 'huge']),
    hdr,
    tdigest: hdr ? undefined : { compression: 500 },
    keyed: random.sometimes(0.3, [false]),
  };
}

/** OpenSearch repeats a member for a key that is given twice. */
function keysOf(random, edges, make) {
  return [...new Set(random.list(1, 4, () => random.pick([...edges, make(), make()])))];
}

const METRICS = {
  cardinality: (random) => ({
    ...sourceOf(random, [...Object.keys(FIELDS), 'span', '_index']),
    precision_threshold: random.sometimes(0.3, [1000, 50_000]),
  }),
  value_count: (random) => sourceOf(random, [...Object.keys(FIELDS), 'span', '_index']),
  percentiles: (random) => ({
    ...percentileOptions(random),
    percents: random.maybe(0.7, () => keysOf(random, [0, 50, 100], () => random.int(0, 999) / 10)),
  }),
  percentile_ranks: (random) => ({
    ...percentileOptions(random),
    values: keysOf(random, [0, 1], () => random.int(0, 300)),
  }),
  median_absolute_deviation: (random) => sourceOf(random, ['size', 'price']),
  weighted_avg: (random) => ({
    value: sourceOf(random, ['size', 'price']),
    weight: random.pick([{ field: 'serial' }, { script: '2' }, { field: 'unmapped', missing: 3 }]),
    format: random.sometimes(0.2, ['0.00']),
  }),
  geo_bounds: (random) => ({
    field: 'place',
    wrap_longitude: random.sometimes(0.3, [false]),
    missing: random.sometimes(0.2, ['85,-179.5']),
  }),
  top_hits: (random) => ({
    from: random.sometimes(0.3, [1, 4]),
    size: random.sometimes(0.5, [1, 7]),
    sort: [
      ...random.list(0, 2, () => ({ [random.pick(['size', 'tag', 'wide', 'day'])]: random.pick(['asc', 'desc']) })),
      'serial',
    ],
    _source: random.pick([false, ['serial', 'tag']]),
  }),
};

const PARENTS = [
  undefined,
  { terms: { field: 'tag' } },
  { terms: { field: 'wide', size: 3 } },
  { histogram: { field: 'size', interval: 40, extended_bounds: { min: 0, max: 400 } } },
];

test('random metrics, alone and in buckets', async () => {
  const random = new Random(SEED, 'metric requests');
  const calls = random.list(200, 200, () => {
    const [type, parent] = [random.pick(Object.keys(METRICS)), random.pick(PARENTS)];
    const aggs = { metric: { [type]: METRICS[type](random), meta: random.sometimes(0.2, [{ by: 'test' }]) } };
    const query = random.sometimes(0.4, [{ match: { notes: 'keel' } }, { term: { serial: 3 } }, { match_none: {} }]);
    const target = type === 'top_hits' || random.chance(0.7) ? INDEX : `${INDEX},${BARE}`;
    return search(parent ? { parent: { ...parent, aggs } } : aggs, { query }, target);
  });
  const answers = await pair.agreeOnAll(calls);
  expect(answers.filter(({ status }) => status === 200).length).toBeGreaterThan(180);
});

test('centroids and matrices, which may differ by rounding', async () => {
  const fields = ['size', 'price', 'serial', 'unmapped'];
  const metrics = [
    ...[undefined, '10,20'].map((missing) => ({ geo_centroid: { field: 'place', missing } })),
    ...[undefined, 'min', 'max', 'sum', 'median'].map((mode) => ({ matrix_stats: { fields, mode } })),
    { matrix_stats: { fields, missing: { size: 7, price: -1 } } },
  ];
  const roughly = (json) =>
    JSON.parse(JSON.stringify(json), (_, value) => (typeof value === 'number' ? expect.closeTo(value, 7) : value));
  for (const metric of metrics) {
    const call = search({ metric });
    const [expected, actual] = await Promise.all([pair.reference.send(call), pair.subject.send(call)]);
    expect(expected.status).toBe(200);
    expect(member(actual.body, 'aggregations')).toEqual(roughly(member(expected.body, 'aggregations')));
  }
});

test('buckets in the order of a metric', async () => {
  const orders = [
    ['metric', { cardinality: { field: 'size' } }],
    ['metric.50', { percentiles: { field: 'price', percents: [50] } }],
    ['metric[99.9]', { percentiles: { field: 'size', percents: [99.9], hdr: {} } }],
    ['metric.100', { percentile_ranks: { field: 'size', values: [100] } }],
    ['metric', { median_absolute_deviation: { field: 'price' } }],
    ['metric.value', { weighted_avg: { value: { field: 'price' }, weight: { field: 'serial' } } }],
  ];
  for (const [path, metric] of orders)
    await pair.succeed(search({ tags: { terms: { field: 'tag', order: { [path]: 'desc' } }, aggs: { metric } } }));
});

test('top hits with scores and with every part of a hit', async () => {
  const query = { match: { notes: { query: 'ship storm', _name: 'words' } } };
  const inCrew = { nested: { path: 'crew', query: { match: { 'crew.role': { query: 'sea rope', _name: 'role' } } } } };
  const byText = (order) => ({ _script: { type: 'string', order, script: "'n' + doc['serial'].value % 11" } });
  const parts = {
    version: true,
    seq_no_primary_term: true,
    docvalue_fields: ['day'],
    fields: ['tag'],
    script_fields: { twice: { script: "2 * doc['serial'].value" } },
    highlight: { fields: { notes: {} } },
  };
  const perTag = (top_hits) => ({ tags: { terms: { field: 'tag' }, aggs: { top: { top_hits } } } });
  const ofCrew = (top_hits) => ({ crew: { nested: { path: 'crew' }, aggs: { top: { top_hits } } } });
  const calls = [
    ...[
      {},
      parts,
      { from: 50 },
      { stored_fields: '_none_' },
      { sort: ['_score', { serial: 'desc' }] },
      { sort: 'serial', track_scores: true },
      { sort: [byText('asc'), 'serial'] },
      { sort: [byText('desc'), 'serial'] },
      { sort: { 'crew.age': { order: 'desc', nested: { path: 'crew' } } } },
    ].map((options) => search(perTag(options), { query })),
    search(perTag({}), { query, rescore: { window_size: 30, query: { rescore_query: { term: { open: true } } } } }),
    search(perTag({ _source: false }), { query: { nested: { ...inCrew.nested, inner_hits: {} } } }),
    // The script would fail on the documents that the filter leaves out.
    search({
      priced: {
        filter: { exists: { field: 'price' } },
        aggs: perTag({ sort: [{ _script: { type: 'number', order: 'desc', script: 'doc.price.value' } }, 'serial'] }),
      },
    }),
    search(ofCrew({ size: 5 }), { query }),
    search(ofCrew({ sort: { 'crew.age': 'desc' }, _source: 'crew.role', size: 9 }), { query: inCrew }),
    { ...search(perTag({ sort: 'serial' })), route: `POST /${INDEX}/_search?rest_total_hits_as_int` },
    search({ top: { top_hits: { sort: { serial: 'desc' } } } }, {}, `${INDEX},${BARE}`),
  ];
  expect((await pair.agreeOnAll(calls)).map(({ status }) => status)).toEqual(calls.map(() => 200));
});

test('figures of unsigned longs and of NaN, and bad requests', async () => {
  const metrics = [
    ...['min', 'max', 'stats'].flatMap((type) =>
      [
        { field: 'huge' },
        { field: 'unmapped', value_type: 'unsigned_long', missing: 5, format: '0.00' },
        { script: 'doc.serial.value / (double) doc.serial.value' },
      ].map((source) => ({ [type]: source })),
    ),
    ...['percentiles', 'median_absolute_deviation', 'geo_bounds', 'geo_centroid'].flatMap((type) =>
      ['tag', 'notes', 'span'].map((field) => ({ [type]: { field } })),
    ),
    ...[
      { percents: [] },
      { percents: [101] },
      { percents: ['x'] },
      { compression: 5 },
      { tdigest: { compression: -1 } },
      { tdigest: {}, hdr: {} },
      { hdr: { number_of_significant_value_digits: 6 } },
    ].map((options) => ({ percentiles: { field: 'size', ...options } })),
    { percentile_ranks: { field: 'size' } },
    ...[{}, { fields: ['size'], mode: 'x' }, { fields: ['size'], script: '1' }].map((matrix_stats) => ({
      matrix_stats,
    })),
    { median_absolute_deviation: { field: 'day' } },
    { median_absolute_deviation: { field: 'size', compression: 0 } },
    ...[{ precision_threshold: -1 }, { execution_hint: 'x' }, { format: '0' }, { field: 'notes' }].map((options) => ({
      cardinality: { field: 'tag', ...options },
    })),
    ...[undefined, {}, { field: 'tag' }, { field: 'size', script: '1' }].map((weight) => ({
      weighted_avg: { value: { field: 'size' }, weight },
    })),
    ...[{ size: 0 }, { size: 101 }, { from: -1 }, { sort: 'unmapped' }, { other: 1 }].map((top_hits) => ({ top_hits })),
  ];
  await pair.agreeOnAll(metrics.map((metric) => search({ metric })));
});
