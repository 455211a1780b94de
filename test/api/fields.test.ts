import { beforeAll, describe, expect, test } from 'vitest';
import { bulkOf, serve } from '../support/client.ts';

const PROPERTIES = {
  name: { type: 'keyword', normalizer: 'lowercase', store: true, copy_to: 'words' },
  words: { type: 'text' },
  called: { type: 'alias', path: 'name' },
  kind: { type: 'constant_keyword', value: 'port' },
  address: { type: 'ip' },
  place: { type: 'geo_point' },
  seen: { type: 'date_nanos' },
  opened: { type: 'date', format: 'd MMMM yyyy', locale: 'de' },
  tons: { type: 'unsigned_long', time_series_metric: 'gauge' },
  flag: { type: 'binary', store: true },
  labels: { type: 'flattened' },
  depth: { type: 'float_range' },
  fame: { type: 'rank_feature' },
  berths: { type: 'nested', properties: { length: { type: 'integer' }, free: { type: 'boolean' } } },
};
const PORTS = [
  {
    ...{ name: 'Hamburg', address: '10.0.0.7', place: '53.55,9.99', seen: '2024-05-01T10:00:00.000000002Z' },
    ...{ opened: '7 Mai 1189', tons: '18446744073709551615', flag: 'aGk=', labels: { sea: 'north', tide: { m: 3.6 } } },
    ...{
      depth: { gte: 10, lt: 17 },
      fame: 6,
      berths: [
        { length: 400, free: false },
        { length: 90, free: true },
      ],
      note: { a: 1 },
    },
  },
  {
    ...{ name: 'Kiel', address: '2001:DB8::1', place: [10.13, 54.32], seen: '2024-05-01T10:00:00.000000001Z' },
    ...{
      tons: 5,
      labels: { sea: 'baltic', canal: 'north' },
      depth: { gte: 5, lte: 9 },
      fame: 2,
      berths: { length: 200, free: true },
    },
  },
  { name: 'Suva', address: '9.0.0.1', place: 'POINT (178.42 -18.14)', labels: { ocean: 'pacific' } },
];
let server;

beforeAll(async () => {
  server = await serve({});
  await server.ok('PUT /ports', { mappings: { dynamic: false, properties: PROPERTIES } });
  // Values of both segments must survive a merge.
  await server.ok(
    'POST /ports/_bulk?refresh',
    bulkOf(1, (id) => PORTS[id]),
  );
  await server.ok(
    'POST /ports/_bulk?refresh',
    bulkOf(2, (id) => PORTS[id], 1),
  );
  await server.ok('POST /ports/_forcemerge?max_num_segments=1');
  await server.ok('POST /ports/_refresh');
});

const hits = async (body) => (await server.ok('POST /ports/_search', body)).hits.hits;
const first = async (body) => (await hits({ ...body, query: { ids: { values: ['0'] } } }))[0];

test.each([
  [{ term: { called: 'KIEL' } }, '1'],
  [{ prefix: { name: 'HA' } }, '0'],
  [{ term: { kind: 'port' } }, '012'],
  [{ terms: { address: ['10.0.0.0/8', '2001:db8:0::1'] } }, '01'],
  [{ range: { address: { lt: '10.0.0.7' } } }, '2'],
  [{ range: { seen: { gt: '2024-05-01T10:00:00.000000001Z' } } }, '0'],
  [{ range: { opened: { lt: '1 Dezember 1189' } } }, '0'],
  [{ range: { tons: { gt: '18446744073709551614' } } }, '0'],
  [{ term: { labels: 'north' } }, '01'],
  [{ term: { 'labels.sea': 'north' } }, '0'],
  [{ term: { 'labels.tide.m': 3.6 } }, '0'],
  [{ fuzzy: { 'labels.sea': 'baltik' } }, '1'],
  [{ range: { 'labels.sea': { gte: 'c' } } }, '0'],
  [{ exists: { field: 'labels.ocean' } }, '2'],
  [{ term: { depth: 17 } }, ''],
  [{ range: { depth: { gte: 4, lte: 12, relation: 'within' } } }, '1'],
  [{ geo_distance: { place: { lat: 53.5, lon: 10 }, distance: '90km' } }, '0'],
  [{ geo_bounding_box: { place: { top_left: '0,170', bottom_right: '-30,-170' } } }, '2'],
  [{ geo_polygon: { place: { points: ['54,9', '55,10', '54,11'] } } }, '1'],
  [{ distance_feature: { field: 'place', origin: '55,10', pivot: '50km' } }, '102'],
  [{ function_score: { exp: { seen: { origin: '2024-05-01T10:00:00.001Z', scale: '1ms' } } } }, '201'],
])('%j finds %s', async (query, ids) => {
  expect((await hits({ query })).map(({ _id }) => _id).join('')).toBe(ids);
});

test('a feature scores by its curve', async () => {
  const found = await hits({ query: { rank_feature: { field: 'fame', saturation: { pivot: 2 } } } });
  expect(found.map(({ _score }) => _score)).toEqual([0.75, 0.5]);
});

