import { beforeAll, describe, expect, test } from 'vitest';
import { CLUSTER_URL } from '../support/backends.ts';
import { CLI, request, spawnProcess } from '../support/ballast.ts';
import { basic, clientOf, serve } from '../support/client.ts';

const PASSWORD = 'pass:wörd 123';
const ROLES = {
  reader: ['read:logs-*'],
  writer: ['write:logs-*'],
  owner: ['admin:logs-*'],
  wide: ['write:*'],
  watcher: ['monitor'],
};
let url;
let root, reader, writer, owner, wide, watcher;

const as = (name) => clientOf(url, basic(name, PASSWORD));
const indicesIn = ({ hits }) => [...new Set(hits.hits.map(({ _index }) => _index))].sort();

beforeAll(async () => {
  const open = await serve();
  ({ url } = open);
  for (const index of ['logs-1', 'logs-2', 'secret'])
    for (const id of [1, 2])
      await open.ok(`PUT /${index}/_doc/${id}?refresh`, { word: index === 'secret' ? 'classified' : 'plain' });
  await open.ok('PUT /secret/_alias/logs-leak');
  await open.ok('PUT /logs-1/_alias/recent');
  await open.ok('PUT /_ingest/pipeline/away', { processors: [{ set: { field: '_index', value: 'secret' } }] });
  await open.ok('PUT /_ingest/pipeline/outer', { processors: [{ pipeline: { name: 'away' } }] });
  await open.ok('PUT /_ingest/pipeline/stamp', { processors: [{ set: { field: 'seen', value: true } }] });
  expect((await open.send('PUT /_security/user/first', { password: PASSWORD, roles: ['monitor'] })).status).toBe(400);
  await open.ok('PUT /_security/user/root', { password: PASSWORD, roles: ['admin'] });
  root = as('root');
  for (const [name, roles] of Object.entries(ROLES))
    await root.ok(`PUT /_security/user/${name}`, { password: PASSWORD, roles });
  [reader, writer, owner, wide, watcher] = Object.keys(ROLES).map(as);
});

describe('logging in', () => {
  test.each([
    {},
    basic('root', 'wrong password'),
    basic('nobody', PASSWORD),
    { authorization: 'ApiKey e30=' },
    { authorization: 'Bearer x' },
  ])('is refused with %o', async (headers) => {
    const { status, headers: answered, json } = await request(url, 'GET', '/', undefined, headers);
    expect([status, json.error.type]).toEqual([401, 'security_exception']);
    expect(answered['www-authenticate']).toContain('Basic');
  });

  test('is not needed for the probes', async () => {
    for (const path of ['/_health/live', '/_health/ready']) expect((await request(url, 'GET', path)).status).toBe(200);
    expect((await request(url, 'GET', '/metrics')).status).toBe(401);
  });

  test('ends with a change of password, and hashes are never shown', async () => {
    await root.ok('PUT /_security/user/brief', { username: 'brief', password: PASSWORD, roles: [] });
    expect(await as('brief').ok('GET /_security/_authenticate')).toMatchObject({ username: 'brief', roles: [] });
    await as('brief').ok('PUT /_security/user/_password', { password: 'another password' });
    expect((await as('brief').send('GET /')).status).toBe(401);
    await clientOf(url, basic('brief', 'another password')).ok('GET /');
    expect(await root.ok('GET /_security/user/brief')).toEqual({
      brief: { username: 'brief', roles: [], enabled: true },
    });
  });

  test.runIf(CLUSTER_URL)(
    'is needed from the first request at a new gateway, and gateways share their users',
    async () => {
      expect((await (await serve()).send('GET /secret/_search')).status).toBe(401);
      const command = spawnProcess([
        process.execPath,
        CLI,
        'user',
        'add',
        'shared',
        '--role',
        'monitor',
        '--cluster',
        CLUSTER_URL,
      ]);
      await command.exited;
      const shared = clientOf(url, basic('shared', /shown only now: (\S+)/.exec(command.output())[1]));
      await expect.poll(async () => (await shared.send('GET /_cat/nodes')).status).toBe(200);
    },
  );

  test('stays possible for an admin', async () => {
    expect((await root.send('DELETE /_security/user/root')).status).toBe(400);
    expect((await root.send('PUT /_security/user/root', { roles: ['monitor'] })).status).toBe(400);
  });

  test('with a key gives no more than its owner has, until it is revoked or expires', async () => {
    await root.ok('PUT /_security/user/keyed', { password: PASSWORD, roles: ['write:logs-*'] });
    const keyed = as('keyed');
    const create = async (body) => {
      const key = await keyed.ok('POST /_security/api_key', { name: 'k', ...body });
      return { ...key, ...clientOf(url, { authorization: `ApiKey ${key.encoded}` }) };
    };
    expect((await keyed.send('POST /_security/api_key', { name: 'k', roles: ['read:*'] })).status).toBe(403);
    const [whole, narrow, brief] = [
      await create({}),
      await create({ roles: ['read:logs-1'] }),
      await create({ expiration: '1ms' }),
    ];
    expect(await whole.count('logs-2')).toBe(2);
    expect(await narrow.count('logs-1')).toBe(2);
    expect((await narrow.send('GET /logs-2/_count')).status).toBe(403);
    expect((await narrow.send('POST /_security/api_key', { name: 'more' })).status).toBe(403);
    expect((await narrow.send('PUT /_security/user/_password', { password: 'taken over' })).status).toBe(403);
    expect((await brief.send('GET /')).status).toBe(401);
    expect((await reader.ok('DELETE /_security/api_key', { ids: [whole.id] })).invalidated_api_keys).toEqual([]);
    await keyed.ok('DELETE /_security/api_key', { ids: [whole.id] });
    expect((await whole.send('GET /')).status).toBe(401);
    await root.ok('PUT /_security/user/keyed', { roles: ['read:other'] });
    expect((await narrow.send('GET /logs-1/_count')).status).toBe(403);
    await root.ok('DELETE /_security/user/keyed');
    expect((await narrow.send('GET /')).status).toBe(401);
  });
});

