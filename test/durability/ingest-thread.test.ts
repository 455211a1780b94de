import { expect, onTestFinished, test, vi } from 'vitest';
import { startServer } from '../../src/ballast.ts';
import { tempFolder } from '../support/ballast.ts';
import { bulkOf, clientOf } from '../support/client.ts';

const ingestThreads = vi.hoisted(() => []);
vi.mock('node:worker_threads', async (real) => {
  const threads = await real();
  const construct = (Worker, [path, options]) => {
    const worker = new Worker(path, options);
    if (options.name === 'ingest-thread') ingestThreads.push(worker);
    return worker;
  };
  return { ...threads, Worker: new Proxy(threads.Worker, { construct }) };
});

test('the ingest thread starts on first use, and is replaced if it dies', async () => {
  const running = await startServer({ port: 0, data: tempFolder(), settings: { 'logger.level': 'off' } });
  onTestFinished(() => running.close());
  const server = clientOf(running.url);
  const lines = bulkOf(200, () => ({ padding: 'x'.repeat(1000) }));
  await server.ok('POST /plain/_bulk', lines);
  await server.ok('GET /_nodes/stats');
  expect(ingestThreads).toHaveLength(0);

  await server.ok('PUT /_ingest/pipeline/lean', { processors: [{ remove: { field: 'padding' } }] });
  await ingestThreads[0].terminate();
  expect((await server.ok('POST /piped/_bulk?pipeline=lean', lines)).items).toHaveLength(200);
  expect((await server.ok('GET /piped/_doc/199'))._source).toEqual({});
  expect(ingestThreads).toHaveLength(2);
});
