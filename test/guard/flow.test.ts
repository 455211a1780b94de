import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { afterEach, beforeAll, expect, test } from 'vitest';
import { engineTest } from '../support/backends.ts';
import { request, tempFolder } from '../support/ballast.ts';
import { bulkOf, clientOf, serve } from '../support/client.ts';

const logs = tempFolder();
let server;

const set = (settings, client = server) => {
  const named = Object.entries(settings).map(([name, value]) => [`flowcontrol.${name}`, value]);
  return client.ok('PUT /_cluster/settings', { transient: Object.fromEntries(named) });
};
const stats = async (client = server) =>
  Object.values((await client.ok('GET /_nodes/stats/filter/v2?detail')).nodes)[0].flow_control;
const from = (address) => clientOf(server.url, { 'x-forwarded-for': address });
/** Linux has all of 127.0.0.0/8 on loopback. */
const aliasTest = test.runIf(process.platform === 'linux');

/** A connection from another loopback address. `ask` gives the status, or `closed`. */
async function connectFrom(localAddress) {
  const socket = connect({ port: Number(new URL(server.url).port), host: '127.0.0.1', localAddress }).on(
    'error',
    () => {},
  );
  const closed = new Promise((resolve) => socket.on('close', () => resolve('closed')));
  await once(socket, 'connect');
  const ask = (path = '/') => {
    socket.write(`HEAD ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`);
    return Promise.race([
      closed,
      new Promise((resolve) => socket.once('data', (head) => resolve(Number(head.toString().slice(9, 12))))),
    ]);
  };
  return { ask, closed, close: () => socket.destroy() };
}

beforeAll(async () => {
  server = await serve({ args: ['-E', `path.logs=${logs}`] });
  await server.ok('PUT /docs/_doc/1?refresh', { n: 1 });
});

afterEach(() => set({ '*': null }));

test.each([
  ['http.allow', '10.0.0.0/33'],
  ['http.deny', ['10.0.0.1', 'example.org']],
  ['http.warmup_period', 10_001],
  ['memory.heap_limit', '9%'],
  ['memory.once_free_max', '51%'],
  ['holding.in_flight_factor', 0.4],
  ['holding.max', '14s'],
  ['holding.max_strategy', 'firm'],
  ['log.access.count', 101],
  ['suspended', true],
])('%s cannot be set to %s', async (name, value) => {
  await expect(set({ [name]: value })).rejects.toThrow(/got 400/);
});

test("Ballast's settings show beside the backend's in the same group", async () => {
  const transient = {
    'search.max_buckets': '7',
    'search.isolator.strategy': 'fair',
    'search.isolator.strategy.ratio': '0.5%',
  };
  await server.ok('PUT /_cluster/settings', { transient });
  const { search } = (await server.ok('GET /_cluster/settings')).transient;
  expect(search).toEqual({ max_buckets: '7', isolator: { strategy: 'fair', 'strategy.ratio': '0.5%' } });
  await server.ok('PUT /_cluster/settings', { transient: { 'search.*': null } });
});

test('the defaults are shown as they are spelt', async () => {
  const { defaults } = await server.ok('GET /_cluster/settings?include_defaults&flat_settings');
  expect(defaults).toMatchObject({
    'flowcontrol.http.deny': [],
    'search.isolator.strategy.ratio': '1%',
    'action.auto_create_index': 'true',
  });
});

aliasTest('a denied address is dropped and kept out, unless it is also allowed', async () => {
  const old = await connectFrom('127.0.0.5');
  expect(await old.ask()).toBe(200);
  const { rejected_black: before } = (await stats()).http;
  await set({ 'http.enabled': true, 'http.deny': '127.0.0.5/30, 2001:db8::/32', 'http.allow': ['::ffff:127.0.0.6'] });
  await old.closed;
  const answers = [];
  for (const last of [5, 6, 7, 8]) answers.push(await (await connectFrom(`127.0.0.${last}`)).ask());
  expect(answers).toEqual(['closed', 200, 'closed', 200]);
  expect((await stats()).http.rejected_black).toBe(before + 2);
  await set({ 'http.enabled': false });
  expect(await (await connectFrom('127.0.0.5')).ask()).toBe(200);
});

