import { expect, test } from 'vitest';
import { asRemote, buildIndex, searchIn } from '../../../../test/support/index-fixture.ts';
import { Random } from '../../../../test/support/random.ts';

// `small` and `word` are counted in tables where owners are few, and the others never are. No owner has so many
// distinct values that a sketch is inexact.
const FIELDS = {
  small: ['integer', (random) => [random.int(-20, 40)]],
  sparse: ['integer', (random) => random.list(0, 3, () => random.int(0, 500))],
  real: ['double', (random) => random.list(0, 2, () => random.int(0, 1500) / 8)],
  word: ['keyword', (random) => [`w${random.int(0, 200)}`]],
  tags: ['keyword', (random) => [...new Set(random.list(0, 3, () => `t${random.int(0, 2500)}`))]],
  group: ['long', (random) => random.list(0, 2, () => random.int(0, 4) * 1e12)],
};
const NUMBERS = ['small', 'sparse', 'real'];

const source = new Random('metric documents');
const docs = Array.from({ length: 7000 }, (_, serial) => ({
  serial,
  time: 1.6e12 + 1000 * serial,
  ...Object.fromEntries(Object.entries(FIELDS).map(([name, [, make]]) => [name, make(source)])),
}));
const isDeleted = (serial) => serial > 4200 && serial % 5 === 0;
const index = buildIndex({
  properties: {
    serial: { type: 'integer' },
    time: { type: 'date' },
    ...Object.fromEntries(Object.entries(FIELDS).map(([name, [type]]) => [name, { type }])),
  },
  segments: [docs.slice(0, 4500), docs.slice(4500, 6990), docs.slice(6990)],
  isDeleted,
});

const ascending = (values) => values.toSorted((a, b) => a - b);
const valuesOf = (some, field) => some.flatMap((doc) => doc[field]);
const at = (values, percent) => ascending(values)[Math.floor((percent / 100) * values.length)] ?? null;
const sumOf = (values) => values.reduce((sum, value) => sum + value, 0);

/** Each gives a request, and what a plain loop makes of some documents. */
const METRICS = {
  cardinality(random) {
    const field = random.pick(Object.keys(FIELDS));
    return [{ field }, (some) => ({ value: new Set(valuesOf(some, field)).size })];
  },
  percentiles(random) {
    const [field, percent] = [random.pick(NUMBERS), random.int(0, 99)];
    const plain = (some) => ({ values: { [`${percent}.0`]: at(valuesOf(some, field), percent) } });
    return [{ field, percents: [percent] }, plain];
  },
  percentile_ranks(random) {
    const [field, key] = [random.pick(NUMBERS), random.int(0, 50)];
    const rankIn = (values) => 100 * (sumOf(values.map((value) => (Math.sign(key - value) + 1) / 2)) / values.length);
    const plain = (some, values = valuesOf(some, field)) => ({
      values: [{ key, value: values.length > 0 ? rankIn(values) : null }],
    });
    return [{ field, values: [key], keyed: false }, plain];
  },
  median_absolute_deviation(random) {
    const field = random.pick(NUMBERS);
    const deviationsOf = (values, median = at(values, 50)) => values.map((value) => Math.abs(value - median));
    return [{ field }, (some) => ({ value: at(deviationsOf(valuesOf(some, field)), 50) })];
  },
  weighted_avg(random) {
    const field = random.pick(NUMBERS);
    const plain = (some) => {
      const weight = sumOf(some.map((doc) => doc.serial * doc[field].length));
      return { value: weight === 0 ? null : sumOf(some.map((doc) => doc.serial * sumOf(doc[field]))) / weight };
    };
    return [{ value: { field }, weight: { field: 'serial' } }, plain];
  },
  top_hits(random) {
    const [field, sign, size] = [random.pick(['small', 'word']), random.pick([1, -1]), random.pick([1, 3, 20])];
    const order = ({ [field]: [a] }, { [field]: [b] }) => sign * (a < b ? -1 : Number(a > b));
    const hitOf = (doc) => ({ _index: 'test', _id: `${doc.serial}`, _score: null, sort: doc[field] });
    const plain = (some) => ({
      hits: {
        total: { value: some.length, relation: 'eq' },
        max_score: null,
        hits: some
          .toSorted(order)
          .slice(1, 1 + size)
          .map(hitOf),
      },
    });
    return [{ sort: { [field]: sign > 0 ? 'asc' : 'desc' }, from: 1, size, _source: false }, plain];
  },
};

const QUERIES = [
  [{ match_all: {} }, () => true],
  [{ range: { serial: { gte: 1000 } } }, ({ serial }) => serial >= 1000],
  [{ term: { word: 'w7' } }, ({ word }) => word.includes('w7')],
];

const WAYS = [
  (body) => searchIn(index, body),
  (body) => searchIn(asRemote(index), body),
  (body) => searchIn(index, body, { idleThreads: 2 }),
];

test.each(Object.keys(METRICS))('%s equals a plain loop, alone and in buckets', async (type) => {
  for (let round = 0; round < 12; round++) {
    const random = new Random('metrics', type, round);
    const [options, plain] = METRICS[type](random);
    const [query, matches] = random.pickSkewed(QUERIES);
    const field = random.pick(['group', 'small', 'word', 'tags']);
    const metric = { [type]: options };
    const body = { size: 0, query, aggs: { metric, parent: { terms: { field, size: 4 }, aggs: { metric } } } };
    const { aggregations } = await WAYS[round % WAYS.length](body);
    const found = docs.filter((doc) => !isDeleted(doc.serial) && matches(doc));
    expect(aggregations.metric, JSON.stringify(body)).toEqual(plain(found));
    expect(aggregations.parent.buckets).not.toHaveLength(0);
    for (const { key, metric: actual } of aggregations.parent.buckets)
      expect(actual, JSON.stringify(body)).toEqual(plain(found.filter((doc) => doc[field].includes(key))));
  }
});

test.each(Object.keys(METRICS))('%s survives having its buckets joined', async (type) => {
  const [options, plain] = METRICS[type](new Random('joined', type));
  const aggs = { all: { auto_date_histogram: { field: 'time', buckets: 3 }, aggs: { metric: { [type]: options } } } };
  const { buckets } = (await searchIn(index, { size: 0, aggs })).aggregations.all;
  expect(buckets.length).toBeGreaterThan(1);
  for (const [i, { key, metric }] of buckets.entries()) {
    const end = buckets[i + 1]?.key ?? Infinity;
    expect(metric).toEqual(plain(docs.filter(({ serial, time }) => !isDeleted(serial) && time >= key && time < end)));
  }
});
