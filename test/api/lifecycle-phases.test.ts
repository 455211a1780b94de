import { beforeAll, expect, test } from 'vitest';
import { bulkOf, serve } from '../support/client.ts';

const PATIENCE = { timeout: 50_000, interval: 100 };
const DAY = 86_400_000;

let api;
beforeAll(async () => {
  api = await serve({
    args: ['-E', 'plugins.index_state_management.job_interval=1s', '-E', 'cluster.lease_timeout=1s'],
  });
});
const put = (name, phases) => api.send(`PUT /_ilm/policy/${name}`, { policy: { phases } });
const explain = async (index) => Object.values((await api.ok(`GET /${index}/_ilm/explain`)).indices)[0];
const until = (index, expected) => expect.poll(() => explain(index), PATIENCE).toMatchObject(expected);
const saying = (text) => ({ step_info: { message: expect.stringContaining(text) } });
const exists = async (index) => (await api.send(`GET /${index}`)).status === 200;
const untilGone = (index) => expect.poll(() => exists(index), PATIENCE).toBe(false);
const settingsOf = async (index) =>
  Object.values(await api.ok(`GET /${index}/_settings?flat_settings=true`))[0].settings;
const deleting = (age) => ({ delete: { min_age: age, actions: { delete: {} } } });

test("a shipper's data stream rolls over, and follows each new version of its policy", async () => {
  const hot = (size) => ({
    actions: { rollover: { max_age: '30d', max_primary_shard_size: size }, set_priority: { priority: 7 } },
  });
  expect((await put('shipper', { hot: hot('50gb') })).headers.warning).toBeUndefined();
  const template = { settings: { index: { lifecycle: { name: 'shipper' } } } };
  await api.ok('PUT /_index_template/shipper', { index_patterns: ['shipper'], data_stream: {}, template });
  await api.ok('POST /shipper/_doc?refresh', { '@timestamp': '2024-01-01' });
  const [first, second] = ['.ds-shipper-000001', '.ds-shipper-000002'];
  await until(first, { managed: true, policy: 'shipper', phase: 'hot', action: 'rollover', ...saying('50gb') });
  expect(await settingsOf(first)).toMatchObject({ 'index.priority': '7', 'index.lifecycle.name': 'shipper' });

  const warm = { actions: { forcemerge: { max_num_segments: 1 }, allocate: { number_of_replicas: 0 }, migrate: {} } };
  await put('shipper', { hot: { actions: { rollover: { max_docs: 1 } } }, warm, ...deleting('1d') });
  await until(first, { phase: 'warm', action: 'complete', ...saying('min_age 1d') });
  expect(await settingsOf(first)).toMatchObject({ 'index.blocks.write': 'true', 'index.number_of_replicas': '0' });
  await put('shipper', { hot: hot('50gb'), ...deleting('1s') });
  await untilGone(first);
  await until(second, { action: 'rollover', ...saying('50gb') });
  await api.ok('POST /shipper/_doc?refresh', { '@timestamp': '2024-01-02' });
  await api.ok('POST /shipper/_flush');
  await put('shipper', { hot: hot('1b') });
  await until(second, { phase: 'hot', action: 'complete' });
  await put('shipper', {});
});

test('age counts from the origination date, and a write index is neither blocked nor deleted', async () => {
  await put('aging', { warm: { actions: { readonly: {} } }, ...deleting('30d') });
  const create = (name, lifecycle, aliases = {}) =>
    api.ok(`PUT /${name}`, { settings: { lifecycle: { name: 'aging', ...lifecycle } }, aliases });
  await create('young', { origination_date: Date.now() - 29 * DAY });
  await create('old', { origination_date: Date.now() - 31 * DAY });
  await create('named-2020.01.31-1', { parse_origination_date: true });
  await create('misdated', { origination_date: '' });
  await create('skipped', { origination_date: 0, skip: true });
  await create('undated', { parse_origination_date: true });
  await create('written', { origination_date: 0, rollover_alias: 'writes' }, { writes: {} });
  await Promise.all([untilGone('old'), untilGone('named-2020.01.31-1')]);
  await until('young', { phase: 'warm', ...saying('min_age 30d') });
  await until('misdated', { phase: 'new', ...saying('milliseconds') });
  await until('skipped', { phase: 'new', ...saying('index.lifecycle.skip') });
  await until('undated', { phase: 'new', ...saying('yyyy.MM.dd') });
  await until('written', { action: 'readonly', ...saying('write index of [writes]') });
  await api.ok('POST /writes/_doc', { n: 1 });

  await api.ok('POST /young/_ilm/remove');
  expect(await explain('young')).toEqual({ index: 'young', managed: false });
  expect((await api.ok('GET /young,undated/_ilm/explain?only_managed=true')).indices).not.toHaveProperty('young');
});

