import { beforeAll, expect, test } from 'vitest';
import { engineTest } from '../support/backends.ts';
import { tempFolder } from '../support/ballast.ts';
import { bulkOf, serve } from '../support/client.ts';

const data = tempFolder();
const idsOf = ({ hits }) => hits.hits.map(({ _id }) => _id).sort();
let server;

async function refusal(route, body?) {
  const { status, json } = await server.send(route, body);
  return `${status} ${json.error?.type}`;
}

function load(index, count) {
  return server.ok(
    `POST /${index}/_bulk?refresh`,
    bulkOf(count, (n) => ({ n, text: 'Running Shoes' })),
  );
}

beforeAll(async () => {
  server = await serve({ data });
});

test('a filtered alias limits searches, counts, scrolls and points in time, and keeps longs exact', async () => {
  await server.ok('PUT /ids', '{"aliases":{"odd":{"filter":{"term":{"n":9007199254740993}},"routing":"r"}}}');
  await server.ok('PUT /odd/_doc/in', '{"n":9007199254740993}');
  await server.ok('PUT /ids/_doc/out?refresh', '{"n":9007199254740992}');
  const { id } = await server.ok('POST /odd/_pit?keep_alive=1m');
  await server.ok('PUT /unreadable', { settings: { 'index.blocks.read': true } });
  expect(idsOf(await server.ok('POST /_search', { pit: { id } }))).toEqual(['in']);
  expect(await refusal('POST /_search')).toBe('403 cluster_block_exception');
  await server.ok('DELETE /unreadable');
  const page = await server.ok('GET /odd/_search?scroll=1m&size=1');
  expect(page.hits.hits).toMatchObject([{ _index: 'ids', _id: 'in', _routing: 'r' }]);
  expect(idsOf(await server.ok('POST /_search/scroll', { scroll_id: page._scroll_id }))).toEqual([]);
  expect([await server.count('odd'), await server.count('odd,ids')]).toEqual([1, 2]);
  expect((await server.send('GET /_alias/odd')).text).toContain('9007199254740993');
});

test('no search or write falls between the indices while an alias is swapped or rolled over', async () => {
  await Promise.all([load('blue', 3), load('green', 3)]);
  await server.ok('PUT /blue/_alias/live');
  await server.ok('PUT /events-1', { aliases: { events: { is_write_index: true } } });
  let isChanging = true;
  const counts = new Set();
  let written = 0;
  const traffic = [1, 2, 3].map(async () => {
    for (; isChanging; written++) {
      counts.add(await server.count('live'));
      await server.ok('POST /events/_doc', {});
    }
  });
  for (let round = 0; round < 6; round++) {
    const [from, to] = round % 2 ? ['green', 'blue'] : ['blue', 'green'];
    const actions = [{ remove: { index: from, alias: 'live' } }, { add: { index: to, alias: 'live' } }];
    await server.ok('POST /_aliases', { actions });
    expect((await server.ok('POST /events/_rollover')).new_index).toBe(`events-00000${round + 2}`);
  }
  isChanging = false;
  await Promise.all(traffic);
  await server.ok('POST /events/_refresh');
  expect([...counts, await server.count('events')]).toEqual([3, written]);
});

engineTest('an alias ends with its index, and has one write index at most', async () => {
  const body = { aliases: { constructor: { is_write_index: true } } };
  await server.ok('PUT /first', body);
  expect(await refusal('PUT /second', body)).toBe('400 illegal_state_exception');
  await server.ok('DELETE /first');
  await server.ok('PUT /first');
  expect(await refusal('GET /constructor,second/_count?ignore_unavailable&allow_no_indices=false')).toMatch(/^404/);
});

test('templates shape an index that a write creates', async () => {
  const analysis = { analyzer: { whole: { type: 'keyword' } } };
  await server.ok('PUT /_template/old', { index_patterns: 'shop-*', settings: { refresh_interval: '9s' } });
  await server.ok('PUT /_component_template/analysis', { template: { settings: { analysis } } });
  await server.ok('PUT /_index_template/shop', {
    index_patterns: 'shop-new*',
    composed_of: ['analysis'],
    template: {
      mappings: { properties: { text: { type: 'text', analyzer: 'whole' } } },
      aliases: { '{index}-all': {} },
    },
  });
  await Promise.all([load('shop-old', 1), load('shop-new', 1)]);
  expect(await server.ok('GET /shop-*/_settings/index.refresh*?flat_settings')).toEqual({
    'shop-old': { settings: { 'index.refresh_interval': '9s' } },
  });
  expect((await server.ok('GET /shop-*/_search?q=text:shoes')).hits.hits).toMatchObject([{ _index: 'shop-old' }]);
  expect(await server.count('shop-new-all')).toBe(1);
  expect(await refusal('PUT /_component_template/analysis', { template: {} })).toBe('400 illegal_argument_exception');
});

