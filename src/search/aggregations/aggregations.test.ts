import { describe, expect, test } from 'vitest';
import { asRemote, buildIndex, runTask, searchIn } from '../../../test/support/index-fixture.ts';
import { parseJson } from '../../json/parse.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { Params } from '../../request/params.ts';
import { Job } from '../../runtime/job.ts';
import { createMemoryPool, MemoryAccount } from '../../runtime/memory.ts';
import { parseSearchRequest } from '../search-request.ts';
import { search } from '../search.ts';

const typed = (types) => Object.fromEntries(Object.entries(types).map(([name, type]) => [name, { type }]));

const index = buildIndex({
  properties: typed({
    k: 'keyword',
    l: 'long',
    i: 'integer',
    f: 'float',
    d: 'double',
    b: 'boolean',
    t: 'date',
    x: 'text',
  }),
  segments: [
    [
      '{"k":["a","b"],"l":9007199254740993,"i":[1,1,7],"f":1.1,"d":-0.0,"b":true,"t":"2020-01-01T10:00:00Z"}',
      '{"k":"a","l":9007199254740992,"i":3,"f":2.5,"d":0.0,"b":false,"t":"2020-01-03T10:00:00Z"}',
    ],
    ['{"k":"c","d":2.5,"b":true}', '{}'],
  ],
});

function searchTask(indices, aggs, { params = {}, job = new Job(), maxBuckets = 65_535 } = {}) {
  const request = parseSearchRequest(parseJson(stringifyJson({ size: 0, aggs })), new Params(params, '/_search'));
  return search(request, [indices].flat(), { job, limits: { maxClauses: 9, maxBuckets }, idleThreads: () => 0 });
}

/** The text of one aggregation's result, since spellings matter. */
async function textOf(x, indices = index, options = {}) {
  const { text } = await runTask(searchTask(indices, { x }, options));
  return text.slice(text.indexOf('"aggregations":{"x":') + '"aggregations":{"x":'.length, -2);
}

async function errorOf(x, indices = index, options = {}) {
  const error = await textOf(x, indices, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(Error);
  return error.type === 'search_phase_execution_exception' ? error.cause : error;
}

const keysIn = (text) =>
  [...text.matchAll(/"key":([^,]+),[^}]*?"doc_count":(\d+)/g)].map(([, key, n]) => `${key}=${n}`).join(' ');