test.each([
  [{ address: 'desc' }, ['2001:db8::1', '10.0.0.7', '9.0.0.1']],
  [{ 'labels.sea': 'asc' }, ['baltic', 'north', null]],
  [
    { seen: { format: 'uuuu-MM-dd HH:mm:ss.SSSSSSSSS' } },
    ['2024-05-01 10:00:00.000000001', '2024-05-01 10:00:00.000000002', 2 ** 63],
  ],
  [
    {
      'berths.length': {
        mode: 'max',
        missing: 1,
        nested: { path: 'berths', filter: { term: { 'berths.free': true } } },
      },
    },
    [1, 90, 200],
  ],
  [
    { _geo_distance: { place: '53.55,9.99', unit: 'km' } },
    [0, 86.11, 15_920].map((km) => expect.closeTo(km, km > 99 ? -2 : 1)),
  ],
  [
    { _script: { type: 'number', script: "doc['name'].value.length() + doc['place'].lat * _score" } },
    [-14.14, 58.32, 60.55].map((sum) => expect.closeTo(sum)),
  ],
  [{ _script: { type: 'string', order: 'desc', script: "doc['name'].value.substring(1)" } }, ['uva', 'iel', 'amburg']],
])('pages of one hit follow the sort %j', async (key, expected) => {
  const seen = [];
  for (let page = await hits({ sort: [key], size: 1 }); page.length > 0 && seen.length < 9;) {
    seen.push(...page[0].sort);
    page = await hits({ sort: [key], size: 1, search_after: page[0].sort });
  }
  expect(seen).toEqual(expected);
});

test('terms are counted as users spell them', async () => {
  const aggs = Object.fromEntries(['address', 'labels.sea', 'kind'].map((field) => [field, { terms: { field } }]));
  aggs['labels.sea'].terms.missing = 'none';
  const { aggregations } = await server.ok('POST /ports/_search', { aggs });
  expect(
    Object.values(aggregations).map(({ buckets }) => buckets.map(({ key, doc_count }) => `${key} ${doc_count}`)),
  ).toEqual([['9.0.0.1 1', '10.0.0.7 1', '2001:db8::1 1'], ['baltic 1', 'none 1', 'north 1'], ['port 3']]);
});

describe('values beside a hit', () => {
  test('from the source', async () => {
    const fields = ['words', 'called', 'labels.tide.m', 'depth', { field: 'place', format: 'wkt' }];
    expect((await first({ fields: [...fields, { field: 'no*', include_unmapped: true }] })).fields).toEqual({
      words: ['Hamburg'],
      called: ['hamburg'],
      'labels.tide.m': ['3.6'],
      depth: [{ gte: 10, lt: 17 }],
      place: ['POINT (9.99 53.55)'],
      'note.a': [1],
    });
  });

  test('from the columns', async () => {
    const docvalue_fields = [
      'opened',
      'kind',
      'labels.sea',
      { field: 'seen', format: 'epoch_millis' },
      { field: 'tons', format: '#,###' },
    ];
    expect((await first({ docvalue_fields })).fields).toEqual({
      opened: ['7 Mai 1189'],
      kind: ['port'],
      'labels.sea': ['north'],
      seen: ['1714557600000.000002'],
      tons: ['18,446,744,073,709,551,615'],
    });
  });

  test('that are stored', async () => {
    const hit = { _index: 'ports', _score: 1 };
    const fields = { name: ['hamburg'], called: ['hamburg'], flag: ['aGk='] };
    expect(await first({ stored_fields: '*' })).toEqual({ ...hit, _id: '0', fields });
    expect(await first({ stored_fields: '_none_' })).toEqual(hit);
  });
});

test.each([
  { address: '1.2.3' },
  { place: '91,0' },
  { seen: '1969' },
  { tons: -1 },
  { kind: 'ship' },
  { labels: 1 },
  { depth: { gt: 2, lt: 1 } },
])('%j is refused', async (document) => {
  const { status, json } = await server.send('POST /ports/_doc', document);
  expect([status, json.error.type]).toEqual([400, 'mapper_parsing_exception']);
});

test('fields are described across indices', async () => {
  await server.ok('PUT /ports-old', { mappings: { properties: { address: { type: 'text' } } } });
  const { fields } = await server.ok('GET /ports*/_field_caps?fields=address,berths.f*');
  expect(fields).toEqual({
    address: {
      ip: { type: 'ip', searchable: true, aggregatable: true, indices: ['ports'] },
      text: { type: 'text', searchable: true, aggregatable: false, indices: ['ports-old'] },
    },
    berths: { nested: { type: 'nested', searchable: false, aggregatable: false } },
    'berths.free': { boolean: { type: 'boolean', searchable: true, aggregatable: true } },
  });
  const filtered = await server.ok('POST /ports*/_field_caps?fields=address', {
    index_filter: { range: { tons: { gte: 1 } } },
  });
  expect(filtered.indices).toEqual(['ports']);
  expect(await server.ok('GET /ports/_mapping/field/*.length')).toEqual({
    ports: { mappings: { 'berths.length': { full_name: 'berths.length', mapping: { length: { type: 'integer' } } } } },
  });
});