aliasTest.each([
  ['concurrent', () => stats().then(({ http }) => ({ 'http.concurrent': http.current_connect + 2 }))],
  ['rate', () => ({ 'http.newconnect': 2 })],
])('connections past the %s limit are closed', async (kind, limits) => {
  await set({ 'http.enabled': true, 'http.allow': '127.0.0.1', ...(await limits()) });
  const connections = await Promise.all(Array.from({ length: 20 }, () => connectFrom('127.0.0.9')));
  const answers = await Promise.all(connections.map(({ ask }) => ask()));
  const refused = answers.filter((answer) => answer === 'closed').length;
  expect(answers).toContain(200);
  expect(refused).toBeGreaterThan(0);
  expect((await stats()).http[`rejected_${kind}`]).toBe(refused);
  for (const { close } of connections) close();
});

test('a forwarded address counts only from a trusted proxy, and only its last untrusted hop', async () => {
  await set({ 'http.enabled': true, 'http.deny': '192.0.2.0/24,2001:db8::/32' });
  await from('192.0.2.1').ok('GET /');
  await set({ trusted_proxies: ['127.0.0.1', '198.51.100.1'] });
  for (const chain of ['192.0.2.1', '[2001:db8::1]:80', '::ffff:192.0.2.1', '203.0.113.1, 192.0.2.1:5, 198.51.100.1'])
    expect((await from(chain).send('GET /')).status).toBe(403);
  await from('192.0.2.1, 203.0.113.1').ok('GET /');
});

test('the block drops and refuses clients, and leaves the way back open', async () => {
  const client = await connectFrom('127.0.0.1');
  expect(await client.ask('/docs')).toBe(200);
  await set({ 'break.enabled': true, trusted_proxies: '127.0.0.1', 'http.allow': '192.0.2.1' });
  await client.closed;
  for (const route of ['GET /docs/_search', 'GET /_cat/count', 'DELETE /docs']) {
    const { status, json } = await server.send(route);
    expect([status, json.error.reason]).toEqual([503, expect.stringContaining('flowcontrol.break.enabled')]);
  }
  for (const path of ['_cluster/health', '_cat/nodes', '_nodes/stats', 'metrics', '_health/ready', '_cluster/settings'])
    await server.ok(`GET /${path}`);
  expect(await from('192.0.2.1').count('docs')).toBe(1);
  expect((await stats()).http.rejected_breaker).toBe(3);
  await set({ 'break.enabled': false });
  expect(await server.count('docs')).toBe(1);
});

test('each address has its own rate, and is told when to come back', async () => {
  await set({ 'rate.address': 0.01, trusted_proxies: '127.0.0.1' });
  await from('192.0.2.1').ok('GET /');
  const { status, headers } = await from('192.0.2.1').send('GET /');
  expect(status).toBe(429);
  expect(Number(headers['retry-after'])).toBeGreaterThan(30);
  await from('192.0.2.2').ok('GET /');
});

test('the latest clients are counted by kind of request', async () => {
  await set({ 'log.access.enabled': true, 'log.access.count': 2, trusted_proxies: '127.0.0.1' });
  const client = from('192.0.2.1');
  await from('192.0.2.9').ok('GET /');
  await client.ok('GET /docs/_search');
  await client.ok('POST /docs/_msearch', [{}, {}]);
  await client.ok(
    'POST /other/_bulk',
    bulkOf(1, () => ({})),
  );
  await client.send('GET /no/such/route/here');
  await from('192.0.2.2').ok('GET /');
  expect((await stats()).access_items).toMatchObject([
    { remote_address: '192.0.2.1', search_count: 2, bulk_count: 1, other_count: 1 },
    { remote_address: '192.0.2.2', search_count: 0, bulk_count: 0, other_count: 1 },
  ]);
});

