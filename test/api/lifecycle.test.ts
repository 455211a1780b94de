import { beforeAll, expect, test } from 'vitest';
import { engineTest } from '../support/backends.ts';
import { tempFolder } from '../support/ballast.ts';
import { bulkOf, serve } from '../support/client.ts';
import { Random } from '../support/random.ts';

const ISM = '/_plugins/_ism';
const SETTING = 'plugins.index_state_management';
const PATIENCE = { timeout: 50_000, interval: 100 };
const ARGS = ['-E', `${SETTING}.job_interval=1s`, '-E', 'cluster.lease_timeout=1s'];
const state = (name, actions, to?, conditions?) => ({
  name,
  actions,
  transitions: to ? [{ state_name: to, conditions }] : [],
});

let api;
let root;
beforeAll(async () => {
  api = await serve({ args: [...ARGS, '-E', `path.repo=${(root = tempFolder())}`] });
});
const put = (id, states, more = {}, on = api) =>
  on.ok(`PUT ${ISM}/policies/${id}`, { policy: { default_state: states[0].name, states, ...more } });
const explain = async (index, on = api) => (await on.send(`GET ${ISM}/explain/${index}`)).json[index];
const until = (index, expected) => expect.poll(() => explain(index), PATIENCE).toMatchObject(expected);
const saying = (text) => ({ info: { message: expect.stringContaining(text) } });
const namesOf = async (pattern, on = api) =>
  Object.keys(await on.ok(`GET /${pattern}/_settings?expand_wildcards=all`)).sort();
const settingsOf = async (index) =>
  Object.values(await api.ok(`GET /${index}/_settings?flat_settings=true`))[0].settings;
const fill = (target, count, first = 0) =>
  api.ok(
    `POST /${target}/_bulk?refresh`,
    bulkOf(count, (n) => ({ n }), first),
  );

test('an index rolls over, cools, shrinks and closes, and its successor follows the same policy', async () => {
  await api.ok('PUT /events-early', {});
  await put(
    'cooling',
    [
      state(
        'hot',
        [{ index_priority: { priority: 10 } }, { rollover: { min_doc_count: '5', min_size: '1tb', copy_alias: true } }],
        'warm',
        { min_rollover_age: '1s' },
      ),
      state(
        'warm',
        [
          { replica_count: { number_of_replicas: 0 } },
          { allocation: { exclude: { temperature: 'hot' } } },
          { force_merge: { max_num_segments: 1 } },
        ],
        'cold',
        { min_step_age: '1s' },
      ),
      state('cold', [{ freeze_index: {} }, { shrink: { number_of_shards: 3 } }], 'closed', { min_state_age: '1s' }),
      state('closed', [{ close: {} }]),
    ],
    { ism_template: { index_patterns: ['events-*'], priority: 1 } },
  );
  const settings = { number_of_shards: 4, [`opendistro.index_state_management.rollover_alias`]: 'events' };
  await api.ok('PUT /_index_template/events', { index_patterns: ['events-*'], template: { settings } });
  await api.ok('PUT /events-000001', { aliases: { events: { is_write_index: true }, readers: {} } });
  await fill('events', 4);
  await until('events-000001', {
    state: { name: 'hot' },
    action: { name: 'rollover' },
    ...saying('min_doc_count 5 or min_size 1tb'),
  });
  await fill('events', 1, 4);
  await until('shrink-events-000001', { state: { name: 'closed' }, policy_completed: true, rolled_over: true });
  await until('events-000002', { action: { name: 'rollover' } });

  expect(await namesOf('*events-*')).toEqual(['events-000002', 'events-early', 'shrink-events-000001']);
  expect(await explain('events-early')).toMatchObject({ enabled: null });
  await api.ok('POST /shrink-events-000001/_open');
  expect(await settingsOf('events-000001')).toMatchObject({
    'index.number_of_shards': '2',
    'index.priority': '10',
    'index.blocks.write': 'true',
    'index.routing.allocation.exclude.temperature': 'hot',
  });
  await fill('events', 1, 5);
  await expect.poll(async () => [await api.count('events'), await api.count('readers')], PATIENCE).toEqual([6, 6]);
});

