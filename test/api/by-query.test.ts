import { once } from 'node:events';
import { createServer } from 'node:http';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { bulkOf, serve } from '../support/client.ts';

const ODD_SOURCE = '{ "2":1.0, "1" : 9007199254740993,"t":"\\u00e9 é\\n"}';
let server;
let second;

const load = (index, count, on = server) =>
  on.ok(
    `POST /${index}/_bulk?refresh`,
    bulkOf(count, (n) => ({ n })),
  );
const hitsOf = async (index, query = '') =>
  (await server.ok(`GET /${index}/_search?sort=n&size=100${query}`)).hits.hits;
const sourcesOf = async (index) => (await hitsOf(index)).map(({ _source }) => _source);

beforeAll(async () => {
  [server, second] = await Promise.all([serve({ args: ['-E', 'reindex.remote.allowlist=127.0.0.1:*'] }), serve({})]);
});

test('a script updates, skips and deletes', async () => {
  await load('scripted', 5);
  const source = `if (ctx._source.n == 0) ctx.op = 'noop'; else if (ctx._id == '1') ctx.op = 'delete'; else ctx._source.n *= params.by`;
  const body = { script: { source, params: { by: 10 } }, query: { range: { n: { lt: 4 } } } };
  const reply = await server.ok('POST /scripted/_update_by_query?refresh&scroll_size=3', body);
  expect(reply).toMatchObject({ total: 4, updated: 2, deleted: 1, noops: 1, batches: 2, failures: [] });
  expect(await sourcesOf('scripted')).toEqual([0, 4, 20, 30].map((n) => ({ n })));
});

test('a write since the search is a conflict, which aborts or is passed over', async () => {
  await server.ok('PUT /stale', { settings: { refresh_interval: -1 } });
  await load('stale', 6);
  await server.ok('PUT /stale/_doc/0', { n: 100 });
  const aborted = await server.send('POST /stale/_delete_by_query?q=*&scroll_size=2&sort=n');
  expect(aborted.status).toBe(409);
  expect(aborted.json).toMatchObject({
    deleted: 1,
    version_conflicts: 1,
    batches: 1,
    failures: [{ id: '0', status: 409 }],
  });
  // Two conflicts leave room for two more documents of the same page.
  const reply = await server.ok('POST /stale/_delete_by_query?q=*&sort=n&conflicts=proceed&max_docs=3&refresh');
  expect(reply).toMatchObject({ deleted: 3, version_conflicts: 2, failures: [] });
  expect(await sourcesOf('stale')).toEqual([{ n: 5 }, { n: 100 }]);
});

test('a reindex keeps sources, routing and, if asked, versions', async () => {
  await server.ok('PUT /odd/_doc/a%22?routing=r&version=9007199254740993&version_type=external', ODD_SOURCE);
  await server.ok('PUT /odd/_doc/lines?refresh', '{\n"t":"x"\n}');
  await server.ok('POST /_reindex', { source: { index: 'odd' }, dest: { index: 'copy', version_type: 'external' } });
  const { text } = await server.send('GET /copy/_doc/a%22?routing=r');
  for (const part of [ODD_SOURCE, '"_routing":"r"', '"_version":9007199254740993']) expect(text).toContain(part);
  expect(await server.ok('GET /copy/_source/lines')).toEqual({ t: 'x' });
});

test('a script sends documents elsewhere, through a pipeline', async () => {
  await load('whole', 4);
  await server.ok('PUT /_ingest/pipeline/mark', { processors: [{ set: { field: 'marked', value: true } }] });
  const script = { source: `ctx._index = 'part-' + ctx._source.n % 2; ctx._id += 'x'` };
  await server.ok('POST /_reindex?refresh', {
    source: { index: 'whole' },
    dest: { index: 'part', pipeline: 'mark' },
    script,
  });
  expect((await hitsOf('part-1')).map(({ _id, _source }) => [_id, _source.marked])).toEqual([
    ['1x', true],
    ['3x', true],
  ]);
});

test('more slices than may hold a page at once cover every document once', async () => {
  await load('sliced', 600);
  const reply = await server.ok('POST /sliced/_update_by_query?slices=20&scroll_size=7&refresh', {
    script: 'ctx._source.n = -1',
  });
  expect(reply).toMatchObject({ total: 600, updated: 600, version_conflicts: 0 });
  expect(reply.slices).toHaveLength(20);
  expect((await server.ok('GET /sliced/_count?q=n:"-1"')).count).toBe(600);
  expect((await server.ok('POST /sliced/_delete_by_query?q=*&slices=3&max_docs=10')).deleted).toBe(10);
});

test('a script that fails ends the job, and its scroll', async () => {
  await load('failing', 2);
  const { status, json } = await server.send('POST /failing/_update_by_query', { script: 'ctx._id = "other"' });
  expect([status, json.error.reason]).toEqual([400, 'Modifying [_id] not allowed']);
  expect((await server.ok('DELETE /_search/scroll/_all')).num_freed).toBe(0);
});

