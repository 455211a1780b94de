import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { PATIENCE } from '../support/cold.ts';
import { Random } from '../support/random.ts';
import { expectSame, node, randomWrites } from '../support/replication.ts';

async function pair(settings = {}) {
  const [a, b] = await Promise.all([node(), node(settings)]);
  await Promise.all([b.link('leader', a.door.url), a.link('leader', b.door.url)]);
  await a.fill('logs', [50]);
  return [a, b];
}
/** Its follower can no longer reach it. Returns what ends that. */
function cutOff({ door }) {
  const { to } = door;
  door.to = undefined;
  door.cut();
  return () => (door.to = to);
}
const LATE_WRITES = [
  { index: { _id: 'late' } },
  { n: 1 },
  { update: { _id: '3' } },
  { doc: { n: -3 } },
  { delete: { _id: '4' } },
];
const promoted = async (api, index) => (await api.ok('GET /_remote/rest/info')).leader.promoted?.[index];
const savedIn = ({ file }) =>
  readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const idsIn = (unsynced) => savedIn(unsynced).flatMap((line) => (line.index ?? line.delete)?._id ?? []);

test('an application that talks to the follower alone has its writes passed on, and can read them', async () => {
  const [a, b] = await pair({ 'remote_sync.forward_writes': true });
  await b.follow('logs', 'copy', { settings: { 'remote_sync.sync_interval': '1h' } });
  await b.ok('PUT /auto_sync/pattern/days', {
    remote_cluster: 'leader',
    remote_index_patterns: 'day-*',
    local_index_pattern: '{{remote_index}}-here',
  });
  expect(await b.ok('PUT /copy/_doc/new?refresh=wait_for', { n: 1 })).toMatchObject({
    _index: 'copy',
    result: 'created',
  });
  expect(await b.count('copy')).toBe(51);
  await b.refuses('PUT /copy/_create/new', {}, 409, 'version_conflict');
  await b.refuses('DELETE /copy/_doc/absent', undefined, 404, 'not_found');
  const lines = [
    { delete: { _id: '1' } },
    { index: { _index: 'own' } },
    {},
    { create: { _id: '2' } },
    {},
    { index: { _index: 'day-1-here' } },
    {},
  ];
  const { json } = await b.send('POST /copy/_bulk?refresh=true', lines);
  const outcomes = json.items.map((item) => Object.values(item)[0]);
  expect([json.errors, outcomes.map(({ status }) => status), outcomes[0]._index]).toEqual([
    true,
    [200, 201, 409, 201],
    'copy',
  ]);
  expect((await b.ok('POST /copy/_delete_by_query?refresh=true', { query: { term: { k: 'k0' } } })).deleted).toBe(8);
  expect(await b.documents('copy')).toEqual(await a.documents('logs'));
  await expectSame(a, 'day-1', b, 'day-1-here');
  expect(await a.listed('indices')).toEqual(['day-1', 'logs']);

  await a.kill();
  await b.link('leader', 'http://127.0.0.1:1');
  await b.refuses('PUT /copy/_doc/x', {}, 503, 'does not answer');
  expect(
    (await b.send('POST /copy/_bulk', lines.slice(0, 3))).json.items.map((item) => Object.values(item)[0].status),
  ).toEqual([503, 201]);
});

test('orders to follow that overtake each other leave one follower, which works', async () => {
  const [a, b] = await pair();
  for (let round = 0; round < 4; round++) {
    const orders = [];
    for (let n = 0; n < 12; n++) {
      orders.push(
        b.follow('logs', `copy${round}`).catch((error) => expect(String(error)).toContain('a follower already')),
      );
      await sleep(2 * round + 1);
    }
    await Promise.all(orders);
    await expectSame(a, 'logs', b, `copy${round}`);
  }
});

test('a promotion drains a leader that is there, fences it, and gives the follower its name', async () => {
  const [a, b] = await pair();
  await b.ok('PUT /auto_sync/pattern/all', {
    remote_cluster: 'leader',
    remote_index_patterns: 'logs*',
    local_index_pattern: '{{remote_index}}-sync',
  });
  await expectSame(a, 'logs', b, 'logs-sync');
  const acknowledged = [];
  const writing = (async () => {
    for (let n = 0; (await a.send(`PUT /logs/_doc/w${n}`, { n })).status !== 403; n++) acknowledged.push(`w${n}`);
  })();
  await a.ok('PUT /logs-newest/_doc/1', {});
  await expect.poll(() => acknowledged.length).toBeGreaterThan(10);
  expect(await b.ok('POST /_remote/rest/leader/_promote')).toMatchObject({
    acknowledged: true,
    indices: {
      'logs-sync': { remote_index: 'logs', old_leader: 'drained' },
      'logs-newest-sync': { old_leader: 'drained' },
    },
  });
  await writing;
  expect(Object.keys(await b.documents('logs'))).toEqual(expect.arrayContaining(acknowledged));
  expect((await b.ok('PUT /logs/_doc/after', {}))._index).toBe('logs-sync');
  expect((await b.ok('GET /auto_sync/pattern')).patterns).toEqual([]);
  await b.refuses('POST /_remote/rest/absent/_promote', undefined, 400, 'no leader');

  await a.follow('logs', 'logs', { alias_sync_enable: true });
  await expectSame(b, 'logs', a);
  const stats = await a.syncStats('logs');
  expect([stats.unsynced_writes, stats.last_error, stats.shards[0][0].total_synced_files]).toEqual([
    undefined,
    null,
    1,
  ]);
});