test('a write index is never deleted, of an alias or of a data stream', async () => {
  await put('brief', [state('gone', [{ delete: {} }])], { ism_template: { index_patterns: ['stream', 'brief-*'] } });
  await api.ok('PUT /_index_template/stream', { index_patterns: ['stream'], data_stream: {} });
  await api.ok('POST /stream/_doc', { '@timestamp': 1 });
  await api.ok('PUT /brief-1', { aliases: { brief: { is_write_index: true } } });
  await until('.ds-stream-000001', saying('write index of [stream]'));
  await until('brief-1', saying('write index of [brief]'));
  for (const target of ['stream', 'brief']) await api.ok(`POST /${target}/_rollover`);
  await expect.poll(() => namesOf('.ds-stream-*,brief-*'), PATIENCE).toEqual(['.ds-stream-000002', 'brief-000002']);
});

test('a missing alias is waited for, and a rollover by hand is not repeated', async () => {
  await put('rolling', [state('hot', [{ rollover: { min_index_age: '30d' } }])]);
  await api.ok('PUT /manual-1', { aliases: { manual: {} } });
  expect((await api.send(`POST /_opendistro/_ism/add/manual-1`, { policy_id: 'rolling' })).headers.warning).toContain(
    'rollover_alias',
  );
  await until('manual-1', saying('rollover_alias'));
  await api.ok('PUT /manual-1/_settings', { [`${SETTING}.rollover_alias`]: 'manual' });
  await until('manual-1', saying('min_index_age 30d'));
  await api.ok('POST /manual/_rollover');
  await until('manual-1', { policy_completed: true, ...saying('Already rolled over') });
  expect(await namesOf('manual-*')).toEqual(['manual-000002', 'manual-1']);
});

test('an edit reaches an index through change_policy, and a removed policy stays away', async () => {
  const { _seq_no } = await put('edited', [
    state('a', [{ read_only: {} }], 'b', { min_index_age: '30d' }),
    state('b', []),
  ]);
  await api.ok('PUT /edited', { settings: { [`${SETTING}.policy_id`]: 'edited' } });
  await until('edited', { policy_outdated: false, ...saying('for min_index_age 30d to go to [b]') });
  const states = [state('a', [{ delete: {} }]), state('b', [{ read_write: {} }])];
  expect((await api.send(`PUT ${ISM}/policies/edited`, { policy: { default_state: 'a', states } })).status).toBe(409);
  await put(`edited?if_seq_no=${_seq_no}&if_primary_term=1`, states);
  await until('edited', { policy_outdated: true });
  expect(
    await api.ok(`POST ${ISM}/change_policy/edited`, { policy_id: 'edited', state: 'b', include: [{ state: 'b' }] }),
  ).toMatchObject({ updated_indices: 0 });
  await api.ok(`POST ${ISM}/change_policy/edited`, { policy_id: 'edited', state: 'b' });
  await until('edited', { policy_outdated: false, policy_completed: true });
  await fill('edited', 1);
  expect(await api.ok(`POST ${ISM}/remove/edited`)).toEqual({
    updated_indices: 1,
    failures: false,
    failed_indices: [],
  });
  expect(await explain('edited')).toMatchObject({ enabled: null });
});

test('an action fails after its retries or its timeout, and nothing after it runs', async () => {
  const retry = { count: 2, backoff: 'constant', delay: '1ms' };
  await put('saving', [
    state('save', [{ retry, snapshot: { repository: 'later', snapshot: 'nightly' } }, { delete: {} }]),
  ]);
  await put('impatient', [state('hot', [{ timeout: '1s', rollover: {} }])]);
  for (const id of ['saving', 'impatient']) await api.ok(`PUT /${id}`, { settings: { [`${SETTING}.policy_id`]: id } });
  await fill('saving', 3);
  await until('saving', { action: { failed: true, consumed_retries: 2 }, ...saying('[later] missing') });
  await until('impatient', { action: { failed: true }, ...saying('timeout') });
  expect(await api.count('saving')).toBe(3);
});

