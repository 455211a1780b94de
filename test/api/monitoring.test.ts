import { statSync } from 'node:fs';
import { totalmem } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { request, tempFolder } from '../support/ballast.ts';
import { bulkOf, folderOf, serve } from '../support/client.ts';

const data = tempFolder();
let server;
const statsOf = async (index, query = '') => (await server.ok(`GET /${index}/_stats${query}`))._all.total;
const text = async (path) => (await server.send(`GET ${path}`)).text;
const create = (index, body = {}) => server.ok(`PUT /${index}`, { settings: { refresh_interval: -1 }, ...body });

beforeAll(async () => {
  server = await serve({ data, args: ['-E', 'node.name=keel'] });
});

describe('statistics of an index', () => {
  test('writes and gets are counted by their outcome', async () => {
    await create('written');
    await server.ok(
      'POST /written/_bulk',
      bulkOf(5, (n) => ({ n })),
    );
    await server.ok('DELETE /written/_doc/0');
    await server.ok('POST /written/_update/1', { doc: { n: 1 } });
    await server.send('PUT /written/_doc/9', { n: 'nine' });
    await server.ok('POST /written/_mget', { ids: ['0', '1', '2'] });
    expect(await statsOf('written')).toMatchObject({
      docs: { count: 0 },
      indexing: { index_total: 5, delete_total: 1, noop_update_total: 1, index_failed: 1 },
      get: { total: 3, exists_total: 2, missing_total: 1 },
      translog: { operations: 6, size_in_bytes: statSync(join(folderOf(data, 'written'), '1.log')).size },
    });
    await server.ok('POST /written/_flush');
    expect(await statsOf('written')).toMatchObject({ flush: { total: 1 }, translog: { operations: 0 } });
  });

  test('searches, their groups, scrolls and points in time are counted', async () => {
    await create('searched');
    await server.ok('POST /searched/_search', { stats: ['a', 'b'] });
    await server.ok('POST /searched/_search', { stats: ['a'] });
    await server.send('POST /searched/_search', { query: { nonsense: {} } });
    const { id } = await server.ok('POST /searched/_pit?keep_alive=1m');
    await server.ok('POST /_search', { pit: { id } });
    const { _scroll_id } = await server.ok('POST /searched/_search?scroll=1m');
    const { search } = await statsOf('searched', '/search?groups=a');
    expect(search).toMatchObject({ query_total: 4, query_failed: 1, query_current: 0, open_contexts: 2 });
    expect(search.groups).toEqual({ a: expect.objectContaining({ query_total: 2 }) });
    await server.ok('DELETE /_search/scroll', { scroll_id: _scroll_id });
    expect((await statsOf('searched')).search).toMatchObject({ scroll_total: 1, point_in_time_current: 1 });
    expect((await statsOf('written')).search.query_total).toBe(0);
  });

  test('segments show what a commit has and what searches use, and merges are counted', async () => {
    await create('merged');
    const segments = () => text('/_cat/segments/merged?h=dc,committed,searchable');
    await server.ok('PUT /merged/_doc/1', {});
    await server.ok('POST /merged/_flush');
    expect(await segments()).toBe('1 true false\n');
    await server.ok('PUT /merged/_doc/2?refresh', {});
    expect(await segments()).toBe('1 true  true\n1 false true\n');
    await server.ok('POST /merged/_forcemerge?max_num_segments=1');
    const { merges, store } = await statsOf('merged');
    expect(merges).toMatchObject({ current: 0, total: 1, total_docs: 2 });
    const { attributes } = (await server.ok('GET /merged/_segments')).indices.merged.shards[0][0].segments._0;
    expect(store.size_in_bytes).toBe(statSync(join(folderOf(data, 'merged'), attributes.file)).size);
  });

  test('`human` adds readable twins', async () => {
    const { store } = await statsOf('merged', '/store?human');
    expect(`${store.size}\n`).toBe(await text('/_cat/indices/merged?h=store.size'));
  });

  test('nested objects count as documents of the index, but not in `_cat/count`', async () => {
    await create('crews', { mappings: { properties: { crew: { type: 'nested' } } } });
    await server.ok('PUT /crews/_doc/1?refresh', { crew: [{ n: 1 }, { n: 2 }] });
    expect(await text('/_cat/indices/crews?h=dc')).toBe('3\n');
    expect(await text('/_cat/count/crews?h=count')).toBe('1\n');
  });

  test('billions of replicas are not listed', async () => {
    await create('copied', { settings: { number_of_replicas: 2_000_000_000 } });
    expect((await server.send('GET /_cat/shards')).status).toBe(400);
    await server.ok('DELETE /copied');
  });

  test('the first shard has all the data', async () => {
    await create('wide', { settings: { number_of_shards: 2 } });
    await server.ok(
      'POST /wide/_bulk?refresh',
      bulkOf(9, () => ({})),
    );
    expect(await text('/_cat/shards/wide?h=s,p,st,d')).toBe(
      '0 p STARTED    9\n0 r UNASSIGNED  \n1 p STARTED    0\n1 r UNASSIGNED  \n',
    );
  });
});