test('after a silence a follower promotes itself, and later fences the old leader and keeps what that had alone', async () => {
  const [a, b] = await pair();
  await b.follow('logs', 'logs');
  await b.link('leader', a.door.url, { promote_after: '2s' });
  await expectSame(a, 'logs', b);
  await sleep(3000);
  await b.refuses('PUT /logs/_doc/x', {}, 403, 'follows');
  const heal = cutOff(a);
  await a.ok('POST /logs/_bulk', LATE_WRITES);
  await expect.poll(async () => (await b.send('PUT /logs/_doc/mine', {})).status, PATIENCE).toBe(201);
  await b.restart();
  expect(await promoted(b, 'logs')).toMatchObject({ old_leader: 'pending' });
  heal();
  await expect
    .poll(() => promoted(b, 'logs'), PATIENCE)
    .toMatchObject({ old_leader: 'fenced', unsynced_writes: { documents: 2, deletions: 1 } });
  await a.refuses('PUT /logs/_doc/x', {}, 403, 'blocked');
  await b.ok('POST /_bulk', savedIn((await promoted(b, 'logs')).unsynced_writes));
  const sources = async (api) =>
    Object.entries(await api.documents('logs'))
      .map(([id, { _source }]) => [id, _source])
      .sort();
  expect((await sources(b)).filter(([id]) => id !== 'mine')).toEqual(await sources(a));
});

test('the switchover by hand and the switch back, twice over, save what each side would lose', async () => {
  let [from, to] = await pair();
  const other = await node();
  await other.link('leader', from.door.url);
  await other.follow('logs', 'logs');
  await expectSame(from, 'logs', other);
  const pattern = {
    remote_cluster: 'leader',
    remote_index_patterns: 'logs*',
    local_index_pattern: '{{remote_index}}',
    settings: { 'remote_sync.sync_interval': '1s' },
  };
  await to.ok('PUT /auto_sync/pattern/all', pattern);
  for (let round = 0; round < 3; round++, [from, to] = [to, from]) {
    await expectSame(from, 'logs', to);
    const heal = cutOff(from);
    await from.ok('POST /logs/_bulk', [{ index: { _id: `lost${round}` } }, {}, { delete: { _id: `${round}` } }]);
    await to.ok('DELETE /auto_sync/pattern/all');
    await to.ok('PUT /*/stop_remote_sync');
    await to.ok(`PUT /logs/_doc/kept${round}`, {});
    heal();
    await from.ok('PUT /auto_sync/pattern/all', pattern);
    await expectSame(to, 'logs', from);
    expect(idsIn((await from.syncStats('logs')).unsynced_writes)).toEqual([`lost${round}`, `${round}`]);
    if (round > 0) continue;
    await other.ok('PUT /logs/stop_remote_sync');
    await other.link('leader', to.door.url);
    await other.follow('logs', 'logs');
    await expectSame(to, 'logs', other);
  }
}, 120_000);

test('random writes, merges, kills and cut connections end with the same documents, versions and answers', async () => {
  const random = new Random('replicas', process.env.SEED ?? '');
  const [a, b] = await pair();
  await a.ok('PUT /logs/_settings', { refresh_interval: '100ms' });
  await b.follow('logs', 'logs');
  // Each bulk changes both of two documents, so a state in which they differ would be half of one.
  let isOver = false;
  const torn = [];
  const watching = (async () => {
    while (!isOver) {
      const { json } = await b
        .send('POST /logs/_search', { query: { ids: { values: ['left', 'right'] } } })
        .catch(() => ({ json: undefined }));
      const steps = json?.hits?.hits.map(({ _source }) => _source.step) ?? [];
      if (steps.length === 1 || steps[0] !== steps[1]) torn.push(steps);
      await sleep(20);
    }
  })();
  for (let step = 0; step < 250; step++) {
    const marks = ['left', 'right'].flatMap((_id) => [{ index: { _id } }, { step }]);
    await a.ok('POST /logs/_bulk', [...marks, ...randomWrites(random, 2000, 100)]);
    const fault = random.int(0, 59);
    if (fault === 0) await a.restart();
    else if (fault === 1) await b.restart();
    else if (fault < 5) await a.ok('POST /logs/_forcemerge?max_num_segments=2');
    else if (fault < 15) a.door.cut();
    await sleep(random.int(0, 80));
  }
  await a.ok('POST /logs/_refresh');
  await a.ok('POST /logs/_forcemerge');
  await expectSame(a, 'logs', b);
  const search = {
    query: { match: { t: 'word3 other2' } },
    size: 50,
    seq_no_primary_term: true,
    aggs: { n: { stats: { field: 'n' } } },
  };
  await expect.poll(() => b.answer('logs', search), PATIENCE).toEqual(await a.answer('logs', search));
  isOver = true;
  await watching;
  expect(torn).toEqual([]);
}, 180_000);