describe('roles', () => {
  const lookup = { terms: { word: { index: 'secret', id: '1', path: 'word' } } };
  const copy = (source, dest, more = {}) => ({ source: { index: source }, dest: { index: dest }, ...more });
  const alias = (add) => ({ actions: [{ add }] });

  test.each([
    ['reader', 'GET /secret/_search'],
    ['reader', 'GET /logs-1,secret/_count'],
    ['reader', 'GET /_search?index=secret'],
    ['reader', 'GET /%3Csecret%3E/_search'],
    ['reader', 'GET /logs-leak/_search'],
    ['reader', 'GET /logs-leak/_doc/1'],
    ['reader', 'GET /missing/_search'],
    ['reader', 'GET /secret/_mapping'],
    ['reader', 'GET /_cat/count/secret'],
    ['reader', 'POST /logs-1/_search', { query: { bool: { filter: [lookup] } } }],
    ['reader', 'POST /logs-1/_explain/1', { query: lookup }],
    ['reader', 'POST /logs-1/_search', { aggs: { a: { filter: lookup } } }],
    ['reader', 'POST /logs-1/_search', { query: { wrapper: { query: btoa(JSON.stringify(lookup)) } } }],
    ['reader', 'POST /logs-1/_search', { query: { more_like_this: { like: [{ _index: 'secret', _id: '1' }] } } }],
    ['reader', 'POST /logs-1/_search/template', { source: '{"query":{{#toJson}}q{{/toJson}}}', params: { q: lookup } }],
    ['reader', 'POST /secret/_mget', { ids: ['1'] }],
    ['reader', 'POST /secret/_pit?keep_alive=1m'],
    ['reader', 'DELETE /_search/scroll/_all'],
    ['reader', 'PUT /logs-1/_doc/9', {}],
    ['reader', 'POST /logs-1/_delete_by_query', { query: { match_all: {} } }],
    ['reader', 'GET /_tasks'],
    ['reader', 'GET /_security/user'],
    ['reader', 'PUT /_security/user/reader', { roles: ['admin'] }],
    ['reader', 'PUT /_security/user/root/_password', { password: 'taken over' }],
    ['writer', 'PUT /secret/_doc/9', {}],
    ['writer', 'PUT /logs-leak/_doc/9', {}],
    ['writer', 'PUT /logs-1/_doc/9?pipeline=away', {}],
    ['writer', 'PUT /logs-1/_doc/9?pipeline=outer', {}],
    ['writer', 'DELETE /logs-1'],
    ['writer', 'POST /*/_delete_by_query', { query: { match_all: {} } }],
    ['writer', 'POST /logs-*/_delete_by_query', { query: { match_all: {} } }],
    ['writer', 'POST /_reindex', copy('secret', 'logs-copy')],
    ['writer', 'POST /_reindex', copy('logs-1', 'secret')],
    ['writer', 'POST /_reindex', copy('logs-1', 'logs-copy', { script: "ctx._index = 'secret'" })],
    [
      'wide',
      'POST /_reindex',
      { source: { index: 'a', remote: { host: 'http://127.0.0.1:1' } }, dest: { index: 'b' } },
    ],
    ['wide', 'GET /.ballast-system/_search'],
    ['owner', 'PUT /secret/_alias/logs-mine'],
    ['owner', 'PUT /logs-1/_alias/logs-mine', { index: 'secret' }],
    ['owner', 'POST /_aliases', alias({ index: 'secret', alias: 'logs-mine' })],
    ['owner', 'POST /_aliases', alias({ index: 'logs-1', alias: 'theirs' })],
    ['owner', 'POST /_aliases', alias({ index: 'logs-1', alias: 'logs-mine', filter: lookup })],
    ['owner', 'POST /_aliases', { actions: [{ remove_index: { index: 'secret' } }] }],
    ['owner', 'PUT /logs-new', { aliases: { theirs: {} } }],
    ['owner', 'PUT /logs-1/_settings', { index: { default_pipeline: 'away' } }],
    ['owner', 'POST /logs-1/_clone/theirs'],
    ['owner', 'DELETE /_all'],
    ['owner', 'PUT /_index_template/t', { index_patterns: ['*'] }],
    ['owner', 'PUT /_cluster/settings', { transient: { 'flowcontrol.break.enabled': true } }],
    ['watcher', 'GET /logs-1/_search'],
    ['watcher', 'GET /_isolator_metrics?detailed'],
    ['watcher', 'GET /_access_log'],
  ])('%s may not %s %j', async (name, route, body = undefined) => {
    const { status, json } = await as(name).send(route, body);
    expect([status, json.error.type]).toEqual([403, 'security_exception']);
    expect(json.error.reason).not.toContain('classified');
  });

  test.each([
    ['/_search', ['logs-1', 'logs-2']],
    ['/_all/_search?expand_wildcards=all', ['logs-1', 'logs-2']],
    ['/logs-*/_search', ['logs-1', 'logs-2']],
    ['/l*,-logs-2/_search', ['logs-1']],
    ['/recent/_search', ['logs-1']],
    ['/logs-2,s*/_search', ['logs-2']],
    ['/s*/_search', []],
  ])('a pattern matches only what may be read: %s', async (path, indices) => {
    expect(indicesIn(await reader.ok(`GET ${path}`))).toEqual(indices);
  });

  test('lists show the same', async () => {
    expect(Object.keys(await reader.ok('GET /_mapping')).sort()).toEqual(['logs-1', 'logs-2']);
    expect(await reader.ok('GET /_cat/indices?format=json&h=index&s=index')).toEqual([
      { index: 'logs-1' },
      { index: 'logs-2' },
    ]);
    expect(indicesIn(await wide.ok('GET /*,.*/_search?size=50&expand_wildcards=all'))).toEqual([
      'logs-1',
      'logs-2',
      'secret',
    ]);
    expect((await writer.ok('POST /_all/_refresh'))._shards.successful).toBe(2);
    for (const route of ['GET /metrics', 'GET /_cat/nodes', 'GET /secret/_stats', 'GET /_isolator_metrics'])
      expect((await watcher.send(route)).status).toBe(200);
  });

  test('a forbidden item of a batch fails alone, and in its place', async () => {
    const write = (_index, more = {}) => [{ index: { _index, _id: 'b', ...more } }, { word: 'new' }];
    const lines = [
      ...write('secret'),
      ...write('logs-3'),
      { delete: { _index: 'secret', _id: '1' } },
      ...write('logs-3', { pipeline: 'away' }),
      ...write('logs-4', { pipeline: 'stamp' }),
    ];
    const { json: bulk } = await writer.send('POST /_bulk?refresh', lines);
    expect([bulk.errors, bulk.items.map((item) => (item.index ?? item.delete).status)]).toEqual([
      true,
      [403, 201, 403, 403, 201],
    ]);
    expect((await writer.send('POST /secret/_bulk?filter_path=items.*.status', [{ index: {} }, {}])).json).toEqual({
      items: [{ index: { status: 403 } }],
    });
    expect(await root.count('secret')).toBe(2);

    const { docs } = await reader.ok('POST /logs-1/_mget', {
      docs: [{ _id: '1' }, { _index: 'secret', _id: '1' }, { _id: '2' }],
    });
    expect(docs.map((doc) => doc.found ?? doc.error.type)).toEqual([true, 'security_exception', true]);

    const { responses } = await reader.ok('POST /secret/_msearch', [
      {},
      {},
      { index: 'logs-1' },
      {},
      { index: 'logs-1' },
      { query: lookup },
      { index: 's*' },
      {},
    ]);
    expect(responses.map((each) => each.hits?.total.value ?? each.status)).toEqual([403, 2, 403, 0]);
    await owner.ok('DELETE /logs-3,logs-4');
  });

  test('a scroll, a point in time and a task belong to who made them', async () => {
    const { _scroll_id: foreign } = await wide.ok('POST /secret/_search?scroll=1m&size=1');
    const { _scroll_id: ofRoot } = await root.ok('POST /secret/_search?scroll=1m&size=1');
    for (const scroll_id of [foreign, ofRoot]) {
      expect((await reader.send('POST /_search/scroll', { scroll_id })).status).toBe(403);
      expect((await reader.send(`DELETE /_search/scroll/${encodeURIComponent(scroll_id)}`)).status).toBe(403);
    }
    const page = await wide.ok('POST /_search/scroll', { scroll_id: foreign, scroll: '1m' });
    expect(page.hits.hits).toHaveLength(1);
    expect((await wide.ok('DELETE /_search/scroll', { scroll_id: [page._scroll_id] })).num_freed).toBe(1);

    const { id } = await wide.ok('POST /secret/_pit?keep_alive=1m');
    expect((await reader.send('POST /_search', { pit: { id } })).status).toBe(403);
    expect(await wide.ok('POST /_search', { pit: { id } })).toMatchObject({
      pit_id: id,
      hits: { total: { value: 2 } },
    });
    expect((await wide.ok('POST /_msearch', [{}, { pit: { id } }])).responses[0].pit_id).toBe(id);
    await wide.ok('DELETE /_pit', { id });

    const { task } = await writer.ok('POST /_reindex?wait_for_completion=false', copy('logs-1', 'logs-copy'));
    expect((await reader.send(`GET /_tasks/${task}`)).status).toBe(403);
    expect((await writer.ok(`GET /_tasks/${task}?wait_for_completion=true`)).completed).toBe(true);
    await owner.ok('DELETE /logs-copy');
  });

  test('an owner manages their indices, and a new alias is judged at once', async () => {
    await owner.ok('PUT /logs-000001', {
      aliases: { 'logs-now': { is_write_index: true } },
      mappings: { properties: { n: { type: 'long' } } },
    });
    await owner.ok('PUT /logs-now/_mapping', {
      dynamic_templates: [{ a: { match: 'a*', mapping: { type: 'keyword' } } }],
    });
    await owner.ok('POST /logs-now/_rollover');
    await writer.ok('POST /logs-now/_doc?refresh', { n: 1 });
    expect(await reader.count('logs-now')).toBe(1);
    await root.ok('PUT /secret/_alias/logs-now');
    expect((await reader.send('GET /logs-now/_count')).status).toBe(403);
    await owner.ok('DELETE /logs-00000*');
  });
});
