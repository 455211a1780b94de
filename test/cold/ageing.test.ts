import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/ballast.ts';
import { bulkOf, folderOf, serve } from '../support/client.ts';
import { coldClient, eventOf, filesIn, flags, PATIENCE } from '../support/cold.ts';
import { Random } from '../support/random.ts';

const RULE = 'index.routing.allocation.require.temperature';
const segmentsIn = (folder) => filesIn(folder).filter((name) => name.endsWith('.seg'));

async function server(data = tempFolder(), warm = tempFolder(), daysAhead = 0) {
  const clock = join(tempFolder(), 'clock.cjs');
  writeFileSync(clock, `const { now } = Date; Date.now = () => now() + ${daysAhead} * 86_400_000;`);
  const args = flags({
    'plugins.index_state_management.job_interval': '1s',
    'node.attr.temperature': 'hot',
    'node.folders.big.path': warm,
    'node.folders.big.attr.temperature': 'warm',
  });
  const api = coldClient(await serve({ data, args, env: daysAhead ? { NODE_OPTIONS: `--require ${clock}` } : {} }));
  const shard = async (index) => (await api.ok(`GET /_cat/shards/${index}?format=json&h=state,path.data`))[0];
  const settled = (index, folder) =>
    expect
      .poll(() => shard(index), PATIENCE)
      .toEqual({ state: 'STARTED', 'path.data': expect.stringContaining(folder) });
  return { ...api, data, warm, settled };
}

test('an index moves between folders while it is written to, through kills', async () => {
  const random = new Random('moves');
  let api = await server();
  await api.fill('logs', [20_000]);
  expect(await api.ok('GET /_cat/nodeattrs?format=json&h=attr,value')).toEqual([{ attr: 'temperature', value: 'hot' }]);
  let count = 20_000;
  for (let round = 0; round < 8; round++) {
    const [temperature, to, from] = round % 2 ? ['hot', api.data, api.warm] : ['warm', api.warm, api.data];
    await api.ok('PUT /logs/_settings', { [RULE]: temperature });
    for (let writes = random.int(0, 6); writes > 0; writes--) {
      await api.ok('POST /logs/_bulk?refresh=true', bulkOf(60, eventOf, (count += 50) - 60));
      expect(await api.count('logs')).toBe(count);
    }
    if (round % 3 > 0) {
      await sleep(random.int(0, 10));
      await api.kill('SIGKILL');
      api = await server(api.data, api.warm);
    }
    await api.settled('logs', to);
    await expect.poll(() => segmentsIn(from)).toEqual([]);
    expect(await api.count('logs')).toBe(count);
  }
  await api.ok('PUT /logs/_settings', { [RULE]: 'nowhere' });
  await api.settled('logs', api.data);
  await api.ok('PUT /logs/_settings', {
    [RULE]: null,
    'index.routing.allocation.exclude.temperature': 'cold,h*',
    'index.blocks.write': true,
  });
  await api.settled('logs', api.warm);
  await api.ok('POST /logs/_clone/copy');
  await api.settled('copy', api.warm);
  await api.freeze('copy');
  await api.unfreeze('copy');
  await api.settled('copy', api.warm);
  expect(await api.count('copy')).toBe(count);
  await api.ok('DELETE /logs,copy');
  await expect.poll(() => filesIn(api.warm)).toEqual([]);
}, 120_000);

test('an index whose folder is away fails, and is whole when that is back', async () => {
  const api = await server();
  await api.fill('logs', [500], { settings: { [RULE]: 'warm' } });
  await api.settled('logs', api.warm);
  await api.kill();
  const unset = coldClient(await serve({ data: api.data }));
  await unset.refuses('GET /logs/_count', undefined, 503, 'node.folders.big.path');
  await unset.kill();
  const unmounted = await server(api.data);
  await unmounted.refuses('GET /logs/_count', undefined, 503, 'missing');
  await unmounted.kill();
  expect(await (await server(api.data, api.warm)).count('logs')).toBe(500);
});

