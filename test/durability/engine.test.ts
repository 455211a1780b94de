import { readdirSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { tempFolder } from '../support/ballast.ts';
import { Random } from '../support/random.ts';
import { bulkOf, expectNoStrays, folderOf, indexFolders, serve } from '../support/client.ts';

const data = tempFolder();
let server;

beforeAll(async () => {
  server = await serve({ data });
});

test('writes become searchable by themselves, and wait_for waits for that', async () => {
  await server.ok('PUT /periodic', { settings: { refresh_interval: '30ms' } });
  await server.ok('PUT /periodic/_doc/1', {});
  await expect.poll(() => server.count('periodic')).toBe(1);
  await server.ok('PUT /periodic/_doc/2?refresh=wait_for', {});
  expect(await server.count('periodic')).toBe(2);
  await server.ok('DELETE /periodic/_doc/1?refresh=wait_for');
  expect(await server.count('periodic')).toBe(1);
});

test('with refresh_interval -1, neither a flush nor a merge shows a write', async () => {
  await server.ok('PUT /manual', { settings: { refresh_interval: -1 } });
  await server.ok(
    'POST /manual/_bulk?refresh',
    bulkOf(5, (n) => ({ n })),
  );
  await server.ok('DELETE /manual/_doc/0');
  for (let id = 5; id < 17; id++) {
    await server.ok(`PUT /manual/_doc/${id}`, { [`field${id}`]: id });
    await server.ok('POST /manual/_flush');
    expect(await server.count('manual')).toBe(5);
  }
  await server.ok('POST /manual/_forcemerge?max_num_segments=1');
  expect(await server.count('manual')).toBe(5);
  await server.ok('POST /manual/_refresh');
  expect((await server.ok('GET /manual/_stats'))._all.total).toMatchObject({
    docs: { count: 16 },
    segments: { count: 1 },
  });
  await expectNoStrays(folderOf(data, 'manual'), () => server.ok('POST /manual/_flush'));
});

test('a write that waits for a refresh is answered when its index is deleted', async () => {
  await server.ok('PUT /waiting', { settings: { refresh_interval: -1 } });
  const waiting = server.send('PUT /waiting/_doc/1?refresh=wait_for', {});
  await expect.poll(async () => (await server.send('GET /waiting/_doc/1')).status).toBe(200);
  await server.ok('DELETE /waiting');
  expect((await waiting).status).toBe(201);
});

test('of those who create one index at once, at most one succeeds, and all writes land in it', async () => {
  const creations = Array.from({ length: 8 }, () => server.send('PUT /raced'));
  await Promise.all(Array.from({ length: 8 }, () => server.ok('POST /raced/_doc?refresh', {})));
  const refusals = (await Promise.all(creations)).filter(({ status }) => status !== 200);
  expect(refusals.length).toBeGreaterThanOrEqual(7);
  for (const { json } of refusals) expect(json.error.type).toBe('resource_already_exists_exception');
  expect(await server.count('raced')).toBe(8);
});

test('creating, writing, merging, searching and deleting one name at once gives no failure and leaves no folder', async () => {
  const before = indexFolders(data);
  const calls = [
    ['PUT /churn'],
    ['DELETE /churn'],
    ...Array(4).fill(['POST /churn/_doc?refresh', { text: 'a' }]),
    ['POST /churn/_flush'],
    ['POST /churn/_forcemerge?max_num_segments=1'],
    ['PUT /churn/_mapping', { properties: { n: { type: 'long' } } }],
    ['GET /churn/_search'],
  ];
  const client = async (random) => {
    for (let call = 0; call < 60; call++) {
      const { json, text } = await server.send(...random.pick(calls));
      expect([undefined, 'index_not_found_exception', 'resource_already_exists_exception'], text).toContain(
        json.error?.type,
      );
    }
  };
  await Promise.all([1, 2, 3, 4, 5, 6].map((seed) => client(new Random('churn', seed))));
  await server.ok('DELETE /churn?ignore_unavailable=true');
  await expect.poll(() => readdirSync(`${data}/indices`).length).toBe(before.length);
  expect(server.stderr()).toBe('');
});