test('the access log captures requests without credentials, until it is full', async () => {
  const captured = async () => Object.values((await server.ok('GET /_access_log')).nodes)[0];
  for (const limit of ['duration_limit=9s', 'duration_limit=121', 'capacity_limit=6mb'])
    expect((await server.send(`PUT /_access_log?${limit}`)).status).toBe(400);
  await server.ok('PUT /_access_log?duration_limit=120s&capacity_limit=1mb');
  await server.ok('PUT /other/_doc/1?routing=a', { password: 'hunter2', link: 'https://me:hunter2@host/' });
  await server.ok('POST /other/_bulk', [{ index: {} }, { n: 1 }]);
  expect((await captured()).access).toMatchObject([
    { method: 'PUT', url: '/other/_doc/1?routing=a', content: '{"password":"***","link":"https://me:***@host/"}' },
    {
      method: 'POST',
      status: 200,
      content: '{"index":{}}\n{"n":1}\n',
      remote_address: expect.stringMatching(/^\/127\.0\.0\.1:\d+$/),
    },
  ]);
  for (let i = 0; i < 20; i++) await server.ok('POST /docs/_count', `{}${' '.repeat(60_000)}`);
  expect(await captured()).toMatchObject({ recording: false, count: 20 });
  await server.ok('DELETE /_access_log');
  expect((await captured()).count).toBe(0);
});

test('the log file has one request to a line, and is rotated', async () => {
  await set({ 'log.file.enabled': true, 'log.file.size': '1kb', 'log.file.count': 2 });
  for (let i = 0; i < 30; i++)
    await request(server.url, 'POST', `/docs/_count?routing=${i}&api_key=hunter2`, '{\n}\n', {
      authorization: 'Basic aHVudGVyMg==',
    });
  await set({ 'log.file.enabled': false });
  const names = () => readdirSync(logs).sort();
  const text = () =>
    names()
      .map((name) => readFileSync(join(logs, name), { encoding: 'utf8', flag: 'a+' }))
      .join('');
  await expect.poll(text).toContain('routing=29&');
  await expect.poll(names).toEqual(['ballast_access_log.log', 'ballast_access_log.log.1', 'ballast_access_log.log.2']);
  expect(text()).not.toMatch(/hunter2|aHVudGVyMg|routing=0&/);
  for (const line of text().trimEnd().split('\n'))
    expect(JSON.parse(line)).toMatchObject({ method: 'POST', content: '{\n}\n' });
});

engineTest('large requests wait while memory is short, and small ones do not', async () => {
  const small = await serve({ args: ['--memory', '128mb'] });
  await set({ 'memory.enabled': true, 'memory.heap_limit': '10%' }, small);
  const bulks = [0, 1, 2].map((i) =>
    small.ok(
      'POST /docs/_bulk?refresh',
      bulkOf(2000, () => ({ text: 'x'.repeat(100) }), 2000 * i),
    ),
  );
  await expect.poll(async () => (await stats(small)).holding_requests).toBe(3);
  await small.ok('PUT /docs/_doc/small?refresh', {});
  expect(await small.count('docs')).toBe(1);
  await set({ 'memory.heap_limit': '100%' }, small);
  await Promise.all(bulks);
  expect(await small.count('docs')).toBe(6001);
});

engineTest('persistent rules outlast a restart, and can be suspended by who is locked out', async () => {
  const data = tempFolder();
  const first = await serve({ data });
  await first.ok('PUT /_cluster/settings', {
    persistent: { flowcontrol: { http: { enabled: true, deny: '127.0.0.1' } } },
  });
  await first.kill();
  const second = await serve({ data });
  await expect(second.send('GET /')).rejects.toThrow();
  await second.kill();
  await (
    await serve({ data, args: ['-E', 'flowcontrol.suspended=true'] })
  ).ok('PUT /_cluster/settings', { persistent: { 'flowcontrol.*': null } });
});

test('/metrics is for Prometheus, and an index may still have that name', async () => {
  const { text } = await server.send('GET /metrics');
  for (const line of text.trimEnd().split('\n'))
    expect(line).toMatch(/^(# (HELP|TYPE) ballast_\w+ .+|ballast_\w+(\{.+\})? [\d.e+-]+)$/);
  expect(text).toMatch(/^ballast_requests_total\{action="index",status="201"\} [1-9]/m);
  expect(text).toMatch(/^ballast_documents [1-9]/m);
  await server.ok('PUT /metrics');
  expect(Object.keys(await server.ok('GET /metrics'))).toEqual(['metrics']);
  expect((await clientOf(server.url, { accept: 'text/plain;version=0.0.4' }).send('GET /metrics')).text).toContain(
    '# TYPE',
  );
  await server.ok('DELETE /metrics');
});