test('a policy takes logs from the hot disk through the warm one and the store to the archive, and deletes them', async () => {
  const api = await server();
  const state = (name, actions, to?, conditions?) => ({
    name,
    actions,
    transitions: to ? [{ state_name: to, conditions }] : [],
  });
  const states = [
    state('hot', [{ index_priority: { priority: 10 } }, { rollover: { min_doc_count: 100 } }], 'warm'),
    state(
      'warm',
      [
        { read_only: {} },
        { allocation: { require: { temperature: 'warm' } } },
        { force_merge: { max_num_segments: 1 } },
      ],
      'cold',
      { min_index_age: '1d' },
    ),
    state('cold', [{ freeze_index: {} }, { shrink: { number_of_shards: 2 } }, { freeze_low_cost: {} }], 'archive', {
      min_index_age: '3d',
    }),
    state('archive', [{ close: {} }, { freeze_archive: {} }], 'gone', { min_index_age: '5d' }),
    state('gone', [{ delete: {} }]),
  ];
  await api.ok('PUT /_opendistro/_ism/policies/logs', { policy: { default_state: 'hot', states } });
  const policy = { 'opendistro.index_state_management': { policy_id: 'logs', rollover_alias: 'logs' } };
  await api.fill('logs-1', [90, 90], {
    settings: { ...policy, number_of_shards: 4 },
    aliases: { logs: { is_write_index: true } },
  });
  await expect
    .poll(() => api.ok('GET /_plugins/_ism/explain/logs-1'), PATIENCE)
    .toMatchObject({ 'logs-1': { info: { message: expect.stringContaining('[cold]') } } });
  await expect.poll(() => [segmentsIn(api.data).length, segmentsIn(api.warm).length]).toEqual([0, 1]);
  const before = (await api.answer('logs')).aggregations;

  let later = api;
  const onDay = async (day) => (await later.kill('SIGKILL'), (later = await server(api.data, api.warm, day)));
  await onDay(2);
  await expect.poll(() => later.listed('freeze_indices?stage=done'), PATIENCE).toEqual(['shrink-logs-1']);
  expect((await later.answer('logs')).aggregations).toEqual(before);
  await expect.poll(() => segmentsIn(api.warm)).toEqual([]);
  await onDay(4);
  await expect.poll(() => later.listed('archive_indices?stage=ARCHIVE_DONE'), PATIENCE).toEqual(['shrink-logs-1']);
  await onDay(6);
  await expect
    .poll(() => [segmentsIn(api.data), folderOf(api.data, 'shrink-logs-1')], PATIENCE)
    .toEqual([[], undefined]);
}, 120_000);

test('an archived index cannot be opened, opens by itself once restored, and closes when its days are over', async () => {
  const api = await server();
  await api.fill('logs', [500, 20]);
  const before = await api.answer('logs');
  await api.refuses('POST /logs/_freeze_archive', undefined, 400, 'not frozen');
  await api.freeze('logs');
  await api.refuses('POST /logs/_freeze_archive', undefined, 400, 'close it first');
  await api.refuses('POST /logs/_freeze_archive_restore', undefined, 400, 'not archived');
  await api.ok('POST /logs/_close');
  expect(await api.archive('logs')).toMatchObject({
    type: 'archive',
    indices: [{ index_name: 'logs' }],
    files: { total: 2, success: 2, fail: 0 },
  });
  for (const route of ['_open', '_unfreeze_low_cost'])
    await api.refuses(`POST /logs/${route}`, undefined, 400, '_freeze_archive_restore');
  for (const [name, value] of [
    ['days', 0],
    ['days', 31],
    ['tier', 'BULK'],
  ])
    await api.refuses('POST /logs/_freeze_archive_restore', { [name]: value }, 400, `[${name}]`);
  await api.refuses('GET /_cat/archive_indices?stage=done', undefined, 400, 'no stage');
  await api.restore('logs', { days: 2, tier: 'STANDARD' });
  expect(await api.answer('logs')).toEqual(before);
  expect([
    await api.listed('archive_indices?stage=RESTORE_OPENED'),
    await api.listed('archive_indices?stage=ARCHIVE_DONE'),
  ]).toEqual([['logs'], []]);

  await api.kill('SIGKILL');
  const later = await server(api.data, api.warm, 3);
  await expect.poll(() => later.listed('archive_indices?stage=RESTORE_CLOSED'), PATIENCE).toEqual(['logs']);
  await later.refuses('GET /logs/_count', undefined, 400, 'index_closed_exception');
  await later.refuses('POST /logs/_open', undefined, 400, '_freeze_archive_restore');
  await later.restore('logs');
  await later.unfreeze('logs');
  expect([await later.answer('logs'), await later.listed('archive_indices')]).toEqual([before, []]);
});

test('unfreeze_index lifts the block that freeze_index has set', async () => {
  const api = await server();
  const states = [
    { name: 'cold', actions: [{ freeze_index: {} }] },
    { name: 'thawed', actions: [{ unfreeze_index: {} }] },
  ];
  await api.ok('PUT /_plugins/_ism/policies/thaw', { policy: { default_state: 'cold', states } });
  await api.ok('PUT /logs');
  await api.ok('POST /_plugins/_ism/add/logs', { policy_id: 'thaw' });
  const written = async () => (await api.send('POST /logs/_doc', {})).status;
  await expect.poll(written, PATIENCE).toBe(403);
  await api.ok('POST /_plugins/_ism/change_policy/logs', { policy_id: 'thaw', state: 'thawed' });
  await expect.poll(written, PATIENCE).toBe(201);
});
