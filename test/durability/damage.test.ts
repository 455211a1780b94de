import { appendFileSync, readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { tempFolder } from '../support/ballast.ts';
import { bulkOf, folderOf, indexFolders, serve } from '../support/client.ts';

const edit = (change) => (path) => {
  const bytes = readFileSync(path);
  change(bytes);
  writeFileSync(path, bytes);
};
const flip = (at) => edit((bytes) => (bytes[at < 0 ? bytes.length + at : at] ^= 1));
const cut = (count) => (path) => truncateSync(path, statSync(path).size - count);

/** By index: the end of the name of the file to damage, and how. */
const DAMAGE = {
  'segment-page': ['.seg', flip(5)],
  'segment-footer': ['.seg', flip(-20)],
  'segment-cut': ['.seg', cut(1)],
  'segment-missing': ['.seg', rmSync],
  'segment-newer': ['.seg', edit((bytes) => bytes.writeUInt32LE(99, bytes.length - 8))],
  'deletions-page': ['.del', flip(1)],
  'deletions-missing': ['.del', rmSync],
  'manifest-flipped': ['manifest', flip(-20)],
  'manifest-empty': ['manifest', (path) => truncateSync(path)],
  'manifest-missing': ['manifest', rmSync],
  'manifest-newer': ['manifest', edit((bytes) => bytes.write('9', '{"format":'.length))],
  'log-middle': ['.log', flip(30)],
};

describe('a damaged file', () => {
  const data = tempFolder();
  const damaged = new Map();
  const contentsOf = (folder) => new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
  let server;

  beforeAll(async () => {
    server = await serve({ data });
    for (const index of ['sound', ...Object.keys(DAMAGE)]) {
      await server.ok(
        `POST /${index}/_bulk?refresh`,
        bulkOf(20, (n) => ({ n })),
      );
      await server.ok(`DELETE /${index}/_doc/0`);
      await server.ok(`POST /${index}/_flush`);
    }
    for (const n of [1, 2]) await server.ok('POST /log-middle/_doc?refresh', { n });
    await server.kill('SIGKILL');
    for (const [index, [ending, damage]] of Object.entries(DAMAGE)) {
      const folder = folderOf(data, index);
      const file = readdirSync(folder).find((name) => name.endsWith(ending));
      damage(join(folder, file));
      damaged.set(index, { folder, file, contents: contentsOf(folder) });
    }
    server = await serve({ data });
  });

  test('does not fail the search of several indices that first meets it', async () => {
    const { hits, _shards } = await server.ok('GET /sound,segment-page/_search?size=100');
    expect([hits.total.value, _shards.failed]).toEqual([19, 1]);
  });

  test.each(Object.keys(DAMAGE))('fails its index with its name, and nothing is removed: %s', async (index) => {
    const { folder, file, contents } = damaged.get(index);
    for (const route of ['POST /_search', 'GET /_doc/1', 'PUT /_doc/1', 'POST /_flush', 'POST /_forcemerge']) {
      const { status, json } = await server.send(
        route.replace(' ', ` /${index}`),
        route.startsWith('PUT') ? {} : undefined,
      );
      expect([route, status, json.error?.type]).toEqual([route, 503, 'corrupt_index_exception']);
      expect(json.error.reason).toContain(`file [${file}]`);
    }
    expect((await server.ok(`GET /_cluster/health/${index}`)).status).toBe('red');
    expect(contentsOf(folder)).toEqual(contents);
  });

  test('leaves the other indices serving, and shows in searches of them all', async () => {
    await server.ok('PUT /sound/_doc/new?refresh', { n: 1 });
    const { hits, _shards } = await server.ok('GET /*/_search');
    expect(hits.total.value).toBe(20);
    expect(_shards.failures.map(({ index }) => index)).toEqual(Object.keys(DAMAGE).sort());
    expect((await server.send('GET /*/_search?allow_partial_search_results=false')).status).toBe(503);
    expect((await server.ok('GET /_cluster/health')).status).toBe('red');
  });

  test('is still there after a stop, and its index can be deleted and made again', async () => {
    expect(await server.kill()).toMatchObject({ code: 0 });
    server = await serve({ data });
    for (const [index, { folder, contents }] of damaged) {
      expect(contentsOf(folder)).toEqual(contents);
      await server.ok(`DELETE /${index}`);
      await server.ok(`PUT /${index}/_doc/1?refresh`, { n: 1 });
      expect(await server.count(index)).toBe(1);
    }
    expect((await server.ok('GET /_cluster/health')).status).toBe('yellow');
    await expect.poll(() => indexFolders(data).length).toBe(1 + damaged.size);
  });
});

test('a torn tail is dropped, and later writes survive the next crash', async () => {
  const data = tempFolder();
  const tears = {
    cut: [cut(3), ['1', '3']],
    zeroes: [(path) => appendFileSync(path, Buffer.alloc(5000)), ['1', '2', '3']],
    garbage: [(path) => appendFileSync(path, readFileSync(path).subarray(0, 60)), ['1', '2', '3']],
  };
  let server = await serve({ data });
  for (const index in tears) for (const id of [1, 2]) await server.ok(`PUT /${index}/_doc/${id}`, { id });
  await server.kill('SIGKILL');
  for (const [index, [tear]] of Object.entries(tears)) tear(join(folderOf(data, index), '1.log'));
  server = await serve({ data });
  for (const index in tears) await server.ok(`PUT /${index}/_doc/3`, { id: 3 });
  await server.kill('SIGKILL');
  server = await serve({ data });
  for (const [index, [, ids]] of Object.entries(tears)) {
    expect((await server.ok(`GET /${index}/_search`)).hits.hits.map(({ _id }) => _id)).toEqual(ids);
  }
});
