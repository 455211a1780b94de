import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseRequests, wireOf } from '../console/dev-tools/requests.ts';
import { spawnBallast, tempFolder } from './support/ballast.ts';
import { bulkOf, clientOf } from './support/client.ts';
import { flags, PATIENCE } from './support/cold.ts';
import { httpServer } from './support/commands.ts';
import { modelsFolder, textModel } from './support/small-models.ts';

const DOCS = new URL('../docs/', import.meta.url);
const PAGES = readdirSync(DOCS)
  .filter((name) => name.endsWith('.md'))
  .map((name) => {
    const blocks = readFileSync(new URL(name, DOCS), 'utf8').matchAll(/^```\w*\n([^]*?)^```/gm);
    return [name, Array.from(blocks, ([, block]) => parseRequests(block)).flat()];
  })
  .filter(([, requests]) => requests.length > 0);

const fill = (index) => (server) => server.ok(`PUT /${index}/_doc/1?refresh`, {});

/** What an example takes for granted, by its route. A URL that is returned stands in for the one in the example. */
const GIVEN = {
  'POST /logs-2024/_freeze_low_cost': fill('logs-2024'),
  'POST /logs-2024/_close': async (server) => {
    await expect.poll(() => server.send('POST /logs-2024/_freeze_low_cost'), PATIENCE).toMatchObject({ status: 200 });
    await expect.poll(() => server.ok('GET /_cat/freeze_indices?stage=done&format=json'), PATIENCE).toHaveLength(1);
  },
  'PUT /_snapshot/backups': fill('logs-1'),
  'POST /_vector/train/items': (server) =>
    server.ok(
      'POST /items/_bulk?refresh',
      bulkOf(2000, (n) => ({ v: [n, n % 50] })),
    ),
  'PUT /_inference/text_embedding/nomic': () =>
    httpServer((_, __, response) => response.end('{"data": [{"index": 0, "embedding": [1, 0]}]}')),
  'replication.md PUT /_cluster/settings': async () => {
    const leader = clientOf((await spawnBallast()).url);
    await fill('logs')(leader);
    return leader.url;
  },
};

test('the examples are found', () => {
  expect(PAGES.length).toBeGreaterThan(8);
});

test.each(PAGES)('the requests of %s run as Dev Tools sends them', async (page, requests) => {
  const models = modelsFolder({ 'all-MiniLM-L6-v2': textModel() });
  const server = clientOf(
    (await spawnBallast({ args: ['--models', models, ...flags({ 'path.repo': tempFolder() })] })).url,
  );
  let task;
  for (const request of requests) {
    const { method, path, body } = wireOf(request);
    const route = `${method} ${path.replace(/[A-Z]+_UUID/, task)}`;
    expect(request.problem, route).toBeUndefined();
    const standIn = await (GIVEN[`${page} ${route}`] ?? GIVEN[route])?.(server);
    const own = body?.replace(/https?:\/\/[^/"]+/g, (url) =>
      typeof standIn === 'string' ? standIn : expect.fail(`${url} has no stand-in`),
    );
    // A step may have to wait for the work that the one before it has started.
    await expect
      .poll(
        async () => {
          const reply = await server.ok(route, own);
          task = reply?.freeze_uuid ?? reply?.task_uuid ?? task;
          return reply?._shards?.failed ?? 0;
        },
        { timeout: 20_000 },
      )
      .toBe(0);
  }
});
