import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { spawnBallast, tempFolder } from '../support/ballast.ts';
import { makeCertificate } from '../support/certificate.ts';
import { basic, bulkOf, clientOf, folderOf } from '../support/client.ts';
import { eventOf, filesIn, flags, PATIENCE } from '../support/cold.ts';
import { freePorts } from '../support/ports.ts';
import { Random } from '../support/random.ts';
import { expectSame, node } from '../support/replication.ts';

let leader;
let follower;
beforeAll(async () => {
  [leader, follower] = await Promise.all([node(), node()]);
  await follower.link('leader', [`http://127.0.0.1:${(await freePorts(1))[0]}`, leader.door.url]);
});
const shardOf = async (index) => (await follower.syncStats(index)).shards[0][0];
const afterCycles = async (index, count) => {
  const wanted = (await shardOf(index)).total_synced_times + count;
  await expect.poll(async () => (await shardOf(index)).total_synced_times, PATIENCE).toBeGreaterThanOrEqual(wanted);
};
const ownFiles = ({ data }, index) => filesIn(folderOf(data, index)).filter((name) => /\.(seg|del|graph)$/.test(name));
const noise = (random) => () => ({
  blob: Buffer.from(random.list(3000, 3000, () => random.int(0, 255))).toString('base64'),
});
const BLOBS = { mappings: { properties: { blob: { type: 'binary' } } } };

test("a follower gets its leader's very files, through updates, deletes and merges, and refuses to be changed", async () => {
  await leader.fill('logs', [3000, 200]);
  await follower.follow('logs', 'copy', { settings: { number_of_replicas: 4 } });
  expect(await follower.ok('GET /_remote/rest/info')).toEqual({ leader: { connected: true } });
  await expectSame(leader, 'logs', follower, 'copy');
  await leader.ok('POST /logs/_update/1', { doc: { added: 'field' } });
  await leader.ok('DELETE /logs/_doc/2');
  await expectSame(leader, 'logs', follower, 'copy');
  await leader.ok('POST /logs/_forcemerge?max_num_segments=1');
  await expect.poll(() => ownFiles(follower, 'copy'), PATIENCE).toHaveLength(1);
  await expect.poll(() => ownFiles(leader, 'logs'), PATIENCE).toEqual(ownFiles(follower, 'copy'));
  expect(JSON.stringify(await follower.answer('copy')).replaceAll('"copy"', '"logs"')).toBe(
    JSON.stringify(await leader.answer('logs')),
  );
  expect((await follower.ok('GET /copy/_doc/1'))._seq_no).toBe((await leader.ok('GET /logs/_doc/1'))._seq_no);
  expect(await follower.syncStats('copy')).toMatchObject({
    mode: 'files',
    last_error: null,
    lag_operations: 0,
    lag_millis: expect.any(Number),
  });
  expect((await follower.settingsOf('copy'))['index.number_of_replicas']).toBe('4');

  await follower.ok('PUT /copy/_alias/view');
  for (const route of ['PUT /copy/_doc/x', 'POST /view/_update/1', 'POST /copy/_delete_by_query', 'PUT /copy/_mapping'])
    await follower.refuses(route, {}, 403, 'index follows [logs] of the leader [leader]');
  await follower.refuses('POST /_reindex', { source: { index: 'copy' }, dest: { index: 'view' } }, 403, 'follows');
  await follower.refuses('POST /copy/_freeze_low_cost', undefined, 400, 'stop_remote_sync');
  await follower.refuses('POST /copy/_forcemerge', undefined, 400, 'from its leader');
  const { json } = await follower.send('POST /_bulk', [
    { index: { _index: 'view' } },
    {},
    { index: { _index: 'own' } },
    {},
  ]);
  expect(json.items.map(({ index }) => index.status)).toEqual([403, 201]);
  await follower.ok('PUT /_ingest/pipeline/aside', { processors: [{ set: { field: '_index', value: 'copy' } }] });
  await follower.refuses('POST /own/_doc?pipeline=aside', {}, 403, 'follows a leader');

  const { total_empty_times: empty } = await shardOf('copy');
  await afterCycles('copy', 1);
  leader.door.bytes = 0;
  await afterCycles('copy', 2);
  expect([leader.door.bytes < 3 * 2000, (await shardOf('copy')).total_empty_times > empty]).toEqual([true, true]);

  await follower.refuses('PUT /copy,own/stop_remote_sync', undefined, 400, '[own] follows no leader');
  await follower.ok('PUT /*/stop_remote_sync');
  expect((await follower.ok('POST /copy/_update/1', { doc: { mine: true } }))._version).toBe(3);
  expect((await follower.ok('GET /*/sync_stats')).indices).toEqual({});
  expect(filesIn(join(follower.data, 'incoming'))).toEqual([]);
});

