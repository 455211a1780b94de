import { cpSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { tempFolder } from '../support/ballast.ts';
import { basic, clientOf, folderOf, serve } from '../support/client.ts';
import { bytesIn, coldClient, filesIn, flags, PATIENCE } from '../support/cold.ts';
import { Random } from '../support/random.ts';

const RATE = 'index.frozen.obs.max_bytes_per_sec';

async function server(settings = {}, data = tempFolder(), store = tempFolder()) {
  const api = coldClient(await serve({ data, args: flags({ 'low_cost.obs.url': `file://${store}`, ...settings }) }));
  const objectsOf = (uuid) => filesIn(store).filter((name) => name.includes(uuid));
  return { ...api, data, store, objectsOf, again: () => server(settings, data, store) };
}
const segmentsIn = (folder) => filesIn(folder).filter((name) => /^[^/]+\.(seg|del|graph)$/.test(name));

let api;
let repository;
beforeAll(async () => {
  api = await server({ 'path.repo': (repository = tempFolder()) });
});

test('an index keeps its name, aliases and answers while it is frozen, and only then gives up its files', async () => {
  await api.fill('logs', [9000, 3000], { aliases: { all: {} }, settings: { [RATE]: '20kb' } });
  await api.ok('DELETE /logs/_doc/5?refresh=true');
  const [folder, before] = [folderOf(api.data, 'logs'), await api.answer('logs')];
  await api.ok('POST /logs/_flush');
  const [localBytes, { _scroll_id: scroll }] = [bytesIn(folder), await api.ok('POST /logs/_search?scroll=5m&size=5')];
  expect(await api.listed('freeze_indices?stage=unfreeze')).toContain('logs');

  const task = await api.start('all');
  await api.refuses('PUT /logs/_doc/x', {}, 403, 'cluster_block_exception');
  await api.refuses('PUT /logs/_settings', { 'index.blocks.write': false }, 400, '_unfreeze_low_cost');
  await api.refuses('POST /logs/_freeze_low_cost', undefined, 400, task);
  await expect.poll(async () => (await api.progress(task)).indices.logs[0].size.finished_bytes).toBeGreaterThan(0);
  expect(await api.progress(task)).toMatchObject({
    stage: 'STARTED',
    shards_stats: { STARTED: 1, DONE: 0 },
    indices: { logs: [{ end_ms: -1 }] },
  });
  expect(await api.listed('freeze_indices?stage=start')).toEqual(['logs']);
  expect(await api.answer('all')).toEqual(before);

  await api.ok('PUT /logs/_settings', { [RATE]: null });
  while ((await api.progress(task)).stage !== 'DONE') expect(await api.answer('all')).toEqual(before);
  const [{ size, file, rate_limit: pauses }] = (await api.progress(task)).indices.logs;
  expect([size.finished_bytes, size.percent, file.finished_files]).toEqual([size.total_bytes, '100.0%', 3]);
  expect(pauses.paused_times).toBeGreaterThan(0);
  expect(await api.settingsOf('logs')).toMatchObject({
    'index.frozen_low_cost': 'true',
    'index.blocks.write': 'true',
    'index.store.type': 'obs',
  });
  expect(await api.answer('all')).toEqual(before);
  expect(
    (await api.ok('POST /_mget', { docs: ['5', '11000'].map((_id) => ({ _index: 'all', _id })) })).docs.map(
      ({ found }) => found,
    ),
  ).toEqual([false, true]);
  expect((await api.send('GET /_cat/freeze_indices?stage=done&v&h=index,docs.count')).text).toBe(
    'index docs.count\nlogs       11999\n',
  );

  expect(segmentsIn(folder)).toHaveLength(3);
  expect((await api.ok('POST /_search/scroll', { scroll_id: scroll })).hits.hits).toHaveLength(5);
  await api.ok('DELETE /_search/scroll/_all');
  await expect.poll(() => segmentsIn(folder)).toEqual([]);
  rmSync(
    join(
      folder,
      filesIn(folder)
        .find((name) => name.startsWith('frozen.'))
        .split('/')[0],
      'dates',
    ),
    { recursive: true, force: true },
  );
  expect(bytesIn(folder)).toBeLessThan(localBytes / 20);
});

test('what would change a frozen index is refused, with what to do', async () => {
  await api.fill('fixed', [100]);
  await api.freeze('fix*');
  for (const route of ['PUT /fixed/_doc/1', 'POST /fixed/_update/1'])
    await api.refuses(route, { doc: {} }, 403, 'blocked');
  await api.refuses('DELETE /fixed/_doc/1', undefined, 403, 'blocked');
  for (const route of ['POST /fixed/_forcemerge', 'POST /fixed/_clone/copy'])
    await api.refuses(route, undefined, 400, '_unfreeze_low_cost');
  await api.refuses('PUT /fixed/_settings', { 'index.blocks.*': null }, 400, '_unfreeze_low_cost');
  await api.refuses('PUT /fixed/_settings', { 'index.frozen_low_cost': false }, 400, 'private');
  await api.refuses('POST /fixed/_freeze_low_cost', undefined, 400, 'frozen already');
  await api.refuses('POST /absent/_freeze_low_cost', undefined, 404, 'absent');
  await api.refuses('POST /absent*/_freeze_low_cost', undefined, 404, 'absent');
  await api.refuses('POST /fixed/_unfreeze_low_cost', { days: 1 }, 400, 'days');
  await api.refuses('GET /_freeze_low_cost_progress/absent', undefined, 404, 'absent');
  await api.ok('PUT /_index_template/stream', { index_patterns: ['stream'], data_stream: {} });
  await api.ok('POST /stream/_doc?refresh=true', { '@timestamp': 1 });
  await api.refuses('POST /stream/_freeze_low_cost', undefined, 400, 'write index');
  await api.ok('POST /stream/_rollover');
  expect(Object.keys((await api.freeze('stream')).indices)).toEqual(['.ds-stream-000001']);
  expect(await api.count('stream')).toBe(1);
  await api.ok('PUT /empty', {});
  await api.freeze('empty');
  expect(await api.count('empty')).toBe(0);
  await api.unfreeze('empty');
  await api.refuses('POST /empty/_unfreeze_low_cost', undefined, 400, 'not frozen');
});

test('unfreezing makes it local and writable, and the objects go when their last reader has', async () => {
  await api.fill('back', [3000, 100]);
  const [before, uuid] = [await api.answer('back'), (await api.settingsOf('back'))['index.uuid']];
  const scrolls = [];
  for (const change of [api.freeze, api.unfreeze, api.freeze, api.unfreeze]) {
    scrolls.push((await api.ok('POST /back/_search?scroll=5m&size=2000'))._scroll_id);
    await change('back');
    expect(await api.answer('back')).toEqual(before);
  }
  await api.reset();
  for (const scroll of scrolls)
    expect((await api.ok('POST /_search/scroll', { scroll_id: scroll })).hits.hits).toHaveLength(1100);
  await api.ok('DELETE /_search/scroll/_all');
  await expect.poll(() => api.objectsOf(uuid)).toEqual([]);
  expect(Object.keys(await api.settingsOf('back')).filter((name) => /froz|freez|block|store/.test(name))).toEqual([]);
  await api.ok('POST /back/_update/1?refresh=true', { doc: { k: 'new' } });
  await api.ok('POST /back/_forcemerge?max_num_segments=1');
  expect(await api.count('back')).toBe(3100);
});

test('deleting an index removes its objects and no others, also while it is being frozen', async () => {
  for (const index of ['gone', 'kept', 'halfway']) await api.fill(index, [2000, 5]);
  await api.freeze('gone,kept');
  const [gone, kept, halfway] = await Promise.all(
    ['gone', 'kept', 'halfway'].map(async (index) => (await api.settingsOf(index))['index.uuid']),
  );
  const [keptObjects, note] = [api.objectsOf(kept), join(api.objectsOf(gone)[0], '../note.txt')];
  writeFileSync(join(api.store, note), 'mine');
  await api.ok('PUT /halfway/_settings', { [RATE]: '1kb' });
  const task = await api.start('halfway');
  await expect.poll(() => api.objectsOf(halfway)).not.toEqual([]);
  await api.ok('DELETE /gone,halfway');
  await api.until('ABORTED', task);
  await expect.poll(() => [gone, kept, halfway].map(api.objectsOf)).toEqual([[note], keptObjects, []]);
});

test('a frozen index goes into a snapshot, and comes out of it local', async () => {
  await api.fill('saved', [1000]);
  await api.freeze('saved');
  await api.ok('PUT /_snapshot/backups', { type: 'fs', settings: { location: repository } });
  await api.ok('PUT /_snapshot/backups/s?wait_for_completion=true', { indices: 'saved' });
  const before = await api.answer('saved');
  await api.ok('DELETE /saved');
  await api.ok('POST /_snapshot/backups/s/_restore?wait_for_completion=true');
  expect(await api.answer('saved')).toEqual(before);
  await api.ok('PUT /saved/_doc/new', {});
});

test('another server attaches it from the store alone, and never removes its objects', async () => {
  await api.fill('shared', [2000, 50]);
  await api.freeze('shared');
  const [other, before, objects] = [
    await server({}, tempFolder(), api.store),
    await api.answer('shared'),
    filesIn(api.store),
  ];
  expect((await other.ok('GET /_attach_low_cost')).indices).toContainEqual(
    expect.objectContaining({ index: 'shared', docs: 2050 }),
  );
  await other.refuses('POST /absent/_attach_low_cost', undefined, 404, 'no frozen index [absent]');
  await other.ok('POST /shared/_attach_low_cost');
  await other.ok('POST /copy/_attach_low_cost', { source: 'shared' });
  await other.refuses('POST /shared/_attach_low_cost', undefined, 400, 'already exists');
  await other.refuses('PUT /shared/_doc/1', {}, 403, 'blocked');
  await other.kill('SIGKILL');
  const restarted = await other.again();
  expect(await restarted.answer('shared')).toEqual(before);
  await restarted.unfreeze('copy');
  await restarted.ok('PUT /copy/_doc/new', {});
  await restarted.ok('POST /shared/_close');
  await restarted.refuses('POST /shared/_freeze_archive', undefined, 400, 'attached');
  await restarted.ok('DELETE /shared,copy');
  expect(filesIn(api.store)).toEqual(objects);
});

test('a store that fails takes the freezing back, and damage is named', async () => {
  const own = await server();
  await own.fill('logs', [2000]);
  const before = await own.answer('logs');
  writeFileSync(join(own.store, 'files'), '');
  const { indices } = await own.until('FAILURE', await own.start('logs'));
  expect(indices.logs[0].failure).toMatch(/ENOTDIR/);
  await own.ok('PUT /logs/_doc/1', (await own.ok('GET /logs/_doc/1'))._source);
  rmSync(join(own.store, 'files'));
  await own.freeze('logs');
  expect((await own.answer('logs')).aggregations).toEqual(before.aggregations);

  const path = filesIn(own.store)
    .map((name) => join(own.store, name))
    .find((name) => name.endsWith('.seg'));
  writeFileSync(path, readFileSync(path).fill(0, 0, 100));
  await own.reset();
  expect((await own.until('FAILURE', await own.start('logs', '_unfreeze_low_cost'))).indices.logs[0].failure).toMatch(
    /checksum/,
  );
  expect(segmentsIn(folderOf(own.data, 'logs'))).toEqual([]);
  await own.refuses('GET /logs/_search', undefined, 503, 'damaged');
  await own.ok('DELETE /logs');
  await expect.poll(() => filesIn(own.store)).toEqual([]);
});

test('with no settings the store is in the data folder and moves with it, and lost footers are read again', async () => {
  const [data, moved] = [tempFolder(), tempFolder()];
  const first = coldClient(await serve({ data }));
  await first.fill('logs', [2000]);
  await first.freeze('logs');
  const before = await first.answer('logs');
  await first.kill();
  cpSync(data, moved, { recursive: true, filter: (path) => !path.includes('frozen.') });
  rmSync(data, { recursive: true });
  expect(await coldClient(await serve({ data: moved })).answer('logs')).toEqual(before);
});

test('kills at any moment of freezing, unfreezing and deleting lose nothing and leave nothing', async () => {
  const random = new Random('kills');
  let own = await server({ [RATE]: '1mb' });
  await own.fill('logs', [3000, 800, 40]);
  await own.ok('POST /logs/_flush');
  const before = await own.answer('logs');
  for (let round = 0; round < 10; round++) {
    const isFreezing = round % 2 === 0;
    const task = await own.start('logs', isFreezing ? '_freeze_low_cost' : '_unfreeze_low_cost');
    await sleep(random.int(0, isFreezing ? 400 : 40));
    await own.kill('SIGKILL');
    own = await own.again();
    expect(await own.answer('logs')).toEqual(before);
    await own.until('DONE', task);
    expect(await own.answer('logs')).toEqual(before);
    const counts = () => [filesIn(own.store).length, segmentsIn(folderOf(own.data, 'logs')).length];
    await expect.poll(counts, PATIENCE).toEqual(isFreezing ? [4, 0] : [0, 3]);
  }
  await own.freeze('logs');
  const away = join(tempFolder(), 'store');
  renameSync(own.store, away);
  writeFileSync(own.store, '');
  await own.ok('DELETE /logs');
  await own.kill('SIGKILL');
  rmSync(own.store);
  renameSync(away, own.store);
  expect(filesIn(own.store)).toHaveLength(4);
  own = await own.again();
  await expect.poll(() => filesIn(own.store)).toEqual([]);
}, 120_000);

test('freezing needs the role admin on the index, and attaching on the server', async () => {
  const own = await server();
  await own.fill('app-logs', [10]);
  await own.fill('other', [10]);
  await own.ok('PUT /_security/user/root', { password: 'a long password', roles: ['admin'] });
  const root = clientOf(own.url, basic('root', 'a long password'));
  await root.ok('PUT /_security/user/app', { password: 'a long password', roles: ['admin:app-*'] });
  const app = coldClient(clientOf(own.url, basic('app', 'a long password')));
  for (const route of ['POST /other/_freeze_low_cost', 'POST /app-copy/_attach_low_cost', 'POST /_frozen_stats/reset'])
    await app.refuses(route, undefined, 403, 'security_exception');
  await root.ok('POST /other/_freeze_low_cost');
  await app.freeze('app-logs');
  expect(await app.listed('freeze_indices')).toEqual(['app-logs']);
});