describe("OpenSearch's answers", () => {
  test.each([
    [{ field: 'l' }, '9007199254740992=1 9007199254740993=1'],
    [{ field: 'l', include: [9007199254740993n] }, '9007199254740993=1'],
    [{ field: 'l', missing: 2n ** 63n - 1n, size: 1 }, '9223372036854775807=2'],
    [{ field: 'f' }, '1.100000023841858=1 2.5=1'],
    [{ field: 'd' }, '-0.0=1 0.0=1 2.5=1'],
    [{ field: 'd', include: [0] }, '0.0=1'],
    [{ field: 'i', missing: 2.5 }, '2.5=2 1.0=1 3.0=1 7.0=1'],
    [{ field: 'i', include: [1.5, '3'], exclude: [7] }, '1=1 3=1'],
    [{ field: 'k', order: { _term: 'desc' } }, '"c"=1 "b"=1 "a"=2'],
    [{ field: 'k', missing: 'a' }, '"a"=3 "b"=1 "c"=1'],
    [{ field: 'unmapped', missing: 2 }, '"2"=4'],
    [{ field: '_id', size: 2 }, '"0"=1 "1"=1'],
    [{ field: '_index' }, '"test"=4'],
  ])('terms %o', async (terms, expected) => {
    expect(keysIn(await textOf({ terms }))).toBe(expected);
  });

  const days = { field: 't', calendar_interval: 'day' };
  test.each([
    [{ histogram: { field: 'f', interval: 0.3, offset: 0.1 } }, '0.9999999999999999=1 1.3=0 1.6=0 1.9=0 2.2=0 2.5=1'],
    [{ histogram: { field: 'd', interval: 5 } }, '0.0=3'],
    [{ histogram: { field: 'i', interval: 2, offset: 1, hard_bounds: { min: 1, max: 6 } } }, '3.0=1 5.0=0 7.0=1'],
    [{ histogram: { field: 'i', interval: 4, extended_bounds: { min: -3 } } }, '-4.0=0 0.0=2 4.0=1'],
    [{ histogram: { field: 'unmapped', interval: 4, extended_bounds: { min: -3 } } }, ''],
    [{ date_histogram: { field: 'f', fixed_interval: '1ms' } }, '1=1 2=1'],
    [{ date_histogram: { field: 't', interval: '1d', min_doc_count: 1 } }, '1577836800000=1 1578009600000=1'],
    [
      { date_histogram: { ...days, hard_bounds: { min: '2020-01-01T01:00', max: '2020-01-03T12:00' } } },
      '1577836800000=1',
    ],
    [
      {
        date_histogram: {
          ...days,
          offset: '6h',
          extended_bounds: { min: '2019-12-31T01:00', max: '2020-01-04T02:00' },
        },
      },
      '1577772000000=0 1577858400000=1 1577944800000=0 1578031200000=1 1578117600000=0',
    ],
    [
      { date_histogram: { field: 't', calendar_interval: 'year', missing: '2021-01-01', time_zone: '-05:00' } },
      '1577854800000=2 1609477200000=2',
    ],
  ])('buckets of %j', async (x, expected) => {
    expect(keysIn(await textOf(x))).toBe(expected);
  });

  test.each([
    [{ min: { field: 'd' }, meta: { z: [1] } }, '{"meta":{"z":[1]},"value":-0.0}'],
    [{ max: { field: 't', format: 'yyyy' } }, '{"value":1.5780456E12,"value_as_string":"2020"}'],
    [{ sum: { field: 'b' } }, '{"value":2.0,"value_as_string":"true"}'],
    [{ sum: { field: 'unmapped', missing: '2' } }, '{"value":8.0}'],
    [{ value_count: { field: 'i' } }, '{"value":4}'],
    [{ value_count: { field: '_index' } }, '{"value":4}'],
    [{ stats: { field: 'unmapped' } }, '{"count":0,"min":null,"max":null,"avg":null,"sum":0.0}'],
    [
      { stats: { field: 'b' } },
      '{"count":3,"min":0.0,"max":1.0,"avg":0.6666666666666666,"sum":2.0,' +
        '"min_as_string":false,"max_as_string":true,"avg_as_string":true,"sum_as_string":true}',
    ],
    [
      { terms: { field: 'b', size: 1, show_term_doc_count_error: true } },
      '{"doc_count_error_upper_bound":0,"sum_other_doc_count":1,' +
        '"buckets":[{"key":1,"key_as_string":"true","doc_count":2,"doc_count_error_upper_bound":0}]}',
    ],
    [
      { histogram: { field: 'i', interval: 6, keyed: true } },
      '{"buckets":{"0.0":{"key":0.0,"doc_count":2},"6.0":{"key":6.0,"doc_count":1}}}',
    ],
    [
      { date_histogram: { field: 't', calendar_interval: '1y', keyed: true, format: 'yyyy' } },
      '{"buckets":{"2020":{"key_as_string":"2020","key":1577836800000,"doc_count":2}}}',
    ],
  ])('text of %j', async (x, expected) => {
    expect(await textOf(x)).toBe(expected);
  });

  test('extended_stats', async () => {
    const pair = buildIndex({ properties: typed({ m: 'long' }), segments: [[{ m: 1 }], [{ m: 2 }]] });
    expect(await textOf({ extended_stats: { field: 'm', sigma: 1 } }, pair)).toBe(
      '{"count":2,"min":1.0,"max":2.0,"avg":1.5,"sum":3.0,"sum_of_squares":5.0,"variance":0.25,' +
        '"variance_population":0.25,"variance_sampling":0.5,"std_deviation":0.5,"std_deviation_population":0.5,' +
        '"std_deviation_sampling":0.7071067811865476,"std_deviation_bounds":{"upper":2.0,"lower":1.0,' +
        '"upper_population":2.0,"lower_population":1.0,"upper_sampling":2.2071067811865475,' +
        '"lower_sampling":0.7928932188134524}}',
    );
  });

  test('indices that map a field differently, with typed keys', async () => {
    const other = buildIndex({
      name: 'other',
      properties: typed({ i: 'double', k: 'long' }),
      segments: [[{ i: 3 }, { i: 3.5 }]],
    });
    const aggs = { a: { terms: { field: 'i' } }, b: { terms: { field: 'l' }, aggs: { c: { avg: { field: 'i' } } } } };
    const { text } = await runTask(searchTask([index, other], aggs, { params: { typed_keys: 'true' } }));
    expect(text.match(/\w+#\w/g)).toEqual(['dterms#a', 'lterms#b', 'avg#c', 'avg#c']);
    expect(keysIn(text)).toMatch(/^3.0=2 1.0=1 3.5=1 7.0=1 /);
    expect((await errorOf({ terms: { field: 'k' } }, [index, other])).type).toBe('aggregation_execution_exception');
  });
});

test('sums are compensated, across segments too', async () => {
  const tenths = Array.from({ length: 5000 }, () => ({ d: 0.1 }));
  const sums = buildIndex({ properties: typed({ d: 'double' }), segments: [tenths, tenths] });
  expect(await textOf({ sum: { field: 'd' } }, sums)).toBe('{"value":1000.0}');
  const huge = buildIndex({ properties: typed({ d: 'double' }), segments: [[{ d: 1e308 }, { d: 1e308 }, { d: 1 }]] });
  expect(await textOf({ sum: { field: 'd' } }, huge)).toBe('{"value":"Infinity"}');
});

test.each([
  [{ rope: {} }, 'parsing_exception', 'rope'],
  [{ constructor: {} }, 'parsing_exception', 'constructor'],
  [{ avg: { field: 'k' } }, 'illegal_argument_exception', 'keyword'],
  [{ avg: { field: 'i', colour: 1 } }, 'x_content_parse_exception', 'colour'],
  [{ avg: { script: '"one"' } }, 'aggregation_execution_exception', 'script value [one]'],
  [{ avg: { field: 'b', format: '0.0' } }, 'illegal_argument_exception', 'format'],
  [
    { avg: { field: 'i' }, aggs: { y: { avg: { field: 'i' } } } },
    'aggregation_initialization_exception',
    'sub-aggregations',
  ],
  [{ terms: { field: 'x' } }, 'illegal_argument_exception', 'Text fields'],
  [{ terms: { field: 'i', include: 'a.*' } }, 'aggregation_execution_exception', 'regular expression'],
  [{ significant_terms: { script: '1' } }, 'illegal_argument_exception', 'script'],
  [{ significant_text: { field: 'x' } }, 'parsing_exception', 'significant_text'],
  [{ terms: { field: 'k', order: { z: 'asc' } } }, 'aggregation_execution_exception', '[z]'],
  [
    { terms: { field: 'k', order: { y: 'asc' } }, aggs: { y: { stats: { field: 'i' } } } },
    'aggregation_execution_exception',
    'metric name',
  ],
  [{ date_histogram: { field: 'l', calendar_interval: 'month' } }, 'illegal_argument_exception', '2^53'],
])('refuses %j', async (x, type, named) => {
  expect(await errorOf(x)).toMatchObject({ type, message: expect.stringContaining(named) });
});

describe('limits', () => {
  const many = buildIndex({
    properties: typed({ n: 'long', k: 'keyword' }),
    segments: [Array.from({ length: 20_000 }, (_, i) => ({ n: i * 1000, k: `k${i % 2}` }))],
  });
  const jobWith = (bytes) => new Job(new MemoryAccount(createMemoryPool('search', bytes, 1), 0));

  test.each([
    { date_histogram: { field: 't', fixed_interval: '1ms' } },
    { date_histogram: { field: 't', calendar_interval: 'second', time_zone: 'Europe/Paris' } },
    { histogram: { field: 'unmapped', interval: 1, extended_bounds: { min: 1e30, max: 2e30 } } },
  ])('too many empty buckets: %j', async (x) => {
    expect((await errorOf(x, index, { job: jobWith(2 ** 23) })).type).toBe('too_many_buckets_exception');
  });

  test('buckets count at every level, and only those that are shown', async () => {
    const x = { terms: { field: 'k' }, aggs: { y: { terms: { field: 'n', size: 4 } } } };
    expect(keysIn(await textOf(x, many, { maxBuckets: 10 })).split(' ')).toHaveLength(10);
    expect((await errorOf(x, many, { maxBuckets: 9 })).type).toBe('too_many_buckets_exception');

    const inner = { histogram: { field: 'n', interval: 1, min_doc_count: 1 } };
    const bounded = { histogram: { field: 'n', interval: 2000, hard_bounds: { min: 0, max: 0 } }, aggs: { inner } };
    expect(keysIn(await textOf(bounded, many, { maxBuckets: 3 }))).toBe('0.0=2 0.0=1 1000.0=1');
  });

  test('too many buckets are refused before they use up memory, which is charged', async () => {
    const options = () => ({ job: jobWith(2 ** 18), maxBuckets: 100 });
    const histogram = { field: 'n', interval: 1 };
    expect((await errorOf({ histogram }, many, options())).type).toBe('too_many_buckets_exception');
    expect((await errorOf({ terms: { field: 'n' } }, many, options())).type).toBe('circuit_breaking_exception');
  });

  test('nested buckets on many values are collected in pieces', async () => {
    const values = Array.from({ length: 20 }, (_, i) => i);
    const docs = Array.from({ length: 300 }, (_, i) => ({ v: values, i }));
    const crowded = buildIndex({ properties: typed({ v: 'integer', i: 'integer' }), segments: [docs] });
    const nest = (inner) => ({ terms: { field: 'v', size: 1 }, aggs: { inner } });
    const aggs = { x: nest(nest(nest({ sum: { field: 'i' } }))) };
    // The whole batch at once would need more than twice this memory.
    const { aggregations } = await searchIn(asRemote(crowded), { size: 0, aggs }, { job: jobWith(2 ** 25) });
    expect(aggregations.x.buckets[0].inner.buckets[0].inner.buckets).toEqual([
      { key: 0, doc_count: 300, inner: { value: (299 * 300) / 2 } },
    ]);
  });
});
