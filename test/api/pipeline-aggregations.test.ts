import { beforeAll, expect, test } from 'vitest';
import { engineTest } from '../support/backends.ts';
import { serve } from '../support/client.ts';

// Day 3 has no sales, and that of day 5 has no price.
const SALES = [
  [1, 'rope', 10],
  [1, 'tar', 20],
  [2, 'rope', 50],
  [4, 'tar', 20],
  [5, 'oar', undefined],
  [6, 'rope', 50],
];
const total = { sum: { field: 'price' } };
const mean = { avg: { field: 'price' } };
const days = (aggs) => ({ date_histogram: { field: 'at', calendar_interval: 'day', format: 'd' }, aggs });
const goods = (aggs) => ({ terms: { field: 'good' }, aggs });

let server;
const search = async (aggs, query = '') =>
  (await server.ok(`POST /sales/_search?size=0${query}`, { aggs })).aggregations;

beforeAll(async () => {
  server = await serve({});
  await server.ok('PUT /sales', { mappings: { properties: { good: { type: 'keyword' } } } });
  for (const [day, good, price] of SALES) await server.ok('POST /sales/_doc', { at: `2024-01-0${day}`, good, price });
  await server.ok('POST /sales/_refresh');
  await server.ok('PUT /_scripts/twice', { script: { lang: 'painless', source: 'params._value * params.by' } });
});

const _ = undefined;
engineTest.each([
  [{ derivative: { buckets_path: 'total' } }, [_, 20, null, null, -20, 50]],
  [{ derivative: { buckets_path: 'mean', gap_policy: 'insert_zeros' } }, [_, 35, -50, 20, -20, 50]],
  [{ derivative: { buckets_path: 'total', gap_policy: 'keep_values' } }, [_, 20, -50, 20, -20, 50]],
  [{ derivative: { buckets_path: 'later' } }, [_, 1, null, null, 1, 1]],
  [{ cumulative_sum: { buckets_path: 'mean' } }, [15, 65, 65, 85, 85, 135]],
  [{ serial_diff: { buckets_path: 'total', lag: 2 } }, [_, _, _, -30, _, 30]],
  [{ moving_fn: { buckets_path: 'mean', window: 2, script: 'MovingFunctions.max(values)' } }, [null, 15, _, 50, _, 50]],
  [{ moving_fn: { buckets_path: '_count', window: 2, shift: 2, script: 'values.length' } }, [2, 2, 2, 2, 2, 1]],
  [{ moving_avg: { buckets_path: 'mean', window: 2, predict: 2 } }, [_, 15, _, 32.5, _, 35, 35, 35]],
  [
    { bucket_script: { buckets_path: { a: 'total', b: '_count' }, script: 'params.a / params.b' } },
    [15, 50, _, 20, 0, 50],
  ],
  [
    { bucket_script: { buckets_path: "goods['tar']>total", script: { id: 'twice', params: { by: 2 } } } },
    [40, _, _, 40, _, _],
  ],
  [{ bucket_script: { buckets_path: ['goods._bucket_count'], script: 'params._value0' } }, [2, 1, _, 1, 1, 1]],
  [{ max_bucket: { buckets_path: 'goods>total' } }, [20, 50, null, 20, 0, 50]],
])('%j in a histogram', async (p, expected) => {
  const later = { cumulative_sum: { buckets_path: '_count' } };
  const { list } = await search({ list: days({ p, later, total, mean, goods: goods({ total }) }) });
  expect(list.buckets.map((bucket) => bucket.p?.value)).toEqual(expected);
});