engineTest('retry goes on once the cause is gone', async () => {
  await api.ok('PUT /_snapshot/later', { type: 'fs', settings: { location: root } });
  expect(await api.ok(`POST ${ISM}/retry/saving`)).toMatchObject({ updated_indices: 1 });
  await expect.poll(() => namesOf('saving*'), PATIENCE).toEqual([]);
  const [{ snapshot }] = (await api.ok('GET /_snapshot/later/nightly-saving-*')).snapshots;
  await api.ok(`POST /_snapshot/later/${snapshot}/_restore?wait_for_completion=true`, {
    ignore_index_settings: '*.policy_id',
  });
  expect(await api.count('saving')).toBe(3);
});

engineTest('kills at any step neither skip nor repeat one', async () => {
  const [data, repo, random] = [tempFolder(), tempFolder(), new Random('policy kills')];
  const start = () => serve({ data, args: [...ARGS, '-E', `path.repo=${repo}`] });
  let own = await start();
  await own.ok('PUT /_snapshot/r', { type: 'fs', settings: { location: 'r' } });
  const actions = [
    { rollover: {} },
    { force_merge: { max_num_segments: 1 } },
    { shrink: { number_of_shards: 1 } },
    { snapshot: { repository: 'r', snapshot: 's' } },
  ];
  await put('all', [state('only', actions)], {}, own);
  const names = random.list(12, 12, (i) => `k${String.fromCharCode(97 + i)}`);
  for (const name of names) {
    await own.ok(`PUT /${name}-1`, {
      settings: { number_of_shards: 2, [`${SETTING}.rollover_alias`]: name },
      aliases: { [name]: { is_write_index: true } },
    });
    await own.ok(`PUT /${name}/_doc/1`, {});
  }
  await own.ok(`POST ${ISM}/add/k*`, { policy_id: 'all' });
  for (let kills = 0; kills < 8; kills++) {
    await new Promise((resolve) => setTimeout(resolve, 500 + random.int(0, 300)));
    await own.kill('SIGKILL');
    own = await start();
  }
  for (const name of names)
    await expect.poll(() => explain(`shrink-${name}-1`, own), PATIENCE).toMatchObject({ policy_completed: true });
  expect(await namesOf('*', own)).toEqual(names.flatMap((name) => [`${name}-000002`, `shrink-${name}-1`]).sort());
  expect((await own.ok('GET /_snapshot/r/*')).snapshots.map(({ state }) => state)).toEqual(names.map(() => 'SUCCESS'));
  expect(await own.count(names.join())).toBe(names.length);
});

test.each([
  [[state('a', [], 'b')], 'no state [b]'],
  [[state('a', [{ delete: {} }, { open: {} }])], 'after [delete]'],
  [[state('a', [{ rollup: {} }])], 'not supported'],
  [[state('a', [{ rolover: {} }])], 'no action [rolover]'],
  [[state('a', [{ rollover: { max_age: '1d' } }])], '[max_age]'],
  [[state('a', [], 'a', { min_index_age: 'soon' })], 'soon'],
  [[state('a', [], 'a', { min_doc_count: 'many' })], 'many'],
  [[state('a', [], 'a', { min_index_age: '1d', min_size: '1gb' })], 'more than one'],
])('the states %j are refused', async (states, reason) => {
  const { json } = await api.send(`PUT ${ISM}/policies/bad`, { policy: { default_state: 'a', states } });
  expect(json).toMatchObject({ status: 400, error: { reason: expect.stringContaining(reason) } });
});
