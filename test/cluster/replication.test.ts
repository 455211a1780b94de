import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { CLUSTER_URL } from '../support/backends.ts';
import { clientOf } from '../support/client.ts';
import { PATIENCE } from '../support/cold.ts';
import { Random } from '../support/random.ts';
import { relay } from '../support/relay.ts';
import { expectSame, node, randomWrites, syncClient } from '../support/replication.ts';

const gatewayNode = () => node({ 'cluster.lease_timeout': '1s' }, ['--cluster', CLUSTER_URL]);

let cluster;
let engine;
let gateway;
beforeAll(async () => {
  cluster = { ...syncClient(clientOf(CLUSTER_URL)), door: await relay(CLUSTER_URL) };
  [engine, gateway] = await Promise.all([node(), gatewayNode()]);
});

test.each([
  ['the engine follows OpenSearch', () => [cluster, engine]],
  ['a cluster follows the engine', () => [engine, gateway]],
  ['a cluster follows OpenSearch', () => [cluster, gateway]],
])('%s through random writes, kills and cut connections, and takes over', async (name, sides) => {
  const [[leader, follower], random] = [sides(), new Random(name)];
  const index = name.toLowerCase().replaceAll(' ', '-');
  const copy = `${index}-copy`;
  // Without tombstones, a document that is deleted and made again starts at version 1.
  await leader.fill(index, [2500], { settings: { number_of_shards: 3, number_of_replicas: 0, gc_deletes: '0s' } });
  await follower.link('leader', leader.door.url);
  await follower.follow(index, copy, { state_sync_enable: true });
  for (let step = 0; step < 120; step++) {
    await leader.ok(`POST /${index}/_bulk`, randomWrites(random, 300, 40));
    const fault = random.int(0, 59);
    if (fault === 0) await (leader.restart ?? follower.restart)();
    else if (fault === 1) await follower.restart();
    else if (fault < 10) leader.door.cut();
    await sleep(random.int(0, 100));
  }
  await leader.ok(`DELETE /${index}/_doc/0`);
  await expectSame(leader, index, follower, copy);
  await expect
    .poll(() => follower.syncStats(copy), PATIENCE)
    .toMatchObject({ mode: 'documents', last_error: null, lag_operations: 0 });
  await follower.refuses(`PUT /${copy}/_doc/x`, {}, 403, 'follows');

  await leader.ok(`POST /${index}/_close`);
  await leader.ok(`PUT /${index}/_settings`, { analysis: { analyzer: { whole: { tokenizer: 'keyword' } } } });
  await leader.ok(`POST /${index}/_open`);
  await leader.ok(`PUT /${index}/_mapping`, { properties: { w: { type: 'text', analyzer: 'whole' } } });
  await leader.ok(`PUT /${index}/_doc/w`, { w: 'A B' });
  await expectSame(leader, index, follower, copy);
  expect((await follower.answer(copy, { query: { term: { w: 'A B' } } })).hits.total.value).toBe(1);

  await leader.ok(`POST /${index}/_bulk`, randomWrites(random, 300, 40));
  expect((await follower.ok('POST /_remote/rest/leader/_promote')).indices[copy].old_leader).toBe('drained');
  expect(await follower.documents(copy)).toEqual(await leader.documents(index));
  await leader.refuses(`PUT /${index}/_doc/x`, {}, 403, 'blocked');
  await follower.ok(`PUT /${copy}/_doc/x`, {});
  expect(await follower.settingsOf(copy)).not.toHaveProperty(['index.final_pipeline']);
});

test('a cluster that was cut off has its late writes saved, and then follows the engine that took over', async () => {
  await gateway.fill('logs', [100], { settings: { number_of_shards: 2 } });
  await engine.link('leader', gateway.door.url);
  await engine.follow('logs', 'logs');
  await expectSame(gateway, 'logs', engine);
  const { to } = gateway.door;
  gateway.door.to = undefined;
  gateway.door.cut();
  await gateway.ok('POST /logs/_bulk', [
    { index: { _id: '3' } },
    { n: -3 },
    { index: { _id: '3' } },
    { n: -4 },
    { delete: { _id: '4' } },
  ]);
  expect((await engine.ok('POST /_remote/rest/leader/_promote')).indices.logs.old_leader).toBe('pending');
  await engine.ok('PUT /logs/_doc/mine', {});
  gateway.door.to = to;
  const promoted = async () => (await engine.ok('GET /_remote/rest/info')).leader.promoted.logs;
  await expect
    .poll(promoted, PATIENCE)
    .toMatchObject({ old_leader: 'fenced', unsynced_writes: { documents: 1, deletions: 1 } });
  expect(readFileSync((await promoted()).unsynced_writes.file, 'utf8')).toContain('{"n":-4}');

  await gateway.link('leader', engine.door.url, { username: 'reader', password: 'never to be shown' });
  await gateway.follow('logs', 'logs');
  await expectSame(engine, 'logs', gateway);
  const other = await gatewayNode();
  await other.ok('PUT /_cluster/settings', { persistent: { 'remote_sync.forward_writes': true } });
  await other.ok('PUT /logs/_doc/forwarded', {});
  expect(await expectSame(engine, 'logs', other)).toHaveProperty('forwarded');
  const shown = JSON.stringify([
    await other.ok('GET /_cluster/settings'),
    await other.ok('GET /.ballast-system/_doc/state'),
  ]);
  for (const spelling of ['never to be shown', Buffer.from('never to be shown').toString('base64url')])
    expect(shown).not.toContain(spelling);
  await other.ok('PUT /logs/stop_remote_sync');
  await other.ok('PUT /logs/_doc/own', {});
  expect((await engine.send('GET /logs/_doc/own')).status).toBe(404);
});

test('an index that OpenSearch has replaced is not mixed in, and one without sources is refused', async () => {
  await engine.link('leader', cluster.door.url);
  await cluster.ok('PUT /bare', { mappings: { _source: { enabled: false } } });
  await engine.refuses(
    'PUT /start_remote_sync',
    { remote_cluster: 'leader', remote_index: 'bare', local_index: 'bare' },
    400,
    'whole source',
  );
  await cluster.fill('narrow', [50], { settings: { max_result_window: 7 } });
  await engine.follow('narrow', 'narrow');
  await expect.poll(() => engine.count('narrow'), PATIENCE).toBe(50);
  await cluster.fill('twice', [20]);
  await engine.follow('twice', 'twice');
  const kept = await expectSame(cluster, 'twice', engine);
  await cluster.ok('DELETE /twice');
  await cluster.fill('twice', [50]);
  await engine.failsWith('twice', 'has been replaced');
  expect(await engine.documents('twice')).toEqual(kept);
});