test.each([
  ['avg_bucket', { format: '0.00' }, 'simple_value', { value: 33.75, value_as_string: '33.75' }],
  ['sum_bucket', {}, 'simple_value', { value: 135 }],
  ['min_bucket', { gap_policy: 'insert_zeros' }, 'bucket_metric_value', { value: 0, keys: ['3', '5'] }],
  ['max_bucket', {}, 'bucket_metric_value', { value: 50, keys: ['2', '6'] }],
  ['stats_bucket', {}, 'stats_bucket', { count: 4, min: 15, max: 50, avg: 33.75, sum: 135 }],
  ['extended_stats_bucket', {}, 'extended_stats_bucket', { sum_of_squares: 5625, variance: 267.1875 }],
  ['percentiles_bucket', { percents: [30, 99] }, 'percentiles_bucket', { values: { '30.0': 20, '99.0': 50 } }],
])('%s beside a histogram', async (type, options, typeName, expected) => {
  const p = { [type]: { buckets_path: 'list>mean', ...options }, meta: { a: 1 } };
  const found = await search({ p, list: days({ mean }) }, '&typed_keys');
  expect(found[`${typeName}#p`]).toMatchObject({ meta: { a: 1 }, ...expected });
});

engineTest.each([
  [{ bucket_selector: { buckets_path: { t: 'mean' }, script: 'params.t > 15' } }, '2 4 6'],
  [{ bucket_sort: { sort: [{ mean: 'desc' }] } }, '2 6 4 1'],
  [{ bucket_sort: { sort: ['mean', { _key: 'desc' }], size: 5 } }, '1 4 6 2 5'],
  [{ bucket_sort: { sort: 'mean', gap_policy: 'insert_zeros', from: 1, size: 2 } }, '5 1'],
  [{ bucket_sort: { from: 4 } }, '5 6'],
])('%j chooses buckets', async (p, expected) => {
  const { list, left } = await search({
    list: days({ mean, p }),
    left: { stats_bucket: { buckets_path: 'list>_count' } },
  });
  expect(list.buckets.map((bucket) => bucket.key_as_string).join(' ')).toBe(expected);
  expect(left.count).toBe(list.buckets.length);
});

test('sub-aggregations may be named like the members of a bucket', async () => {
  const aggs = { ['__proto__']: total, buckets: { cumulative_sum: { buckets_path: '__proto__' } } };
  const { most } = await search({ list: days(aggs), most: { max_bucket: { buckets_path: 'list>buckets' } } });
  expect(most).toEqual({ value: 150, keys: ['6'] });
});

test('minimize finds the weight that foretells the last window', async () => {
  // The means are 15, 50, 20 and 50. From the first two, any level from 20 to 50 errs least on the others.
  const moving_avg = { buckets_path: 'mean', window: 2, model: 'ewma', settings: { alpha: 0 } };
  const fitted = { moving_avg: { ...moving_avg, minimize: true } };
  const { list } = await search({ list: days({ mean, given: { moving_avg }, fitted }) });
  expect(list.buckets[3].given.value).toBe(15);
  expect(list.buckets[3].fitted.value).toBeGreaterThanOrEqual(20);
});

const rise = (buckets_path) => ({ derivative: { buckets_path } });
engineTest.each([
  [goods({ p: rise('_count') }), 400, 'must have a histogram'],
  [days({ p: rise('q'), q: rise('p') }), 400, 'Cyclical dependency'],
  [days({ p: rise('nothing') }), 400, 'No aggregation found for path [nothing]'],
  [
    days({ p: { moving_avg: { buckets_path: '_count', model: 'holt_winters', settings: { period: 3 } } } }),
    400,
    'twice as large',
  ],
  [days({ p: rise('total['), total }), 400, 'Invalid path element'],
  [days({ p: rise('stats'), stats: { stats: { field: 'price' } } }), 400, 'contains multiple values'],
  [days({ p: rise('goods>total'), goods: goods({ total }) }), 400, 'must reference either a number'],
  [days({ p: { bucket_script: { buckets_path: '_count', script: 'params.nothing + 1' } } }), 400, 'runtime error'],
  [days({ p: { moving_avg: { buckets_path: '_count', predict: 2e9 } } }), 503, 'too many buckets'],
])('refuses %j', async (list, status, reason) => {
  const answer = await server.send('POST /sales/_search', { aggs: { list } });
  expect([answer.status, answer.json.error.root_cause[0].reason]).toEqual([status, expect.stringContaining(reason)]);
});