test('settings, aliases and the state come as the options say, and an analyzer before the field that needs it', async () => {
  await leader.fill('meta', [10], {
    settings: { max_regex_length: 7, max_result_window: 77_000, 'routing.allocation.require.box': 'cold' },
    aliases: { old: {} },
  });
  const options = {
    settings: { max_result_window: 99_000 },
    settings_sync_exclude_patterns: ['index.routing.allocation.*'],
  };
  await follower.follow('meta', 'meta', options);
  const own = async () => {
    const settings = await follower.settingsOf('meta');
    return ['max_regex_length', 'max_result_window', 'max_terms_count', 'routing.allocation.require.box'].map(
      (name) => settings[`index.${name}`],
    );
  };
  const aliases = async () => Object.keys((await follower.ok('GET /meta/_alias')).meta.aliases).sort();
  await leader.ok('PUT /meta/_settings', { max_regex_length: null, max_result_window: 55_000, max_terms_count: 5 });
  await afterCycles('meta', 2);
  expect([await own(), await aliases()]).toEqual([['7', '99000', undefined, undefined], []]);

  await follower.ok('PUT /meta/_alias/mine');
  await follower.follow('meta', 'meta', {
    ...options,
    settings_sync_enable: true,
    settings_sync_patterns: 'index.max_re*,index.routing*',
    alias_sync_enable: true,
    state_sync_enable: true,
  });
  await expect.poll(own, PATIENCE).toEqual([undefined, '99000', undefined, undefined]);
  await expect.poll(aliases, PATIENCE).toEqual(['mine', 'old']);
  await leader.ok('POST /_aliases', {
    actions: [
      { remove: { index: 'meta', alias: 'old' } },
      { add: { index: 'meta', alias: 'new', filter: { term: { k: 'k1' } } } },
    ],
  });
  await expect.poll(aliases, PATIENCE).toEqual(['mine', 'new']);
  expect(await follower.count('new')).toBe(2);

  await leader.ok('POST /meta/_close');
  await expect.poll(async () => (await follower.send('GET /meta/_count')).text, PATIENCE).toContain('index_closed');
  await leader.ok('PUT /meta/_settings', { analysis: { analyzer: { whole: { tokenizer: 'keyword' } } } });
  await leader.ok('POST /meta/_open');
  await leader.ok('PUT /meta/_mapping', { properties: { w: { type: 'text', analyzer: 'whole' } } });
  await leader.ok('PUT /meta/_doc/w', { w: 'A B' });
  await expectSame(leader, 'meta', follower);
  expect((await follower.answer('meta', { query: { match: { w: 'A B' } } })).hits.total.value).toBe(1);
});

test('a pattern takes new indices, and leaves alone those that were stopped or deleted here', async () => {
  for (const index of ['day-1', 'week-1', 'day-skip']) await leader.fill(index, [5]);
  await follower.fill('week-2', [1]);
  const pattern = (remote_index_patterns, local_index_pattern, apply_exist_index) => ({
    remote_cluster: 'leader',
    remote_index_patterns,
    local_index_pattern,
    apply_exist_index,
    settings: { 'remote_sync.sync_interval': '1s' },
  });
  await follower.ok('PUT /auto_sync/pattern/days', pattern('day-*,-*skip', '{{remote_index}}-sync', true));
  await follower.ok('PUT /auto_sync/pattern/weeks', pattern(['week-*'], '{{remote_index}}', false));
  await follower.refuses('PUT /auto_sync/pattern/days', pattern('x', '{{remote_index}}', true), 400, 'exists already');
  await follower.refuses('PUT /auto_sync/pattern/bad', pattern('x', 'fixed', true), 400, '{{remote_index}}');
  await expectSame(leader, 'day-1', follower, 'day-1-sync');
  await follower.ok('DELETE /day-1-sync');
  for (const index of ['day-2', 'week-2', 'week-3']) await leader.fill(index, [7]);
  await expectSame(leader, 'week-3', follower);
  await follower.restart();
  await leader.ok('PUT /day-2/_doc/late', {});
  await expectSame(leader, 'day-2', follower, 'day-2-sync');
  expect(await follower.listed('indices/day*,week*')).toEqual(['day-2-sync', 'week-2', 'week-3']);
  expect((await follower.ok('GET /auto_sync/pattern/weeks')).patterns).toMatchObject([
    {
      name: 'weeks',
      pattern: { remote_cluster: 'leader', remote_index_patterns: ['week-*'] },
      errors: { 'week-2': expect.stringContaining('did not come from') },
    },
  ]);
  for (const name of ['days', 'weeks']) await follower.ok(`DELETE /auto_sync/pattern/${name}`);
  await follower.refuses('DELETE /auto_sync/pattern/days', undefined, 404, 'no pattern');
  expect(Object.keys((await follower.ok('GET /day*,week*/sync_stats')).indices)).toEqual(['day-2-sync', 'week-3']);
});

