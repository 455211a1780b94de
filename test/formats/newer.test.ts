import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FORMAT_VERSION } from '../../src/store/page-format.ts';
import { tempFolder } from '../support/ballast.ts';
import { folderOf, serve } from '../support/client.ts';
import { coldClient, filesIn, flags, PATIENCE } from '../support/cold.ts';
import { expectSame, node } from '../support/replication.ts';

const REFUSAL = `has format version [99], and this Ballast reads up to [${FORMAT_VERSION}]`;
const NEWER = '{"format":99,"digest":"other"}\nanother layout';
const ISM = '/_plugins/_ism';

/** Returns what checks that the file has been left alone, and puts it back as it was. */
function makeNewer(path) {
  const before = readFileSync(path);
  writeFileSync(path, NEWER);
  return () => {
    expect(readFileSync(path, 'utf8')).toBe(NEWER);
    writeFileSync(path, before);
  };
}

async function start(data, settings = {}) {
  return coldClient(await serve({ data, args: flags(settings) }));
}

test('a newer state stops the start, and nothing is lost', async () => {
  const data = tempFolder();
  const first = await start(data);
  await first.fill('logs', [5], { aliases: { recent: {} } });
  await first.kill();
  const undo = makeNewer(join(data, 'state'));
  await expect(start(data)).rejects.toThrow(`file [state] ${REFUSAL}`);
  undo();
  expect(await (await start(data)).count('recent')).toBe(5);
});

test('a repository with a newer snapshot is refused, and keeps all its files', async () => {
  const root = tempFolder();
  const api = await start(tempFolder(), { 'path.repo': root });
  const register = (name) => api.ok(`PUT /_snapshot/${name}`, { type: 'fs', settings: { location: root } });
  await Promise.all([register('first'), register('second'), api.fill('logs', [5])]);
  await api.ok('PUT /_snapshot/first/s?wait_for_completion=true');
  const files = filesIn(root);
  const undo = makeNewer(join(root, 'snapshots', filesIn(join(root, 'snapshots'))[0]));
  for (const route of ['GET _all', 'POST _cleanup', 'POST s/_restore', 'DELETE s', 'PUT next'])
    await api.refuses(route.replace(' ', ' /_snapshot/second/'), undefined, 500, REFUSAL);
  undo();
  expect(filesIn(root)).toEqual(files);
});

test('a newer frozen index is not attached, and a newer cached footer gives way to its object', async () => {
  const data = tempFolder();
  const first = await start(data);
  await first.fill('logs', [50]);
  await first.freeze('logs');
  const answer = await first.answer('logs');
  await first.kill();
  const descriptions = join(data, 'cold', 'indices');
  const undo = makeNewer(join(descriptions, filesIn(descriptions)[0]));
  const folder = folderOf(data, 'logs');
  const footer = join(
    folder,
    filesIn(folder).find((name) => /^frozen\..*\.seg$/.test(name)),
  );
  const bytes = readFileSync(footer);
  bytes.fill(0, 0, bytes.length - 12).writeUInt32LE(99, bytes.length - 8);
  writeFileSync(footer, bytes);
  const second = await start(data);
  await second.refuses('POST /copy/_attach_low_cost', { source: 'logs' }, 503, REFUSAL);
  expect(await second.answer('logs')).toEqual(answer);
  undo();
});

test("a task's result has a version that the reply lacks, and a newer one is refused", async () => {
  const api = await start(tempFolder());
  await api.fill('logs', [5]);
  const { task } = await api.ok('POST /logs/_update_by_query?wait_for_completion=false');
  const reply = await api.ok(`GET /_tasks/${task}?wait_for_completion=true`);
  expect(Object.keys(reply)).toEqual(['completed', 'task', 'response']);
  expect(await api.ok(`GET /.tasks/_source/${task}`)).toEqual({ format: FORMAT_VERSION, ...reply });
  await api.ok(`PUT /.tasks/_doc/${task}`, reply);
  expect(await api.ok(`GET /_tasks/${task}`)).toEqual(reply);
  await api.ok(`PUT /.tasks/_doc/${task}`, { format: 99, ...reply });
  await api.refuses(`GET /_tasks/${task}`, undefined, 503, `the result of task [${task}] ${REFUSAL}`);
});

test('an index with a newer manifest keeps its place in its policy, which waits', async () => {
  const [data, settings] = [tempFolder(), { 'plugins.index_state_management.job_interval': '1s' }];
  const first = await start(data, { ...settings, 'plugins.index_state_management.enabled': false });
  const states = [{ name: 'end', actions: [{ delete: {} }] }];
  await first.ok(`PUT ${ISM}/policies/short`, { policy: { default_state: 'end', states } });
  for (const index of ['newer', 'sound']) await first.fill(index, [5]);
  await first.ok(`POST ${ISM}/add/newer,sound`, { policy_id: 'short' });
  await first.kill();
  const undo = makeNewer(join(folderOf(data, 'newer'), 'manifest'));
  const second = await start(data, settings);
  await expect.poll(async () => (await second.send('GET /sound')).status, PATIENCE).toBe(404);
  await second.refuses('GET /newer/_count', undefined, 503, REFUSAL);
  expect((await second.ok(`GET ${ISM}/explain/newer`)).newer).toMatchObject({
    policy_id: 'short',
    info: { message: 'Waiting for the first run' },
  });
  await second.kill();
  undo();
  const third = await start(data, settings);
  await expect.poll(async () => (await third.send('GET /newer')).status, PATIENCE).toBe(404);
});

test('a follower with a newer manifest follows again once that can be read', async () => {
  const [leader, follower] = await Promise.all([node(), node()]);
  await Promise.all([leader.fill('logs', [5]), follower.link('leader', leader.door.url)]);
  await follower.follow('logs', 'logs');
  await expectSame(leader, 'logs', follower);
  await follower.kill();
  const undo = makeNewer(join(folderOf(follower.data, 'logs'), 'manifest'));
  await follower.start();
  await follower.failsWith('logs', REFUSAL);
  await follower.kill();
  undo();
  await follower.start();
  await leader.ok('PUT /logs/_doc/late', { n: 1 });
  expect(await expectSame(leader, 'logs', follower)).toHaveProperty('late');
});

test('where a follower left its leader is read without a version, and refused with a newer one', async () => {
  const [leader, follower] = await Promise.all([node(), node()]);
  await Promise.all([leader.fill('logs', [5]), follower.link('leader', leader.door.url)]);
  await follower.follow('logs', 'logs');
  await expectSame(leader, 'logs', follower);
  await follower.ok('PUT /logs/stop_remote_sync');
  const setting = 'index.remote_sync.fork';
  const { format, ...fork } = JSON.parse(
    String(Buffer.from((await follower.settingsOf('logs'))[setting], 'base64url')),
  );
  expect(format).toBe(FORMAT_VERSION);
  const store = (value) =>
    follower.ok('PUT /logs/_settings', { [setting]: Buffer.from(JSON.stringify(value)).toString('base64url') });
  await store({ ...fork, format: 99 });
  await expect(follower.follow('logs', 'logs')).rejects.toThrow(`the setting [${setting}] of [logs] ${REFUSAL}`);
  await store(fork);
  await follower.follow('logs', 'logs');
  await leader.ok('PUT /logs/_doc/late', { n: 1 });
  expect(await expectSame(leader, 'logs', follower)).toHaveProperty('late');
});