test('a data stream takes only new documents with a time, and rolls over', async () => {
  await server.ok('PUT /_index_template/logs', { index_patterns: 'logs*', data_stream: {} });
  await server.ok('POST /logs/_doc?refresh', { '@timestamp': 5 });
  const roll = async (docs) =>
    (await server.ok('POST /logs/_rollover', { conditions: { max_docs: docs } })).rolled_over;
  expect([await roll(2), await roll(1)]).toEqual([false, true]);
  const lines = [{ create: {} }, { '@timestamp': 9 }, { index: {} }, { '@timestamp': 9 }, { create: {} }, {}];
  const { json } = await server.send('POST /logs/_bulk?refresh', lines);
  expect(json.items.flatMap(Object.values)).toMatchObject([
    { _index: '.ds-logs-000002', status: 201 },
    { error: { type: 'illegal_argument_exception' } },
    { error: { type: 'mapper_parsing_exception' } },
  ]);
  expect((await server.ok('GET /_data_stream/_stats')).data_streams).toMatchObject([
    { data_stream: 'logs', backing_indices: 2, maximum_timestamp: 9 },
  ]);
  expect(await server.count('lo*')).toBe(2);
});

test('a closed index serves nothing, and its analyzers may change', async () => {
  const analyzer = (type) => ({ analysis: { analyzer: { default: { type } } } });
  await server.ok('PUT /shoes', { settings: analyzer('standard') });
  await server.ok('PUT /shoes/_doc/before', { text: 'Running Shoes' });
  expect(await refusal('PUT /shoes/_settings', analyzer('whitespace'))).toBe('400 illegal_argument_exception');
  await server.ok('POST /shoes/_close');
  expect(await refusal('GET /shoes/_count')).toBe('400 index_closed_exception');
  expect(await refusal('PUT /shoes/_doc/1', {})).toBe('400 index_closed_exception');
  await server.ok('PUT /shoes/_settings', analyzer('whitespace'));
  await server.ok('POST /shoes/_open');
  await server.ok('PUT /shoes/_doc/after?refresh', { text: 'Running Shoes' });
  expect(idsOf(await server.ok('GET /shoes/_search?q=text:Shoes'))).toEqual(['after']);
  expect(idsOf(await server.ok('GET /shoes/_search?q=text:shoes'))).toEqual(['before']);
});

engineTest('a clone has every write, and goes its own way', async () => {
  await load('original', 50);
  await server.ok('DELETE /original/_doc/0');
  await server.ok('PUT /original/_doc/unrefreshed', {});
  expect(await refusal('POST /original/_clone/copy')).toBe('400 illegal_state_exception');
  await server.ok('PUT /original/_block/write');
  expect(await refusal('DELETE /original/_doc/1')).toBe('403 cluster_block_exception');
  await server.ok('POST /original/_clone/copy', { settings: { 'index.blocks.write': null } });
  expect(await server.ok('DELETE /copy/_doc/1')).toMatchObject({ _version: 2, _seq_no: 52 });
  await server.ok('POST /original,copy/_refresh');
  expect([await server.count('original'), await server.count('copy')]).toEqual([50, 49]);
  await server.ok('DELETE /original');
});

engineTest('cluster settings act at once', async () => {
  const set = (transient) => server.ok('PUT /_cluster/settings', { transient });
  await set({ action: { auto_create_index: '-no*,+*o', destructive_requires_name: true }, 'search.max_buckets': 2 });
  const statuses = [];
  for (const index of ['no', 'go', 'stop']) statuses.push((await server.send(`PUT /${index}/_doc/1`, {})).status);
  expect(statuses).toEqual([404, 201, 404]);
  expect(await refusal('DELETE /g*')).toBe('400 illegal_argument_exception');
  const terms = { aggs: { n: { terms: { field: 'n' } } } };
  expect((await server.send('POST /copy/_search', terms)).text).toContain('too_many_buckets_exception');
  await set({ 'cluster.blocks.read_only': true });
  expect(await refusal('PUT /go/_doc/2', {})).toBe('403 cluster_block_exception');
  const script = { lang: 'painless', source: '1' };
  expect(await refusal('PUT /_scripts/one', { script })).toBe('403 cluster_block_exception');
  expect(await refusal('DELETE /_scripts/one')).toBe('403 cluster_block_exception');
  await set({ '*': null });
  await server.ok('POST /copy/_search', terms);
  expect(await server.ok('GET /_cluster/settings')).toEqual({ persistent: {}, transient: {} });
});

engineTest('all but the transient settings outlive a kill', async () => {
  const settings = {
    persistent: { 'search.max_buckets': '7' },
    transient: { 'cluster.routing.rebalance.enable': 'none' },
  };
  await server.ok('PUT /_cluster/settings', settings);
  await server.ok('POST /blue/_close');
  const routes = ['GET /*?expand_wildcards=all', 'GET /_data_stream', 'GET /_index_template', 'GET /_template'];
  const look = () => Promise.all(routes.map((route) => server.ok(route)));
  const before = await look();
  await server.kill('SIGKILL');
  server = await serve({ data });
  expect(await look()).toEqual(before);
  expect(await server.ok('GET /_cluster/settings?flat_settings')).toEqual({ ...settings, transient: {} });
  expect(await server.count('copy')).toBe(49);
  await server.ok('DELETE /_data_stream/logs');
  expect(await server.ok('GET /.ds-*')).toEqual({});
});