test('an index waits at what cannot be run, and for a policy that does not exist', async () => {
  await api.ok('PUT /held', { settings: { 'index.lifecycle.name': 'saving' } });
  await api.ok('PUT /_plugins/_ism/policies/saving', {
    policy: { default_state: 'a', states: [{ name: 'a', actions: [{ delete: {} }] }] },
  });
  await until('held', saying('[saving], which does not exist'));
  const saving = { delete: { actions: { delete: {}, wait_for_snapshot: { policy: 'nightly' } } } };
  expect((await put('saving', saving)).headers.warning).toContain('cannot be run');
  await until('held', { phase: 'delete', ...saying('[wait_for_snapshot]') });
  await put('saving', deleting('0ms'));
  await untilGone('held');
  expect((await put('bad', { tepid: {} })).json.error.reason).toContain('tepid');
  expect((await put('bad', deleting('soon'))).json.error.reason).toContain('min_age');
});

test('a dry run changes nothing, and says what the run then does', async () => {
  const states = [
    {
      name: 'hot',
      actions: [{ rollover: { min_doc_count: 3 } }],
      transitions: [{ state_name: 'old', conditions: { min_doc_count: 5 } }],
    },
    { name: 'old', actions: [{ read_only: {} }, { delete: {} }] },
  ];
  const policy = { default_state: 'hot', states };
  for (const count of [1, 3, 5]) {
    const settings = { 'plugins.index_state_management.rollover_alias': `dry${count}` };
    await api.ok(`PUT /dry${count}-1`, { settings, aliases: { [`dry${count}`]: { is_write_index: true } } });
    await api.ok(
      `POST /dry${count}/_bulk?refresh`,
      bulkOf(count, (n) => ({ n })),
    );
  }
  const before = await api.ok('GET /dry*');
  const { indices } = await api.ok('POST /_plugins/_ism/dry_run/dry*', { policy });
  const rollover = { state: 'hot', action: 'rollover' };
  expect(indices).toEqual({
    'dry1-1': { actions: [], state: 'hot', message: 'Waiting to roll over, for min_doc_count 3' },
    'dry3-1': { actions: [rollover], state: 'hot', message: 'Waiting for min_doc_count 5 to go to [old]' },
    'dry5-1': {
      actions: [rollover, { state: 'old', action: 'read_only' }, { state: 'old', action: 'delete' }],
      state: 'old',
      message: 'The policy is completed',
    },
  });
  const elastic = await api.ok('POST /_plugins/_ism/dry_run/dry1-1', { policy: { phases: deleting('0ms') } });
  expect(elastic.indices['dry1-1']).toMatchObject({
    actions: [],
    state: 'delete',
    message: expect.stringContaining('write index'),
  });
  expect((await api.send('POST /_plugins/_ism/dry_run/dry*', {})).status).toBe(400);
  await api.ok('PUT /_plugins/_ism/policies/dry', { policy });
  expect(await api.ok('POST /_plugins/_ism/dry_run/dry*', { policy_id: 'dry' })).toEqual({ indices });
  expect(await api.ok('GET /dry*')).toEqual(before);

  await api.ok('POST /_plugins/_ism/add/dry*', { policy_id: 'dry' });
  await untilGone('dry5-1');
  for (const name of ['dry1-1', 'dry3-1'])
    await expect
      .poll(async () => (await api.ok(`GET /_plugins/_ism/explain/${name}`))[name].info.message, PATIENCE)
      .toBe(indices[name].message);
});
