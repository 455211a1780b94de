import { afterAll, beforeAll, expect, test } from 'vitest';
import { CLUSTER_URL } from '../support/backends.ts';
import { clientOf, serve } from '../support/client.ts';
import { coldClient, flags, PATIENCE } from '../support/cold.ts';

const SETTINGS = { 'cluster.lease_timeout': '1s', 'plugins.index_state_management.job_interval': '1s' };
const gateway = async () => coldClient(await serve({ args: flags(SETTINGS) }));
const cluster = clientOf(CLUSTER_URL);
const repository = (rate) =>
  cluster.ok('PUT /_snapshot/cold', { type: 'fs', settings: { location: 'cold', max_snapshot_bytes_per_sec: rate } });
const snapshots = async () => (await cluster.ok('GET /_snapshot/cold/_all')).snapshots;

let api;
beforeAll(async () => {
  api = await gateway();
  await repository('0');
});
afterAll(() => cluster.ok('DELETE /_snapshot/cold'));
const expectNoSnapshots = () => expect.poll(snapshots, PATIENCE).toEqual([]);

test('an index becomes a searchable snapshot under its own name, and no gateway misses it meanwhile', async () => {
  await api.fill('logs', [3000, 100], {
    aliases: { all: {} },
    settings: { number_of_shards: 2, 'index.lifecycle.origination_date': 5 },
  });
  await api.refuses('POST /logs/_freeze_low_cost', undefined, 400, 'low_cost.obs.repository');
  await api.ok('PUT /_cluster/settings', { persistent: { 'low_cost.obs.repository': 'cold' } });
  const [other, before, { 'index.uuid': uuid }] = [
    await gateway(),
    await api.answer('logs'),
    await api.settingsOf('logs'),
  ];
  const task = await api.start('logs');
  await api.refuses('PUT /logs/_doc/x', {}, 403, 'cluster_block_exception');
  while ((await api.progress(task)).stage !== 'DONE')
    expect(await Promise.all([other.answer('l*'), other.answer('all')])).toEqual([before, before]);
  const [{ size }] = (await api.progress(task)).indices.logs;
  expect([size.percent, size.total_bytes > 50_000]).toEqual(['100.0%', true]);
  expect(await api.settingsOf('logs')).toMatchObject({
    'index.uuid': uuid,
    'index.frozen_low_cost': 'true',
    'index.store.type': 'remote_snapshot',
    'index.lifecycle.origination_date': '5',
  });
  expect(await api.answer('all')).toEqual(before);
  expect(await api.listed('freeze_indices?stage=done')).toEqual(['logs']);
  expect((await api.stats()).block_cache.default.block_cache_miss).toBeGreaterThan(0);
  await api.refuses('PUT /logs/_doc/x', {}, 403, 'cluster_block_exception');
  for (const route of ['_unfreeze_low_cost', '_freeze_archive', '_attach_low_cost'])
    await api.refuses(`POST /logs/${route}`, undefined, 400, 'not supported on a cluster');
  await cluster.ok('DELETE /logs');
  await expectNoSnapshots();
  await other.kill();
});

test('a write that gets past the block fails the freezing, and is kept', async () => {
  await repository('20kb');
  await api.fill('late', [1000]);
  const task = await api.start('late');
  await expect.poll(snapshots, PATIENCE).toHaveLength(1);
  await cluster.ok('PUT /late/_settings', { 'index.blocks.write': false });
  await cluster.ok('PUT /late/_doc/new?refresh=true', {});
  expect((await api.until('FAILURE', task)).indices.late[0].failure).toContain('written to');
  expect(await api.count('late')).toBe(1001);
  await expectNoSnapshots();
});

test("a policy freezes a data stream's old index, although its gateway is killed halfway", async () => {
  await api.ok('PUT /_index_template/events', {
    index_patterns: ['events'],
    data_stream: { timestamp_field: { name: 'at' } },
  });
  await api.ok(
    'POST /events/_bulk?refresh=true',
    Array.from({ length: 1000 }, (_, at) => [{ create: {} }, { at }]).flat(),
  );
  const states = [
    { name: 'only', actions: [{ rollover: { min_doc_count: 1 } }, { freeze_low_cost: {} }], transitions: [] },
  ];
  await api.ok('PUT /_plugins/_ism/policies/cold', { policy: { default_state: 'only', states } });
  await api.ok('POST /_plugins/_ism/add/.ds-events-000001', { policy_id: 'cold' });
  await expect.poll(snapshots, PATIENCE).toHaveLength(1);
  await api.kill('SIGKILL');
  api = await gateway();
  await expect.poll(() => api.listed('freeze_indices/.ds-*?stage=done'), PATIENCE).toEqual(['.ds-events-000001']);
  expect(await api.count('events')).toBe(1000);
  await api.ok('DELETE /_data_stream/events');
  await expectNoSnapshots();
});
