import { expect, test } from 'vitest';
import { serve } from '../support/client.ts';

const properties = {
  port: { type: 'keyword' },
  tons: { type: 'integer' },
  day: { type: 'date' },
  at: { type: 'geo_point' },
  cargo: { type: 'text', fielddata: true },
};
const CALLS = [
  { port: 'Hull', tons: 10, day: '2024-01-01', at: '53.7,-0.3', cargo: 'coal and salt' },
  { port: 'Hull', tons: 30, day: '2024-01-20', at: '53.7,-0.3', cargo: 'coal' },
  { port: 'Hull', tons: 10, day: '2024-02-01', at: '53.7,-0.3', cargo: 'coal and wool' },
  { port: 'Oslo', tons: 25, day: '2024-02-02', at: '59.9,10.7', cargo: 'fish and salt' },
  { port: 'Oslo', day: '2024-02-03', at: '59.9,10.7', cargo: 'fish' },
  { port: 'Perth', tons: 5, day: '2024-03-01', cargo: 'wool' },
];

test('aggregations of terms', async () => {
  const server = await serve();
  await server.ok('PUT /calls', { mappings: { properties } });
  for (const call of CALLS) await server.ok('POST /calls/_doc?refresh', call);
  await server.ok('PUT /_scripts/scale', { script: { lang: 'painless', source: '_value * params.by' } });
  const aggregate = async (a, query?) =>
    (await server.ok('POST /calls/_search', { size: 0, query, aggs: { a } })).aggregations.a;
  const counts = async (a) => (await aggregate(a)).buckets.map(({ key, doc_count }) => [key, doc_count]);

  const sum = { field: 'tons', script: { id: 'scale', params: { by: 1000 } }, format: '#,##0 kg' };
  expect(await aggregate({ sum })).toEqual({ value: 80_000, value_as_string: '80,000 kg' });
  expect(await counts({ terms: { script: 'doc.port.value.length()', value_type: 'long' } })).toEqual([
    [4, 5],
    [5, 1],
  ]);
  expect(await counts({ terms: { field: 'cargo', include: '.*l.*', exclude: 'c.*' } })).toEqual([
    ['salt', 2],
    ['wool', 2],
  ]);
  const late = { filter: { range: { day: { gte: '2024-02-01' } } }, aggs: { most: { max: { field: 'tons' } } } };
  const byPath = { terms: { field: 'port', size: 1, order: { 'late>most': 'desc' } }, aggs: { late } };
  expect(await counts(byPath)).toEqual([['Oslo', 2]]);
  expect(await counts({ multi_terms: { terms: [{ field: 'port' }, { field: 'tons' }], size: 1 } })).toEqual([
    [['Hull', 10], 2],
  ]);
  expect(await counts({ rare_terms: { field: 'port', max_doc_count: 2 } })).toEqual([
    ['Perth', 1],
    ['Oslo', 2],
  ]);
  expect(await aggregate({ significant_terms: { field: 'cargo' } }, { term: { port: 'Hull' } })).toEqual({
    doc_count: 3,
    bg_count: 6,
    buckets: [{ key: 'coal', doc_count: 3, score: 1, bg_count: 3 }],
  });

  const sources = [
    { month: { date_histogram: { field: 'day', calendar_interval: 'month', format: 'yyyy-MM' } } },
    { tile: { geotile_grid: { field: 'at', precision: 1, missing_bucket: true, order: 'desc' } } },
  ];
  const rows = [];
  let after;
  do {
    const page = await aggregate({ composite: { sources, size: 2, after }, aggs: { t: { sum: { field: 'tons' } } } });
    rows.push(...page.buckets.map(({ key, t }) => `${key.month} ${key.tile} ${t.value}`));
    after = page.after_key;
  } while (after);
  expect(rows).toEqual(['2024-01 1/0/0 40', '2024-02 1/1/0 25', '2024-02 1/0/0 10', '2024-03 null 5']);
});
