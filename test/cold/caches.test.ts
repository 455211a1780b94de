import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/ballast.ts';
import { folderOf, serve } from '../support/client.ts';
import { coldClient, filesIn, flags, PATIENCE, START } from '../support/cold.ts';

const CACHE = 'low_cost.obs.blockcache';
const NO_DATES = { settings: { 'index.low_cost.local_cache.threshold': 0 } };
const server = async (settings = {}, data = tempFolder()) => ({
  ...coldClient(await serve({ data, args: flags(settings) })),
  data,
});
const between = (from, to) => ({ range: { at: { gte: START + from * 60_000, lt: START + to * 60_000 } } });

test('each kind of data goes to its cache, which keeps to its size and survives damage', async () => {
  const api = await server({
    [`${CACHE}.names`]: 'default,columns',
    [`${CACHE}.default.exclude.file.types`]: 'fdt',
    [`${CACHE}.columns.type`]: 'file',
    [`${CACHE}.columns.file.types`]: 'dvd',
    [`${CACHE}.columns.blockshift`]: 10,
    [`${CACHE}.columns.bank.count`]: 2,
    [`${CACHE}.columns.number.blocks.perbank`]: 2,
  });
  await api.fill('logs', [60_000], NO_DATES);
  const sums = { size: 0, aggs: { n: { sum: { field: 'n' } }, at: { sum: { field: 'at' } } } };
  const before = [await api.answer('logs', sums), await api.answer('logs')];
  await api.freeze('logs');
  await api.reset();
  expect(await api.answer('logs', sums)).toEqual(before[0]);
  const { block_cache: caches, obs_stats: used } = await api.stats();
  expect(caches.default).toMatchObject({
    type: 'memory',
    block_cache_capacity: 8192,
    block_cache_blocksize: 8192,
    block_cache_size: 0,
  });
  expect(caches.columns).toMatchObject({
    type: 'file',
    block_cache_capacity: 4,
    block_cache_blocksize: 1024,
    block_cache_size: 4,
    block_cache_store_fail: 0,
  });
  expect(caches.columns.block_cache_eviction).toBe(caches.columns.block_cache_miss - 4);
  expect(used.bytes.downloaded).toBeGreaterThan(40 * 4096);
  const file = join(api.data, 'block-caches/columns');
  expect(statSync(file).size).toBe(4096);
  writeFileSync(file, Buffer.alloc(4096));
  expect(await api.answer('logs')).toEqual(before[1]);

  const sizeOf = async () => (await api.stats()).block_cache.default.block_cache_size;
  await api.answer('logs', { size: 5000, _source: false });
  const [size, gets] = [await sizeOf(), await api.gets()];
  await api.answer('logs', { size: 5000 });
  expect([await sizeOf(), (await api.gets()) > gets]).toEqual([size, true]);
});

test('searches share their downloads, a warm one has none, and a range reads no segment outside it', async () => {
  const api = await server();
  await api.fill('logs', [20_000, 5000], NO_DATES);
  await api.freeze('logs');
  await api.reset();
  const answer = await api.answer('logs');
  const alone = await api.stats();
  await api.answer('logs');
  const warm = await api.stats();
  expect(warm.obs_stats).toEqual(alone.obs_stats);
  expect(warm.block_cache.default.block_cache_hit).toBeGreaterThan(alone.block_cache.default.block_cache_hit);
  await api.reset();
  expect(await Promise.all(Array.from({ length: 100 }, () => api.answer('logs')))).toEqual(Array(100).fill(answer));
  expect((await api.stats()).obs_stats.bytes.downloaded).toBeLessThan(1.2 * alone.obs_stats.bytes.downloaded);

  await api.reset();
  const scored = (range) => ({ query: { bool: { must: { match: { t: 'word5' } }, filter: range } } });
  expect((await api.answer('logs', scored(between(-9, 0)))).hits.total.value).toBe(0);
  expect(await api.gets()).toBe(0);
  await api.refuses(
    'POST /logs/_search',
    { query: { bool: { filter: [between(-9, 0), { term: { n: 'x' } }] } } },
    400,
    'failed to create query',
  );
  const [older] = filesIn(join(api.data, 'cold')).filter((name) => name.endsWith('.seg'));
  writeFileSync(join(api.data, 'cold', older), '');
  const filtered = {
    query: { bool: { filter: [{ term: { k: 'k1' } }, between(21_000, 21_700)] } },
    aggs: { n: { max: { field: 'n' } } },
  };
  expect((await api.answer('logs', filtered)).hits.total.value).toBe(100);
});

