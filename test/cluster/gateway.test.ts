import { beforeAll, expect, test } from 'vitest';
import { openRequest } from '../server/helpers.ts';
import { CLUSTER_URL } from '../support/backends.ts';
import { bulkOf, clientOf, serve } from '../support/client.ts';
import { near, vectorClient } from '../support/vector-api.ts';

const cluster = clientOf(CLUSTER_URL);
const VECTOR = { 'index.vector': true };
const field = (more) => ({ type: 'vector', dimension: 4, indexing: true, ...more });
let server;
let api;

beforeAll(async () => {
  api = vectorClient((server = await serve()));
  await server.ok('PUT /_cluster/settings', { persistent: { 'native.cache.circuit_breaker.cpu.limit': '30%' } });
});

test('a client that leaves has its search cancelled on the cluster', async () => {
  await server.ok(
    'POST /slow/_bulk?refresh',
    bulkOf(20_000, (n) => ({ n })),
  );
  const running = async () => (await cluster.ok('GET /_tasks?actions=indices:data/read/search&group_by=none')).tasks;
  const source = 'double x = 1; for (int i = 0; i < 30000; i++) x += Math.sin(x); return 1 + Math.abs(x)';
  const { outgoing } = openRequest(server.url, 'POST', '/slow/_search');
  outgoing.end(JSON.stringify({ query: { script_score: { query: { match_all: {} }, script: { source } } } }));
  await expect.poll(running).toMatchObject([{ cancelled: false }]);
  outgoing.destroy();
  await expect.poll(async () => (await running()).filter(({ cancelled }) => !cancelled)).toEqual([]);
  await server.ok('DELETE /slow');
});

test.each([
  ['PUT /.ballast-system/_doc/state', {}],
  ['DELETE /.ballast-system'],
  ['POST /.ballast-system/_delete_by_query', { query: { match_all: {} } }],
  ['POST /_bulk', [{ delete: { _index: '.ballast-system', _id: 'state' } }]],
  ['POST /_bulk', ['{"index":{"_index":"\\u002eballast-system","_id":"state"}}', {}]],
  ['POST /_aliases', { actions: [{ add: { index: '.ball*', alias: 'door' } }] }],
  ['POST /_reindex', { source: { index: 'any' }, dest: { index: '.ballast-system' } }],
])('%s cannot change the system index', async (route, body) => {
  await api.refuses(route, body, "Ballast's own state", 403);
});

test('patterns pass over the system index', async () => {
  expect((await server.send('GET /_cat/indices')).text).not.toContain('.ballast');
  await server.ok('DELETE /*?expand_wildcards=all');
  await server.ok('DELETE /.*');
  expect((await cluster.ok('GET /.ballast-system/_doc/state')).found).toBe(true);
});

test('settings that either side refuses change nothing', async () => {
  const before = await server.ok('GET /_cluster/settings');
  for (const [own, theirs] of [
    ['nonsense', 5],
    ['10%', 'many'],
  ]) {
    const persistent = { 'native.cache.circuit_breaker.cpu.limit': own, 'search.max_buckets': theirs };
    expect((await server.send('PUT /_cluster/settings', { persistent })).status).toBe(400);
  }
  expect(await server.ok('GET /_cluster/settings')).toEqual(before);
});

test('turbo settings are shown as written, and keep their index sort', async () => {
  const settings = {
    'index.search.turbo.enabled': 'true',
    'index.sort.field': ['port', 'at'],
    'index.cluster.field': 'port',
  };
  await server.ok('PUT /turbo', {
    settings,
    mappings: { properties: { port: { type: 'keyword' }, at: { type: 'date' } } },
  });
  expect((await server.ok('GET /turbo/_settings?flat_settings')).turbo.settings).toMatchObject(settings);
  expect((await cluster.ok('GET /turbo/_settings')).turbo.settings.index.sort.field).toEqual(['port', 'at']);
});

test('an index that a write creates scores as on the engine, and a template gives it vectors', async () => {
  await server.ok('PUT /_index_template/made', {
    index_patterns: 'made-*',
    template: { settings: VECTOR, mappings: { properties: { v: field() } } },
  });
  await server.ok(
    'POST /made-1/_bulk?refresh',
    bulkOf(1, () => ({ t: 'fox', v: 'AACAPwAAAAAAAAAAAAAAAA==' })),
  );
  expect(await api.scores('made-1', { query: { match: { t: 'fox' } } })).toEqual(near([0, Math.log(4 / 3)]));
  expect(await api.search('made-1', { query: { vector: { v: { vector: [1, 0, 0, 0] } } } })).toMatchObject([
    { _score: 1, _source: { v: 'AACAPwAAAAAAAAAAAAAAAA==' } },
  ]);
});

test('64-bit integers survive a body that is translated', async () => {
  await server.ok('PUT /longs', { settings: VECTOR, mappings: { properties: { v: field(), n: { type: 'long' } } } });
  for (const n of ['9007199254740992', '9007199254740993'])
    await server.ok(`PUT /longs/_doc/${n}?refresh`, `{"n":${n},"v":"AACAPwAAAAAAAAAAAAAAAA=="}`);
  const { json, text } = await server.send(
    'POST /longs/_search',
    '{"query":{"vector":{"v":{"vector":[1,0,0,0],"filter":{"term":{"n":9007199254740993}}}}}}',
  );
  expect([json.hits.total.value, text]).toEqual([1, expect.stringContaining('{"n":9007199254740993,')]);
});

test.each([
  [field({ algorithm: 'GRAPH_SQ8' }), undefined],
  [field({ algorithm: 'GRAPH_SQ4' }), 'scalar codes'],
  [field({ algorithm: 'GRAPH_PQ', fragment_num: 2 }), 'scalar codes'],
  [{ type: 'flattened' }, 'flat_object'],
])('%j becomes an equivalent that a warning names if it differs', async (v, warning) => {
  const { status, headers } = await server.send('PUT /equivalent', {
    settings: VECTOR,
    mappings: { properties: { v } },
  });
  expect([status, headers.warning]).toEqual([200, warning && expect.stringContaining(warning)]);
  await server.ok('DELETE /equivalent');
});

test.each([
  { type: 'vector', indexing: true, algorithm: 'IVF_GRAPH', dimension: 4, dict_name: 'd' },
  { type: 'sparse_vector' },
  { type: 'dense_vector' },
])('%j is refused', async (v) => {
  await api.refuses(
    'PUT /refused',
    { settings: VECTOR, mappings: { properties: { v } } },
    'is not supported on a cluster',
  );
});
