import { afterEach, beforeAll, expect, test } from 'vitest';
import { CLUSTER_URL, engineTest } from '../support/backends.ts';
import { bulkOf, clientOf, serve } from '../support/client.ts';

/** Minutes on the built-in engine, and seconds on OpenSearch. */
const source = "long s = 0; for (int i = 0; i < 400000; i++) { s = s * 31 + s % 7 + i } return s != doc['n'].value";
const RUNAWAY = { size: 0, query: { script: { script: { source } } }, aggs: { n: { terms: { field: 'n' } } } };
const SEARCH = 'POST /docs/_search?request_cache=false';
let server;

const set = (settings) => {
  const named = Object.entries(settings).map(([name, value]) => [`search.isolator.${name}`, value]);
  return server.ok('PUT /_cluster/settings', { transient: Object.fromEntries(named) });
};
const stats = async () => Object.values((await server.ok('GET /_isolator_metrics?detailed')).nodes)[0];
const searchTasks = async () => (await server.ok('GET /_tasks?actions=*read/search&group_by=none')).tasks ?? [];

beforeAll(async () => {
  server = await serve({ args: ['-E', 'thread_pool.search.size=2'] });
  await server.ok(
    'POST /docs/_bulk?refresh',
    bulkOf(CLUSTER_URL ? 1500 : 20_000, (n) => ({ n })),
  );
});

afterEach(async () => {
  await set({ 'time.enabled': true, 'time.limit': '0ms' });
  await expect.poll(async () => (await stats()).running_count).toBe(0);
  await expect.poll(searchTasks).toEqual([]);
  await set({ '*': null });
});

test.each([
  ['count.limit', 9],
  ['strategy', 'random'],
  ['memory.pool.limit', '101%'],
  ['memory.heap.limit', 90],
  ['memory.task.limit', '50'],
  ['log.count', 5001],
  ['time.limit', '-1'],
  ['pool', 1],
])('%s cannot be %s', async (name, value) => {
  await expect(set({ [name]: value })).rejects.toThrow(/got 400/);
});

test('the time limit cancels a search, and the record says which, whose and why', async () => {
  const before = await stats();
  await set({ 'time.enabled': true, 'time.limit': '300ms' });
  const { status, json } = await clientOf(server.url, { 'x-opaque-id': 'report-7' }).send(SEARCH, RUNAWAY);
  expect([status, json.error.type]).toEqual([400, 'task_cancelled_exception']);
  expect(json.error.reason).toContain('cancel cause by global time limit');
  const after = await stats();
  expect(after).toMatchObject({
    out_of_time_cancel: before.out_of_time_cancel + 1,
    isolator_cancel: before.isolator_cancel,
  });
  expect(after.cancelled.at(-1)).toMatchObject({
    reason: 'cancel cause by global time limit',
    query: JSON.stringify(RUNAWAY),
    remote_address: '127.0.0.1',
    opaque_id: 'report-7',
  });
  expect(after.cancelled.at(-1).running_time_in_millis).toBeGreaterThanOrEqual(300);
});

test('a limit of nothing cancels every search, and the log keeps only so many', async () => {
  await set({ 'time.enabled': true, 'time.limit': '0ms', 'log.count': 2 });
  for (const size of [1, 2, 3]) expect((await server.send(SEARCH, { size })).status).toBe(400);
  expect((await stats()).cancelled.map(({ query }) => query)).toEqual(['{"size":2}', '{"size":3}']);
  await set({ 'time.enabled': null, 'log.count': 0 });
  await server.ok(SEARCH);
  expect((await stats()).cancelled).toEqual([]);
});

test.each(['pool', 'heap'])('the %s limit cancels a search that has entered the pool, and no other', async (limit) => {
  await set({ 'time.management': '100ms' });
  const running = server.send(SEARCH, RUNAWAY);
  await expect.poll(async () => (await stats()).isolated_memory_in_bytes).toBeGreaterThan(0);
  await set({ 'time.management': '1h', [`memory.${limit}.limit`]: '0%' });
  await server.ok(SEARCH);
  expect((await running).json.error.reason).toContain(`[search.isolator.memory.${limit}.limit]`);
  expect((await stats()).cancelled.at(-1).memory_in_bytes).toBeGreaterThan(0);
});

test('a search enters the pool by its memory, unless isolation is off', async () => {
  await set({ enabled: false, 'memory.task.limit': '1kb', 'memory.pool.limit': '0%' });
  const running = server.send(SEARCH, RUNAWAY);
  await expect.poll(async () => (await stats()).running[0]?.memory_in_bytes).toBeGreaterThan(1024);
  expect((await stats()).isolated_count).toBe(0);
  await set({ enabled: null });
  expect((await running).json.error.reason).toContain('the isolation pool holds');
});

