import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/ballast.ts';
import { bulkOf, indexFolders, serve } from '../support/client.ts';
import { Random } from '../support/random.ts';

const WAIT = '?wait_for_completion=true';

/** A server with the repository `r`. */
async function start({ root = tempFolder(), data = tempFolder(), settings = {} } = {}) {
  const api = await serve({ data, args: ['-E', `path.repo=${root}`] });
  const register = (more) => api.ok('PUT /_snapshot/r', { type: 'fs', settings: { location: 'r', ...more } });
  await register(settings);
  const files = () => readdirSync(join(root, 'r', 'files'));
  const contents = async (index) =>
    (await api.ok(`GET /${index}/_search?size=1000&sort=_id&version=true`)).hits.hits.map(
      ({ _id, _version, _source }) => [_id, _version, _source],
    );
  const fill = (index, count, first = 0) =>
    api.ok(
      `POST /${index}/_bulk`,
      bulkOf(count, (n) => ({ n, text: `word ${n}` }), first),
    );
  const refusal = async (route, body?) => (await api.send(route, body)).json.error?.reason;
  return { ...api, root, data, register, files, contents, fill, refusal };
}

test('each snapshot restores its own moment on another server, whatever else was deleted', async () => {
  const [api, random] = [await start(), new Random('snapshots')];
  const moments = new Map();
  for (let round = 0; round < 6; round++) {
    await api.fill('docs', 60, random.int(0, 200));
    await api.send(
      'POST /docs/_bulk',
      random.list(10, 10, () => ({ delete: { _id: random.int(0, 260) } })),
    );
    if (round === 3) await api.ok('POST /docs/_forcemerge?max_num_segments=1');
    await api.ok(`PUT /_snapshot/r/s${round}${WAIT}`);
    await api.ok('POST /docs/_refresh');
    moments.set(`s${round}`, await api.contents('docs'));
  }
  await api.ok('DELETE /_snapshot/r/s0,s4');

  const other = await start({ root: api.root, settings: { readonly: true } });
  const { snapshots } = await other.ok('GET /_snapshot/r/_all');
  expect(snapshots.map(({ snapshot, state }) => [snapshot, state])).toEqual(
    ['s1', 's2', 's3', 's5'].map((name) => [name, 'SUCCESS']),
  );
  for (const { snapshot } of snapshots) {
    await other.ok(`POST /_snapshot/r/${snapshot}/_restore${WAIT}`, {
      rename_pattern: '(.+)',
      rename_replacement: `${snapshot}-$1`,
    });
    expect(await other.contents(`${snapshot}-docs`)).toEqual(moments.get(snapshot));
  }
  await other.fill('s5-docs', 1, 999);
  expect(await other.refusal('DELETE /_snapshot/r/s1')).toContain('read-only');
  expect((await api.ok('POST /_snapshot/r/_cleanup')).results.deleted_blobs).toBe(0);
  await api.ok('DELETE /_snapshot/r/*');
  expect(api.files()).toEqual([]);
});

test('only new files are copied, and a closed index is replaced', async () => {
  const api = await start();
  await api.fill('docs', 50);
  await api.ok(`PUT /_snapshot/r/first${WAIT}`, { metadata: { by: 'test' } });
  await api.fill('docs', 5, 50);
  await api.ok(`PUT /_snapshot/r/second${WAIT}`);
  expect((await api.ok('GET /_snapshot/r/second/_status')).snapshots[0].stats).toMatchObject({
    incremental: { file_count: 1 },
    total: { file_count: 2 },
  });
  expect((await api.ok('GET /_snapshot/r/first')).snapshots[0].metadata).toEqual({ by: 'test' });
  expect(await api.refusal('POST /_snapshot/r/first/_restore')).toContain('an open index with same name');
  await api.ok('POST /docs/_close');
  await api.ok(`POST /_snapshot/r/first/_restore${WAIT}`, { index_settings: { refresh_interval: '7s' } });
  expect(await api.count('docs')).toBe(50);
  expect((await api.ok('GET /docs/_settings')).docs.settings.index.refresh_interval).toBe('7s');
});

test('aliases, data streams, dictionaries and the global state come back', async () => {
  const api = await start();
  await api.ok('PUT /_index_template/logs', { index_patterns: ['logs*'], data_stream: {} });
  for (const route of ['POST /logs/_doc', 'POST /logs/_rollover', 'POST /logs/_doc'])
    await api.ok(route, route.endsWith('doc') ? { '@timestamp': 1 } : undefined);
  const vectors = (v) => ({
    settings: { 'index.vector': true },
    mappings: { properties: { v: { type: 'vector', ...v } } },
  });
  const points = bulkOf(40, (n) => ({ v: [n, n % 7] }));
  await api.ok('PUT /plain', vectors({ dimension: 2 }));
  await api.ok('POST /plain/_bulk?refresh', points);
  await api.ok('POST /_vector/train/plain', { field: 'v', dict_name: 'regions', centroids: 4 });
  await api.ok('PUT /lists', {
    ...vectors({ indexing: true, algorithm: 'IVF_GRAPH', dict_name: 'regions' }),
    aliases: { near: {} },
  });
  await api.ok('POST /lists/_bulk', points);
  await api.ok(`PUT /_snapshot/r/all${WAIT}`);

  const first = await start({ root: api.root });
  await first.ok(`POST /_snapshot/r/all/_restore${WAIT}`, { indices: '-plain', include_global_state: true });
  await first.ok(`POST /_snapshot/r/all/_restore${WAIT}`, {
    indices: 'logs',
    rename_pattern: '.+',
    rename_replacement: 'logs-old',
  });
  await first.kill('SIGKILL');
  const other = await start({ root: api.root, data: first.data });
  expect((await other.ok('POST /logs-old/_rollover')).new_index).toBe('.ds-logs-old-000003');
  expect([await other.count('logs'), await other.count('logs-old'), (await other.send('GET /plain')).status]).toEqual([
    2, 2, 404,
  ]);
  await other.ok('PUT /near/_doc/new?refresh', { v: [100, 0] });
  const { hits } = await other.ok('POST /near/_search', { query: { vector: { v: { vector: [90, 0], topk: 2 } } } });
  expect(hits.hits.map(({ _id }) => _id)).toEqual(['new', '39']);
});

