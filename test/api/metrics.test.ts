import { expect, test } from 'vitest';
import { tempFolder } from '../support/ballast.ts';
import { serve } from '../support/client.ts';

const PORTS = [
  { name: 'Suva', depth: 12, ships: 1, place: [178, -18], flags: ['fj', 'nz'] },
  { name: 'Apia', depth: 10, ships: 3, place: [-172, -14], flags: ['ws', 'nz'] },
  { name: 'Napier', depth: 14, ships: 4, place: [177, -40], flags: 'nz', berths: [{ length: 200 }, { length: 350 }] },
  { name: 'Lautoka', depth: 30, ships: 2 },
];

test('every kind of metric answers, and bad ones are refused', async () => {
  const server = await serve({ data: tempFolder() });
  const properties = { place: { type: 'geo_point' }, flags: { type: 'keyword' }, berths: { type: 'nested' } };
  await server.ok('PUT /ports', { mappings: { properties } });
  for (const port of PORTS) await server.ok(`PUT /ports/_doc/${port.name}?refresh`, port);
  const answer = async (metric) => (await server.ok('POST /ports/_search', { aggs: { metric } })).aggregations.metric;
  const point = (lat, lon) => ({ lat: expect.closeTo(lat, 6), lon: expect.closeTo(lon, 6) });
  const longest = { top_hits: { size: 1, sort: { 'berths.length': 'desc' } } };

  for (const [metric, expected] of [
    [{ cardinality: { field: 'flags' } }, { value: 3 }],
    [{ value_count: { field: 'place' } }, { value: 3 }],
    [{ weighted_avg: { value: { field: 'depth' }, weight: { field: 'ships' } } }, { value: 15.8 }],
    [{ percentiles: { field: 'depth', percents: [25, 50] } }, { values: { '25.0': 12, '50.0': 14 } }],
    [{ percentiles: { field: 'depth', percents: [100], hdr: {} } }, { values: { '100.0': 30 + 1 / 128 } }],
    [{ percentile_ranks: { field: 'depth', values: [12, 13] } }, { values: { '12.0': 37.5, '13.0': 50 } }],
    [{ median_absolute_deviation: { field: 'depth' } }, { value: 4 }],
    [{ geo_bounds: { field: 'place' } }, { bounds: { top_left: point(-14, 177), bottom_right: point(-40, -172) } }],
    [{ geo_centroid: { field: 'place' } }, { location: point(-24, 61), count: 3 }],
    [{ top_hits: { sort: 'depth', from: 1, size: 1 } }, { hits: { hits: [{ _source: PORTS[0], sort: [12] }] } }],
    [
      { nested: { path: 'berths' }, aggs: { longest } },
      { longest: { hits: { hits: [{ _id: 'Napier', _nested: { offset: 1 }, _source: { length: 350 } }] } } },
    ],
    [
      { matrix_stats: { fields: ['ships'] } },
      { fields: [{ mean: 2.5, variance: expect.closeTo(5 / 3, 9), kurtosis: expect.closeTo(1.64, 9) }] },
    ],
  ])
    expect(await answer(metric), JSON.stringify(metric)).toMatchObject(expected);
  expect(await answer({ geo_bounds: { field: 'unmapped' }, meta: { a: 1 } })).toEqual({ meta: { a: 1 } });

  for (const [metric, reason] of [
    [{ top_hits: { size: 101 } }, 'index.max_inner_result_window'],
    [{ percentiles: { script: '-1', hdr: {} } }, 'negative'],
    [{ percentiles: { script: '0.0 / 0' } }, 'NaN'],
    [{ weighted_avg: { value: { field: 'depth' }, weight: { script: '[1, 2]' } } }, 'more than one weight'],
    [{ scripted_metric: {} }, 'scripted_metric'],
  ]) {
    const { status, json } = await server.send('POST /ports/_search', { aggs: { metric } });
    expect([status, json.error.root_cause[0].reason]).toEqual([400, expect.stringContaining(reason)]);
  }
});
