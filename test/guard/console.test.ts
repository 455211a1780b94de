import { beforeAll, expect, test } from 'vitest';
import { readingOf, seriesOf } from '../../console/overview/metrics.ts';
import { basic, clientOf, serve } from '../support/client.ts';

let server;
beforeAll(async () => void (server = await serve()));

test.each([
  ['text/html,application/xhtml+xml,*/*;q=0.8', 302],
  ['text/html, image/gif, image/jpeg, */*; q=.2', 200],
  ['*/*', 200],
])('a client that accepts %s gets a %i at the root', async (accept, status) => {
  expect((await clientOf(server.url, { accept }).send('GET /')).status).toBe(status);
});

test("the charts read the server's own counters", async () => {
  const read = async (time) => readingOf((await server.send('GET /_prometheus/metrics')).text, time);
  const before = await read(0);
  await server.ok('PUT /a/_doc/1', {});
  for (let i = 0; i < 6; i++) await server.ok('GET /a/_search');
  const { searches, writes, refusals, latency } = seriesOf([before, await read(2000), before]);
  expect([searches[0], writes[0], refusals[0]]).toEqual([
    [2000, 3],
    [2000, 0.5],
    [2000, 0],
  ]);
  expect(latency[0][1]).toBeGreaterThan(0);
});

test('only its own files are served without a login, and only an admin cancels', async () => {
  expect((await server.send('POST /_isolator/none/_cancel')).status).toBe(404);
  const password = 'long enough';
  await server.ok('PUT /_security/user/root', { password, roles: ['admin'] });
  await clientOf(server.url, basic('root', password)).ok('PUT /_security/user/watcher', {
    password,
    roles: ['monitor'],
  });
  const statuses = [];
  for (const path of ['', '/app.js', '/..%2Fcli.js', '/constructor'])
    statuses.push((await server.send(`GET /_console${path}`)).status);
  expect(statuses).toEqual([200, 200, 404, 404]);
  expect((await clientOf(server.url, basic('watcher', password)).send('POST /_isolator/none/_cancel')).status).toBe(
    403,
  );
});