test('a reindex does not read what it writes, even through an alias', async () => {
  await server.ok('PUT /mirror', { aliases: { glass: {} } });
  const { json } = await server.send('POST /_reindex', { source: { index: 'mir*' }, dest: { index: 'glass' } });
  expect(json.error.reason).toContain('cannot write into an index its reading from [mirror]');
});

describe('a reindex from a remote', () => {
  const bodyFor = (remote, index) => ({ source: { index: 'far', size: 2, remote }, dest: { index } });

  /** Tells its version, and answers each other request with the next of `answers`, or never if there is none. */
  async function fakeRemote(answers, number = '6.8.23') {
    const requests = [];
    const fake = createServer(async (incoming, outgoing) => {
      if (incoming.method === 'GET') return outgoing.end(JSON.stringify({ version: { number } }));
      const body = JSON.parse(Buffer.concat(await incoming.toArray()).toString());
      requests.push({ route: `${incoming.method} ${incoming.url}`, headers: incoming.headers, body });
      const [status, answer] = answers.shift() ?? [];
      if (status) outgoing.writeHead(status).end(JSON.stringify(answer, null, 1));
    });
    await once(fake.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => fake.close().closeAllConnections());
    return { host: `http://127.0.0.1:${fake.address().port}`, requests };
  }

  test('copies from another Ballast', async () => {
    await load('far', 5, second);
    const body = bodyFor({ host: second.url }, 'near');
    body.source.query = { range: { n: { gt: 1 } } };
    expect(await server.ok('POST /_reindex?refresh', body)).toMatchObject({ total: 3, created: 3, batches: 2 });
    expect(await sourcesOf('near')).toEqual([{ n: 2 }, { n: 3 }, { n: 4 }]);
    expect((await second.ok('DELETE /_search/scroll/_all')).num_freed).toBe(0);
  });

  test('needs the host to be allowed', async () => {
    const { status, json } = await second.send('POST /_reindex', bodyFor({ host: server.url }, 'never'));
    expect(status).toBe(400);
    expect(json.error.reason).toContain(`-E reindex.remote.allowlist=${new URL(server.url).host}`);
  });

  test('reads Elasticsearch 6, tries again when it is busy, and shows no password', async () => {
    const page = (id, hits) => [200, { _scroll_id: id, timed_out: false, hits: { total: 1, hits } }];
    const hit = { _index: 'far', _type: 'doc', _id: '1', _score: null, _routing: 'r', _source: { n: 1 }, sort: [0] };
    const { host, requests } = await fakeRemote([[429, {}], page('first', [hit]), page('last', []), [200, {}]]);
    const remote = { host: `${host}/proxy/`, username: 'me', password: 'sesame', headers: { 'X-Team': 'a' } };
    const { task } = await server.ok('POST /_reindex?refresh&wait_for_completion=false', bodyFor(remote, 'from-six'));
    const { json, text } = await server.send(`GET /_tasks/${task}?wait_for_completion`);

    expect(json.response).toMatchObject({ total: 1, created: 1, retries: { search: 1 } });
    expect(await hitsOf('from-six')).toMatchObject([{ _routing: 'r', _source: { n: 1 } }]);
    expect(requests.slice(1)).toMatchObject([
      {
        route: 'POST /proxy/far/_search?scroll=300000ms',
        headers: { authorization: `Basic ${btoa('me:sesame')}`, 'x-team': 'a' },
      },
      { route: 'POST /proxy/_search/scroll', body: { scroll_id: 'first' } },
      { route: 'DELETE /proxy/_search/scroll', body: { scroll_id: ['last'] } },
    ]);
    expect(text).toContain('username=me password=<<>>');
    expect(text + server.output()).not.toContain('sesame');
  });

  test.each([
    ['9.1.0', undefined],
    ['9.2.0', { exclude_vectors: false }],
  ])('asks Elasticsearch %s for the source %j', async (version, source) => {
    const { host, requests } = await fakeRemote([[200, { hits: { total: { value: 0 }, hits: [] } }]], version);
    await server.ok('POST /_reindex', bodyFor({ host }, 'never'));
    expect(requests.map(({ body }) => body._source)).toEqual([source]);
  });

  test.each([
    ['is silent', [], 502, 'Timeout'],
    ['is something else', [[200, { hello: 1 }]], 502, 'likely not an OpenSearch'],
    ['redirects', [[302, {}]], 502, 'answered [302]'],
    ['refuses', [[401, { error: 'who?' }]], 401, 'who?'],
    [
      'has lost a shard',
      [[200, { _shards: { failed: 1, failures: [{ shard: 3 }] }, hits: { hits: [] } }]],
      500,
      '"shard":3',
    ],
  ])('fails if the remote %s', async (name, answers, status, reason) => {
    const { host } = await fakeRemote(answers);
    const timeout = answers.length === 0 ? '50ms' : '30s';
    const reply = await server.send('POST /_reindex', bodyFor({ host, socket_timeout: timeout }, 'never'));
    expect(reply).toMatchObject({ status, text: expect.stringContaining(reason) });
  });
});