describe('the node', () => {
  test('its figures are those of the process and the machine', async () => {
    const [info] = Object.values((await server.ok('GET /_nodes/_local')).nodes);
    expect(info).toMatchObject({ name: 'keel', process: { id: server.pid }, jvm: { version: process.versions.node } });
    expect(`http://${info.http.publish_address}`).toBe(server.url);
    const [{ os, jvm, fs, http, indices }] = Object.values((await server.ok('GET /_nodes/stats')).nodes);
    expect(os.mem.total_in_bytes).toBe(totalmem());
    expect(jvm.mem.heap_used_in_bytes).toBeLessThan(jvm.mem.heap_max_in_bytes);
    expect(fs.data[0].path).toBe(data);
    expect(http.current_open).toBeGreaterThan(0);
    expect(indices.docs).toEqual((await statsOf('_all')).docs);
  });

  test.each([
    ['ke*', 1],
    ['data:true', 1],
    ['_all,ingest:false', 0],
    ['other', 0],
  ])('the filter %s chooses %d', async (filter, total) => {
    expect((await server.ok(`GET /_nodes/${filter}/stats/os`))._nodes.total).toBe(total);
  });

  test('the version of the state changes with it, and only then', async () => {
    const version = async () => (await server.ok('GET /_cluster/state/version')).version;
    const before = await version();
    await server.ok('PUT /wide/_doc/0?refresh', {});
    expect(await version()).toBe(before);
    await create('another');
    expect(await version()).toBe(before + 1);
  });

  test('the statistics of the cluster tell what mappings and analyzers use', async () => {
    const analyzer = { own: { type: 'custom', tokenizer: 'whitespace', filter: ['lowercase', 'short'] } };
    const analysis = { analyzer, filter: { short: { type: 'length', max: 3 } } };
    const properties = { a: { type: 'text', analyzer: 'own' }, b: { type: 'text', analyzer: 'simple' } };
    await create('analyzed', { settings: { analysis }, mappings: { properties } });
    const { indices } = await server.ok('GET /_cluster/stats');
    const once = (name) => [{ name, count: 1, index_count: 1 }];
    expect(indices.mappings.field_types).toContainEqual({ name: 'text', count: 2, index_count: 1 });
    expect(indices.analysis).toMatchObject({
      filter_types: once('length'),
      built_in_filters: once('lowercase'),
      built_in_analyzers: once('simple'),
    });
  });

  test('every table that `_cat` lists has help, and JSON for a client that accepts only that', async () => {
    const paths = (await text('/_cat')).split('\n').filter((line) => /^\/[^{]*$/.test(line));
    expect(paths).toContain('/_cat/nodes');
    for (const path of paths) {
      expect(await text(`${path}?help`), path).toMatch(/^(\S+ +\| .*\| \S.*\n)+$/);
      const { json } = await request(server.url, 'GET', `${path}?h=*`, undefined, { accept: 'application/json' });
      expect(json, path).toBeInstanceOf(Array);
    }
  });

  test('a remote cluster is shown as not connected, and cannot be searched', async () => {
    await server.ok('PUT /_cluster/settings', { transient: { 'cluster.remote.far.seeds': ['127.0.0.1:1'] } });
    expect((await server.ok('GET /_remote/info')).far).toMatchObject({ connected: false, seeds: ['127.0.0.1:1'] });
    expect((await server.send('GET /far:*/_search')).status).toBe(400);
  });

  test('it can pass for OpenSearch', async () => {
    const other = await serve({ args: ['-E', 'node.reported_version=2.19.0'] });
    expect((await other.ok('GET /')).version).toMatchObject({ distribution: 'opensearch', number: '2.19.0' });
    expect((await server.ok('GET /')).version).toMatchObject({ build_flavor: 'default', number: '8.19.0' });
  });
});

test('the calls with which Beats start all succeed', async () => {
  expect((await server.ok('GET /_license?human=false')).license).toMatchObject({ status: 'active', type: 'basic' });
  expect((await server.ok('GET /_xpack')).features.ilm).toEqual({ available: true, enabled: true });
  expect((await server.send('GET /_ilm/policy/beat')).status).toBe(404);
  const policy = { phases: { hot: { actions: { rollover: { max_age: '30d' } } } } };
  expect((await server.send('PUT /_ilm/policy/beat', { policy })).headers.warning).toBeUndefined();
  expect((await server.ok('GET /_ilm/policy/beat')).beat).toMatchObject({ version: 1, policy });
  expect(await server.ok('GET /_ilm/status')).toEqual({ operation_mode: 'RUNNING' });

  const index = { lifecycle: { name: 'beat' }, query: { default_field: ['message'] }, max_docvalue_fields_search: 200 };
  await server.ok('PUT /_index_template/beat', {
    index_patterns: ['beat'],
    data_stream: {},
    template: { settings: { index } },
  });
  await server.ok('PUT /_data_stream/beat');
  await server.ok('POST /_bulk?refresh', [
    { create: { _index: 'beat' } },
    { '@timestamp': '2024-01-01', message: 'up' },
  ]);
  expect(await server.count('beat')).toBe(1);
});