test("a leader's index that is deleted, or made anew, is never mixed in", async () => {
  await leader.fill('twice', [20]);
  await follower.follow('twice', 'twice');
  const kept = await expectSame(leader, 'twice', follower);
  await leader.ok('DELETE /twice');
  await follower.failsWith('twice', 'no longer has [twice]');
  await leader.fill('twice', [3]);
  await follower.failsWith('twice', 'has been replaced');
  expect(await follower.documents('twice')).toEqual(kept);
  await follower.ok('DELETE /twice');
  await follower.follow('twice', 'twice');
  await expectSame(leader, 'twice', follower);
});

test('a slow copy keeps its files on the leader, goes on after a kill, and lets no damaged byte in', async () => {
  await leader.ok('PUT /large', BLOBS);
  await leader.ok('POST /large/_bulk?refresh=true', bulkOf(2000, noise(new Random('large'))));
  const [file] = ownFiles(leader, 'large');
  const rate = (value) =>
    follower.ok('PUT /_cluster/settings', {
      persistent: { remote_sync: { max_bytes_per_sec: value, max_concurrent_file_chunks: value && 1 } },
    });
  await rate('1500kb');
  await follower.follow('large', 'large');
  await expect.poll(async () => (await shardOf('large')).current.finished_bytes, PATIENCE).toBeGreaterThan(3e6);
  const { current, total_paused_times: pauses } = await shardOf('large');
  expect([current.files_count, pauses > 0, await follower.count('large')]).toEqual([1, true, 0]);
  await follower.kill();
  leader.door.bytes = 0;
  await follower.start();
  await expect.poll(() => follower.count('large'), PATIENCE).toBe(2000);
  expect(leader.door.bytes).toBeLessThan(current.bytes - 1.5e6);

  await leader.ok('POST /large/_bulk?refresh=true', bulkOf(1500, noise(new Random('more')), 2000));
  await expect.poll(async () => (await shardOf('large')).current.finished_bytes, PATIENCE).toBeGreaterThan(0);
  await leader.ok('POST /large/_forcemerge?max_num_segments=1');
  expect(ownFiles(leader, 'large')).toContain(file);
  await expect.poll(() => follower.count('large'), PATIENCE).toBe(3500);
  leader.door.spoil = (chunk) => (chunk.length > 5000 ? chunk.fill(0, 4000, 4010) : chunk);
  await rate(null);
  await follower.failsWith('large', 'checksum');
  leader.door.spoil = (chunk) => chunk;
  await expect.poll(() => ownFiles(leader, 'large'), PATIENCE).toHaveLength(1);
  await expect.poll(() => ownFiles(follower, 'large'), PATIENCE).toEqual(ownFiles(leader, 'large'));
  await follower.ok('DELETE /large');
}, 120_000);

test('graphs and dictionaries are copied, also from a frozen leader and on to a third server', async () => {
  const random = new Random('vectors');
  const vector = () => random.list(64, 64, () => random.int(-50, 50));
  const create = async (index, more) => {
    await leader.ok(`PUT /${index}`, {
      settings: { 'index.vector': true, 'index.vector.exact_search_threshold': 1 },
      mappings: { properties: { v: { type: 'vector', dimension: 64, indexing: true, ...more } } },
    });
    await leader.ok(
      `POST /${index}/_bulk?refresh=true`,
      bulkOf(6000, () => ({ v: vector() })),
    );
  };
  await create('plain', {});
  await leader.ok('POST /_vector/train/plain', { dict_name: 'centres', centroids: 10 });
  await create('lists', { algorithm: 'IVF_GRAPH', dict_name: 'centres' });
  await leader.freeze('lists');
  const third = await node();
  await third.link('leader', follower.door.url);
  await follower.follow('lists', 'lists');
  await third.follow('lists', 'lists');
  await expectSame(leader, 'lists', third);
  const search = { query: { vector: { v: { vector: vector(), topk: 10 } } } };
  expect(await third.answer('lists', search)).toEqual(await leader.answer('lists', search));
  expect(ownFiles(third, 'lists').filter((name) => name.endsWith('.graph'))).toHaveLength(1);
  await third.kill();
});