test('a snapshot that is stopped or killed harms no other, and what it left is cleaned up', async () => {
  const api = await start();
  await api.fill('kept', 20);
  await api.ok(`PUT /_snapshot/r/kept${WAIT}`);
  const before = api.files();
  await api.fill('docs', 1);
  await api.ok('POST /docs/_refresh');
  await api.fill('docs', 30_000);
  await api.register({ max_snapshot_bytes_per_sec: '4kb' });
  const begin = async (name) => {
    await api.ok(`PUT /_snapshot/r/${name}`);
    await expect.poll(() => api.files().length).toBeGreaterThan(before.length);
  };
  await begin('stopped');
  expect((await api.ok('GET /_snapshot/_status')).snapshots).toMatchObject([{ snapshot: 'stopped', state: 'STARTED' }]);
  expect(await api.refusal('DELETE /docs')).toContain('being snapshotted');
  expect(await api.refusal('DELETE /_snapshot/r')).toContain('being used');
  await api.ok('DELETE /_snapshot/r/stopped');
  expect(api.files()).toEqual(before);

  await begin('killed');
  await api.kill('SIGKILL');
  const again = await start({ root: api.root, data: api.data });
  writeFileSync(join(api.root, 'r', 'files', 'notes.txt'), 'not ours');
  expect((await again.ok('GET /_cat/snapshots/r?format=json')).map(({ id }) => id)).toEqual(['kept']);
  expect((await again.ok('POST /_snapshot/r/_cleanup')).results.deleted_blobs).toBeGreaterThan(0);
  expect(again.files().sort()).toEqual([...before, 'notes.txt'].sort());
  await again.ok(`POST /_snapshot/r/kept/_restore${WAIT}`, { rename_pattern: 'kept', rename_replacement: 'back' });
  expect(await again.count('back')).toBe(20);
});

test('a damaged copy is named, and changes nothing', async () => {
  const api = await start();
  await api.fill('docs', 50);
  await api.ok(`PUT /_snapshot/r/s${WAIT}`);
  await api.ok('POST /docs/_close');
  const path = join(api.root, 'r', 'files', api.files()[0]);
  writeFileSync(path, readFileSync(path).fill('x', 10, 20));
  expect(await api.refusal(`POST /_snapshot/r/s/_restore${WAIT}`)).toContain(
    `damaged copy of the file [${api.files()[0]}]`,
  );
  await api.ok('POST /_snapshot/r/s/_restore', { rename_pattern: 'docs', rename_replacement: 'later' });
  await expect
    .poll(async () => (await api.ok('GET /later/_recovery')).later.shards[0])
    .toMatchObject({ stage: 'FAILED', reason: expect.stringContaining('damaged') });
  await api.ok('POST /docs/_open');
  await expect.poll(() => indexFolders(api.data)).toHaveLength(1);
  expect(await api.count('docs')).toBe(50);
});

test('bad requests are refused by name', async () => {
  const api = await start();
  await api.fill('a', 1);
  await api.fill('b', 1);
  await api.ok(`PUT /_snapshot/r/s${WAIT}`);
  for (const [route, body, reason] of [
    ['PUT /_snapshot/x', { type: 'fs', settings: { location: '../outside' } }, 'path.repo'],
    ['PUT /_snapshot/x', { type: 'fs', settings: { location: 'x', colour: 1 } }, '[colour]'],
    ['PUT /_snapshot/x', { type: 'hdfs' }, 'not supported'],
    ['PUT /_snapshot/x', { type: 's3', settings: { bucket: 'b', secret_key: 'k' } }, 'AWS_SECRET_ACCESS_KEY'],
    ['PUT /_snapshot/x/s', undefined, '[x] missing'],
    ['PUT /_snapshot/r/s', undefined, 'already exists'],
    ['PUT /_snapshot/r/Upper', undefined, 'lowercase'],
    ['PUT /_snapshot/r/t', { indices: 'c' }, 'no such index [c]'],
    ['GET /_snapshot/r/t', undefined, '[r:t] is missing'],
    ['POST /_snapshot/r/s/_restore', { indices: 'c' }, 'no such index [c]'],
    ['POST /_snapshot/r/s/_restore', { rename_pattern: '.', rename_replacement: 'c' }, 'into the same index'],
    ['POST /_snapshot/r/s/_restore', { rename_pattern: '(.)', rename_replacement: '../$1' }, 'Invalid index name'],
    ['POST /_snapshot/r/s/_restore', { rename_pattern: '(', rename_replacement: 'c' }, '[rename_pattern]'],
    ['POST /_snapshot/r/s/_restore', { index_settings: { number_of_shards: 2 } }, 'cannot modify'],
  ])
    expect(await api.refusal(route, body), route).toContain(reason);
});