test('a thread keeps only so many frozen indices open, and only for so long', async () => {
  const api = await server({ 'thread_pool.search.size': 1, 'index.frozen.reader.cache.max.size': 2 });
  for (const index of ['a', 'b', 'c']) await api.fill(index, [300]);
  const before = await api.answer('a,b,c');
  await api.freeze('*');
  await api.reset();
  for (const index of ['a', 'b', 'a', 'c', 'b']) await api.answer(index);
  expect((await api.stats()).reader_cache).toMatchObject({
    hit_count: 1,
    miss_count: 4,
    load_success_count: 4,
    eviction_count: 2,
  });
  await api.ok('PUT /b/_settings', { 'index.frozen.reader.cache.expire.duration.seconds': 0 });
  await api.answer('b');
  await expect.poll(async () => (await api.stats()).reader_cache.eviction_count).toBe(3);
  expect(await api.answer('a,b,c')).toEqual(before);
});

test('a date column is kept locally from its first use, until its rules or the capacity say otherwise', async () => {
  let api = await server({ 'low_cost.local_cache.max.capacity': 10 });
  await api.fill('logs', [60_000]);
  await api.freeze('logs');
  const folder = folderOf(api.data, 'logs');
  const columns = () => filesIn(folder).filter((name) => /dates\/.*\d$/.test(name));
  const local = async () => (await api.stats('/local_cache')).local_cache;
  const hours = {
    size: 0,
    query: between(30_000, 30_600),
    aggs: { h: { date_histogram: { field: 'at', fixed_interval: '1h' } } },
  };
  expect(columns()).toEqual([]);
  const answer = await api.answer('logs', hours);
  await expect.poll(local).toMatchObject({ load_stats: { load_count: 1, load_fail_count: 0 } });

  await api.kill();
  api = await server({ 'low_cost.local_cache.max.capacity': 10 }, api.data);
  expect(await api.answer('logs', hours)).toEqual(answer);
  expect([await api.gets(), await local()]).toMatchObject([
    0,
    { init_stats: { init_count: 1 }, get_stats: { get_miss_count: 0 } },
  ]);

  writeFileSync(join(folder, columns()[0]), Buffer.alloc(statSync(join(folder, columns()[0])).size));
  await api.reset();
  expect(await api.answer('logs', hours)).toEqual(answer);
  await expect.poll(local).toMatchObject({ reload_stats: { reload_count: 1 } });
  await api.ok('PUT /logs/_settings', { 'index.low_cost.local_cache.threshold': 25 });
  await expect.poll(columns).toEqual([]);

  for (let i = 0; i < 11; i++) await api.fill(`day-${i}`, [20_000]);
  await api.freeze('day-*');
  await api.answer('day-*', { size: 0, aggs: { at: { avg: { field: 'at' } } } });
  await expect.poll(local).toMatchObject({ load_stats: { load_overflow_count: 1 } });
}, 120_000);

test('rates are measured and recorded, and old records go', async () => {
  const api = await server({ 'low_cost.obs_rate_index.evict_time': '7d' });
  const nameOf = (days) =>
    `.freeze_obs_rate-${new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10).replaceAll('-', '.')}`;
  for (const days of [3, 9]) await api.ok(`PUT /${nameOf(days)}`, {});
  await api.fill('logs', [1000]);
  await api.freeze('logs');
  await expect.poll(async () => (await api.stats('/obs_rate')).obs_rate.put_op_rate, PATIENCE).toBeGreaterThan(0);
  expect((await api.stats('/obs_rate/_local')).obs_rate.obs_upload_rate).toMatch(/^\d+\.\d MB\/s$/);
  await expect.poll(() => api.listed('indices/.freeze_obs_rate-*'), PATIENCE).toEqual([nameOf(3), expect.any(String)]);
  await expect
    .poll(
      async () =>
        (await api.answer('.freeze_obs_rate-*', { query: { range: { put_op_rate: { gt: 0 } } } })).hits.total.value,
    )
    .toBeGreaterThan(0);
  expect((await api.ok('GET /_frozen_stats/absent')).nodes).toEqual({});
  await api.refuses(
    'PUT /_cluster/settings',
    { persistent: { 'low_cost.obs_rate_index.evict_time': '366d' } },
    400,
    'evict_time',
  );
});

test.each([
  [{ [`${CACHE}.names`]: 'large' }, '[default] among them'],
  [{ [`${CACHE}.large.type`]: 'file' }, 'does not list'],
  [{ [`${CACHE}.default.type`]: 'disk' }, 'disk'],
  [{ [`${CACHE}.default.blockshift`]: 21 }, 'more than --memory'],
  [{ 'low_cost.obs.url': 'ftp://host' }, 's3://'],
  [{ 'node.folders.warm.attr.temperature': 'warm' }, 'no [path]'],
])('%j is refused at the start', async (settings, reason) => {
  await expect(server(settings)).rejects.toThrow(reason);
});