test('a leader is reached over HTTPS with a login, whose password is never shown', async () => {
  const [{ cert, key }, data, password] = [await makeCertificate(), tempFolder(), 'a password of the leader'];
  const plain = await spawnBallast({ data });
  await clientOf(plain.url).ok('POST /safe/_bulk?refresh=true', bulkOf(10, eventOf));
  await clientOf(plain.url).ok('PUT /_security/user/root', { password, roles: ['admin'] });
  await clientOf(plain.url, basic('root', password)).ok('PUT /_security/user/reader', {
    password,
    roles: ['read:safe'],
  });
  await plain.kill();
  const { url } = await spawnBallast({ data, args: flags({ 'http.tls.certificate': cert, 'http.tls.key': key }) });
  const info = async () => (await follower.ok('GET /_remote/rest/info')).safe;
  const reply = await follower.link('safe', url, { username: 'reader', password: `${password}?` });
  expect(await info()).toEqual({ connected: false, error: expect.stringContaining('certificate') });
  await follower.link('safe', url, { ca: readFileSync(cert, 'utf8') });
  expect(await info()).toEqual({ connected: false, error: expect.stringContaining('[password]') });
  await follower.link('safe', url, { password });
  await follower.follow('safe', 'safe', { remote_cluster: 'safe' });
  await expect.poll(() => follower.count('safe'), PATIENCE).toBe(10);
  const routes = [
    '_cluster/settings?include_defaults',
    '_cluster/state',
    '_nodes',
    '_remote/info',
    '_remote/rest/info',
    'safe/sync_stats',
  ];
  const shown = await Promise.all(routes.map((route) => follower.ok(`GET /${route}`)));
  expect(JSON.stringify([reply, shown]) + follower.output()).not.toContain(password);
  await follower.refuses(
    'PUT /_cluster/settings',
    { persistent: { 'cluster.remote.rest.x.seeds': 'http://a:b@host' } },
    400,
    'credentials',
  );
  await follower.refuses(
    'PUT /_cluster/settings',
    { persistent: { 'cluster.remote.rest.x.pasword': 'b' } },
    400,
    'not recognized',
  );
});

test.each([
  [{ remote_cluster: 'absent' }, 400, 'no leader [absent]'],
  [{ remote_index: 'absent' }, 404, 'no such index'],
  [{ remote_index: 'day-*' }, 400, 'follows one'],
  [{ local_index: undefined }, 400, '[local_index] is required'],
  [{ local_index: 'Upper' }, 400, 'lowercase'],
  [{ local_index: 'a*' }, 400, 'plain name'],
  [{ local_index: 'week-2' }, 400, 'did not come from'],
  [{ local_index: 'week-3' }, 400, 'follows another index'],
  [{ settings: { number_of_shards: 2 } }, 400, 'number_of_shards'],
  [{ settings: { refresh_intervall: '1s' } }, 400, 'unknown setting'],
  [{ alias_sync: true }, 400, 'alias_sync'],
])('%j is refused, and leaves nothing', async (change, status, reason) => {
  const before = [await follower.listed('indices'), Object.keys((await follower.ok('GET /*/sync_stats')).indices)];
  await follower.refuses(
    'PUT /start_remote_sync',
    { remote_cluster: 'leader', remote_index: 'logs', local_index: 'fresh', ...change },
    status,
    reason,
  );
  expect([await follower.listed('indices'), Object.keys((await follower.ok('GET /*/sync_stats')).indices)]).toEqual(
    before,
  );
});

test('force_synchronize has an idle leader send its whole state in every cycle', async () => {
  const [quiet, copier] = await Promise.all([node(), node()]);
  await quiet.ok('PUT /idle', { mappings: { _meta: { note: 'a telling word' } } });
  await copier.link('leader', quiet.door.url);
  await copier.follow('idle', 'idle');
  await expect.poll(async () => (await copier.syncStats('idle')).lag_millis, PATIENCE).not.toBeNull();
  let wholeStates = 0;
  quiet.door.spoil = (chunk) => ((wholeStates += Number(chunk.includes('a telling word'))), chunk);
  await copier.ok('PUT /_cluster/settings', { persistent: { 'remote_sync.force_synchronize': true } });
  await expect.poll(() => wholeStates, { ...PATIENCE, timeout: 20_000 }).toBeGreaterThan(3);
});
