import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { request as httpRequest } from 'node:http';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { startServer } from '../../src/ballast.ts';
import { openEngine } from '../../src/engine/engine.ts';
import { PageCache } from '../../src/store/page-cache.ts';
import { tempFolder } from '../support/ballast.ts';
import { bulkOf, clientOf, expectNoStrays, folderOf } from '../support/client.ts';

// The threads are real. The test only keeps hold of them, to watch their messages and to end them.
const workers = vi.hoisted(() => []);
vi.mock('node:worker_threads', async (real) => {
  const threads = await real();
  class Worker extends threads.Worker {
    constructor(path, options) {
      super(path, options);
      workers.push({ worker: this, ...options });
    }
  }
  return { ...threads, Worker };
});

const WORDS = 'a b c d e f g h '.repeat(10);
const LONG_SEARCH = {
  track_total_hits: true,
  query: {
    bool: {
      must: Array.from({ length: 300 }, (_, i) => ({ match_phrase: { text: { query: 'a b c', boost: i + 1 } } })),
    },
  },
};

const data = tempFolder();
let running;
let server;

const newest = (name) => workers.findLast((each) => each.name === name);
const searchGrants = () => Atomics.load(newest('search-thread').workerData.queryMemory.grantsByThread, 1);

beforeAll(async () => {
  running = await startServer({ port: 0, data, settings: { 'thread_pool.search.size': 1, 'logger.level': 'off' } });
  server = clientOf(running.url);
  await server.ok(
    'POST /large/_bulk?refresh',
    bulkOf(20_000, () => ({ text: WORDS })),
  );
});
afterAll(() => running.close());

/** Starts a search that has taken its view, and reaches its thread only when the returned function is called. */
async function delayedSearch(index) {
  const { worker } = newest('search-thread');
  const held = new Promise((resolve) => {
    const spy = vi.spyOn(worker, 'postMessage').mockImplementation((message) => (spy.mockRestore(), resolve(message)));
  });
  const reply = server.ok(`GET /${index}/_search?sort=n`);
  const message = await held;
  return async () => (worker.postMessage(message), (await reply).hits.hits.map(({ _source }) => _source.n));
}

test('a search keeps its view, and the files, through overwrites and merges', async () => {
  for (const n of [1, 2, 3]) await server.ok(`PUT /merged/_doc/${n}?refresh`, { n });
  await server.count('merged');
  const finish = await delayedSearch('merged');
  await server.ok('PUT /merged/_doc/1?refresh', { n: 4 });
  await server.ok('POST /merged/_forcemerge?max_num_segments=1');
  const folder = folderOf(data, 'merged');
  expect(readdirSync(folder).filter((name) => name.endsWith('.seg'))).toHaveLength(4);
  expect(await finish()).toEqual([1, 2, 3]);
  await expectNoStrays(folder, () => server.ok('POST /merged/_flush'));
});

test('a search outlives the deletion of its index, whose folder goes after it', async () => {
  await server.ok('PUT /deleted/_doc/1?refresh', { n: 1 });
  await server.count('deleted');
  const folder = folderOf(data, 'deleted');
  const finish = await delayedSearch('deleted');
  await server.ok('DELETE /deleted');
  await server.ok('PUT /deleted/_doc/1?refresh', { n: 2 });
  expect(await finish()).toEqual([1]);
  await expect.poll(() => existsSync(folder)).toBe(false);
});

test('a client that goes away cancels its search', async () => {
  const answered = once(newest('search-thread').worker, 'message');
  const outgoing = httpRequest(`${server.url}/large/_search`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
  });
  outgoing.on('error', () => undefined).end(JSON.stringify(LONG_SEARCH));
  await expect.poll(searchGrants).toBeGreaterThan(0);
  outgoing.destroy();
  expect(JSON.stringify(await answered)).toContain('the client went away');
  expect(searchGrants()).toBe(0);
});

test('a search thread that dies fails its searches, gives back pins and memory, and is replaced', async () => {
  const releasePins = vi.spyOn(PageCache.prototype, 'releaseThread');
  const reply = server.send('POST /large/_search', LONG_SEARCH);
  await expect.poll(searchGrants).toBeGreaterThan(0);
  await newest('search-thread').worker.terminate();
  expect((await reply).json.error.reason).toContain('the search thread died');
  expect(searchGrants()).toBe(0);
  expect(releasePins).toHaveBeenCalledWith(1);
  expect(await server.count('large')).toBe(20_000);
});

test('a write thread that dies is replaced, and searches never see less than they did', async () => {
  await server.ok('PUT /kept', { settings: { refresh_interval: -1 } });
  await server.ok('PUT /kept/_doc/1?refresh', { n: 1 });
  const waiting = server.send('PUT /kept/_doc/2?refresh=wait_for', { n: 2 });
  await expect.poll(async () => (await server.send('GET /kept/_doc/2')).status).toBe(200);
  await newest('write-thread').worker.terminate();
  expect((await waiting).json.error.reason).toContain('the write thread died');

  let written;
  const writing = server.ok('PUT /kept/_doc/1', { n: 3 }).then((reply) => (written = reply));
  for (let i = 0; i < 5000 && !written; i++) expect(await server.count('large,kept')).toBeGreaterThan(20_000);
  expect((await writing)._version).toBe(2);
});

test('an index whose deletion a dying write thread had not yet told of is gone', async () => {
  await server.ok('PUT /half/_doc/1?refresh', {});
  const { worker } = newest('write-thread');
  worker.removeAllListeners('message');
  const removalSent = new Promise((resolve) =>
    worker.on('message', (messages) => messages.flat().includes('remove') && resolve()),
  );
  const deletion = server.send('DELETE /half');
  await removalSent;
  await Promise.all([worker.terminate(), deletion]);
  expect((await server.send('GET /half/_count')).status).toBe(404);
});

test('a search whose body arrives after closing starts no thread', async () => {
  const folder = tempFolder();
  const engine = await openEngine({ 'path.data': folder }, { error: () => undefined });
  const readBody = async () => (await engine.close(), Buffer.alloc(0));
  const call = { action: 'search', params: {}, url: '/_search', readBody, onAbandoned: () => undefined };
  await expect(engine.execute(call)).rejects.toThrow('the server is stopping');
  const own = workers.filter(({ workerData }) => workerData.settings?.['path.data'] === folder);
  expect(own.map(({ name }) => name)).toEqual(['write-thread']);
});
