import { expect, test } from 'vitest';
import { serve } from '../support/client.ts';

const properties = {
  flag: { type: 'keyword' },
  ip: { type: 'ip' },
  place: { type: 'geo_point' },
  built: { type: 'date' },
  stay: { type: 'date_range' },
  depth: { type: 'double_range' },
};
const SHIPS = [
  { flag: 'nl', ip: '10.0.0.1', place: '52.37,4.89', built: '2020-01-31', depth: { gte: 1, lte: 12 } },
  { flag: 'nl', ip: ['10.0.0.200', '::1'], place: '51.92,4.48', built: '2020-03-01', depth: { gte: 11 } },
  { flag: 'au', place: '-33.86,151.21', built: '2021-02-01', stay: { gte: '2021-03-01', lte: '2021-03-03' } },
];

test('buckets of addresses, places, dates and ranges', async () => {
  const server = await serve();
  await server.ok('PUT /ships', { mappings: { properties }, aliases: { dutch: { filter: { term: { flag: 'nl' } } } } });
  for (const [id, ship] of SHIPS.entries()) await server.ok(`PUT /ships/_doc/${id}?refresh`, ship);
  const aggregate = async (a, target = 'ships', query = { match_all: {} }) =>
    (await server.ok(`POST /${target}/_search`, { query, aggs: { a } })).aggregations.a;
  const counts = async (a) => (await aggregate(a)).buckets.map((b) => `${b.key_as_string ?? b.key}: ${b.doc_count}`);

  expect(await aggregate({ global: {} }, 'dutch', { match_none: {} })).toEqual({ doc_count: 2 });
  const networks = [{ mask: '10.0.0.0/25' }, { to: '10.0.1.0' }];
  expect(await counts({ ip_range: { field: 'ip', missing: '10.0.0.7', ranges: networks } })).toEqual([
    '*-10.0.1.0: 3',
    '10.0.0.0/25: 2',
  ]);
  const rings = [{ to: 50 }, { from: 50, to: 60 }];
  expect(await counts({ geo_distance: { field: 'place', origin: '52.37,4.89', unit: 'km', ranges: rings } })).toEqual([
    '*-50.0: 1',
    '50.0-60.0: 1',
  ]);
  expect(await counts({ geohash_grid: { field: 'place', precision: 2 } })).toEqual(['u1: 2', 'r3: 1']);
  expect(await counts({ geotile_grid: { field: 'place', precision: 4 } })).toEqual(['4/8/5: 2', '4/14/9: 1']);
  const format = 'yyyy-MM';
  expect(await counts({ date_range: { field: 'built', format, ranges: [{ to: '2020-02||+1M' }] } })).toEqual([
    '*-2020-03: 1',
  ]);
  expect(await counts({ auto_date_histogram: { field: 'built', format, buckets: 5 } })).toEqual([
    '2020-01: 2',
    '2020-04: 0',
    '2020-07: 0',
    '2020-10: 0',
    '2021-01: 1',
  ]);
  expect(await counts({ date_histogram: { field: 'stay', calendar_interval: 'day', format: 'dd' } })).toEqual([
    '01: 1',
    '02: 1',
    '03: 1',
  ]);

  await server.ok('PUT /fleets/_doc/1?refresh', { masts: 3, _doc_count: 40 });
  await server.ok('PUT /fleets/_doc/2?refresh', { masts: 3 });
  expect((await aggregate({ terms: { field: 'masts' } }, 'fleets')).buckets).toEqual([{ key: 3, doc_count: 41 }]);

  const depths = { field: 'depth', interval: 10 };
  expect(await counts({ histogram: { ...depths, hard_bounds: { max: 25 } } })).toEqual(['0: 1', '10: 2', '20: 1']);
  await expect(aggregate({ histogram: depths })).rejects.toThrow('too_many_buckets_exception');
  expect((await aggregate({ filter: { term: { flag: 'au' } }, aggs: { b: { histogram: depths } } })).b.buckets).toEqual(
    [],
  );
});