test('a full pool cancels the newcomer, while small searches are answered', async () => {
  await set({ 'time.management': '100ms', 'count.limit': 10 });
  const pooled = Array.from({ length: 10 }, () => server.send(SEARCH, RUNAWAY));
  await expect.poll(async () => (await stats()).isolated_count).toBe(10);
  if (!CLUSTER_URL)
    expect((await server.send(SEARCH, RUNAWAY)).json.error.reason).toContain('[search.isolator.count.limit]');
  else expect((await server.ok('GET /_ballast/gateway')).lanes.heavy.running).toBeLessThan(10);
  await set({ 'time.management': '1h' });
  for (let n = 0; n < 20; n++) expect((await server.ok(SEARCH, { query: { term: { n } } })).hits.total.value).toBe(1);
  await set({ 'time.enabled': true, 'time.limit': '0ms' });
  expect((await Promise.all(pooled)).at(-1).status).toBe(400);
});

test('a pooled search still gets its answer', async () => {
  await set({ 'memory.task.limit': '0' });
  const query = { bool: { filter: [{ range: { n: { lt: 30 } } }, RUNAWAY.query] } };
  expect((await server.ok(SEARCH, { query })).hits.total.value).toBe(30);
});

engineTest('searches that have to change threads in a storm get the same answers', async () => {
  const script = "long s = 0; for (int i = 0; i < 50; i++) { s += i } return doc['n'].value % 7";
  const long = { size: 3, sort: 'n', aggs: { rests: { terms: { script }, aggs: { sum: { sum: { field: 'n' } } } } } };
  const answer = () => server.ok(`${SEARCH}&filter_path=hits,aggregations`, long);
  const calm = await answer();
  const runaways = [1, 2].map(() => server.send(SEARCH, RUNAWAY));
  let answers;
  const asked = Promise.all([answer(), answer()]).then((all) => (answers = all));
  while (!answers) expect(await server.count('docs')).toBe(20_000);
  expect(await asked).toEqual([calm, calm]);
  await server.ok('POST /_tasks/_cancel?actions=*search');
  await Promise.all(runaways);
});

engineTest('a cancelled search gives its memory back', async () => {
  const charged = async () =>
    Object.values((await server.ok('GET /_nodes/stats/breaker')).nodes)[0].breakers.request.estimated_size_in_bytes;
  const running = server.send(SEARCH, RUNAWAY);
  await expect.poll(charged).toBeGreaterThan(0);
  await server.ok('POST /_tasks/_cancel?actions=*search');
  expect((await running).json.error.reason).toContain('by user request');
  await expect.poll(charged).toBe(0);
});

engineTest('a thread that a cancelled search keeps is replaced', async () => {
  await set({ 'time.enabled': true, 'time.limit': '50ms', 'thread.timeout': '0ms' });
  // Its JSON is parsed in one go.
  const body = `{"query":{"terms":{"n":[${'{"a":[]},'.repeat(2_000_000)}1]}}}`;
  expect((await server.send(SEARCH, body)).json.error.reason).toContain('global time limit');
  await expect.poll(server.stderr).toContain('it would not yield');
  await set({ 'time.enabled': null });
  expect(await server.count('docs')).toBe(20_000);
});

test('a histogram with a billion empty buckets is refused, unless its query narrows it', async () => {
  const aggs = { h: { histogram: { field: 'n', interval: 0.000001 } } };
  for (const body of [{ aggs }, { aggs: { all: { filter: { match_all: {} }, aggs } } }])
    expect((await server.send(SEARCH, body)).text).toContain('too_many_buckets_exception');
  expect((await server.ok(SEARCH, { query: { term: { n: 0 } }, aggs })).aggregations.h.buckets).toHaveLength(1);
});

test('a slow search is logged', async () => {
  await server.ok('PUT /_cluster/settings', { transient: { 'search.slowlog.threshold': '0ms' } });
  await server.ok(SEARCH, { size: 77 });
  await server.ok('PUT /_cluster/settings', { transient: { 'search.slowlog.threshold': null } });
  const line = () =>
    server
      .stderr()
      .split('\n')
      .find((each) => each.includes(':77'));
  await expect.poll(line).toBeDefined();
  expect(JSON.parse(line())).toMatchObject({ msg: 'a search was slow', search: { query: '{"size":77}' } });
});

test('the metrics are those of the nodes named', async () => {
  const [id] = Object.keys((await server.ok('GET /_nodes')).nodes);
  expect((await server.ok(`GET /_isolator_metrics/${id}`))._nodes.total).toBe(1);
  expect((await server.ok('GET /_isolator_metrics/other')).nodes).toEqual({});
});
