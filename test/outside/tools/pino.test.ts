import pino from 'pino';
import pinoElasticsearch from 'pino-elasticsearch';
import { expect, test } from 'vitest';
import { serve } from '../../support/client.ts';

const LINES = 300;

test.each([
  ['an index', {}],
  ['a data stream', { opType: 'create' }],
])('pino-elasticsearch delivers its lines to %s', async (_, options) => {
  const server = await serve({});
  const isStream = options.opType === 'create';
  if (isStream) await server.ok('PUT /_index_template/app', { index_patterns: ['app'], data_stream: {} });
  const stream = pinoElasticsearch({
    node: server.url,
    index: 'app',
    flushBytes: 2000,
    flushInterval: 100,
    ...options,
  });
  const failures = [];
  for (const event of ['error', 'insertError']) stream.on(event, (error) => failures.push(error));
  const log = pino(stream);
  for (let line = 0; line < LINES; line++) log[line % 10 === 0 ? 'error' : 'info']({ line }, `request ${line} served`);

  const count = async (query) => (await server.send(`GET /app/_count?q=${query}`)).json.count;
  await expect.poll(() => count('msg:served')).toBe(LINES);
  stream.end();
  expect(await count('level:50')).toBe(LINES / 10);
  expect(failures).toEqual([]);
  expect((await server.ok('GET /_data_stream')).data_streams).toHaveLength(isStream ? 1 : 0);
});
