import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { spawnProcess, tempFolder } from '../support/ballast.ts';
import { serve } from '../support/client.ts';

function longFolder() {
  const folder = join(tempFolder(), 'long'.repeat(40));
  mkdirSync(folder);
  return folder;
}

test.each([
  ['a short path', () => ({ data: tempFolder() })],
  ['a long path', () => ({ data: longFolder() })],
  ['a long path and a long TMPDIR', () => ({ data: longFolder(), env: { TMPDIR: longFolder() } })],
])('one server at a time uses a folder with %s, and a dead one does not count', async (_, make) => {
  const options = make();
  const locks = () => readdirSync(options.data).filter((name) => name.endsWith('.sock'));
  const first = await serve(options);
  await expect(serve(options)).rejects.toThrow(`The data folder ${options.data} is in use by another Ballast server.`);
  await first.ok('PUT /books/_doc/1', {});
  await first.kill('SIGKILL');
  const second = await serve(options);
  expect(await second.count('books')).toBe(1);
  expect(locks()).toHaveLength(1);
  await second.kill();
  expect(locks()).toEqual([]);
});

test.each([
  ['{"form', 'ballast.json is damaged'],
  ['{"format":99,"uuid":"x"}', 'it has format version 99'],
  ['{"format":99,"node":{}}', 'it has format version 99'],
])('a folder whose identity is %s is refused', async (identity, message) => {
  const data = tempFolder();
  writeFileSync(join(data, 'ballast.json'), identity);
  await expect(serve({ data })).rejects.toThrow(message);
});

test('closing an embedded server lets the process end, with a merge done and a refresh planned', async () => {
  const script = `
    const { startServer } = await import(process.argv[1]);
    const server = await startServer({ port: 0, data: process.argv[2] });
    const post = async (path, body) => {
      const reply = await fetch(server.url + path, { method: 'POST', body, headers: { 'content-type': 'application/json' } });
      if (!reply.ok) throw new Error(await reply.text());
      return reply.json();
    };
    for (let i = 0; i < 2; i++) await post('/books/_doc?refresh', '{}');
    await post('/books/_forcemerge?max_num_segments=1');
    await post('/books/_doc', '{}');
    await post('/books/_search');
    await server.close();`;
  const library = new URL('../../dist/ballast.js', import.meta.url).href;
  const child = spawnProcess([process.execPath, '--input-type=module', '-e', script, library, tempFolder()]);
  expect([await child.exited, child.output()]).toEqual([{ code: 0, signal: null }, '']);
});

test('300 small indices open again with few descriptors', async () => {
  const data = tempFolder();
  const first = await serve({ data });
  const bulks = [0, 1, 2, 3, 4, 5].map((part) =>
    Array.from({ length: 50 }, (_, i) => [{ index: { _index: `small-${part}-${i}` } }, { i }]).flat(),
  );
  await Promise.all(bulks.map((bulk) => first.ok('POST /_bulk', bulk)));
  expect(await first.kill()).toMatchObject({ code: 0 });
  const second = await serve({
    data,
    args: ['-E', 'thread_pool.search.size=1'],
    wrap: ['sh', '-c', 'ulimit -n 320; exec "$@"', 'sh'],
  });
  const { hits, _shards } = await second.ok('POST /small-*/_search', {
    query: { range: { i: { gte: 0 } } },
    size: 300,
  });
  expect([hits.hits.length, _shards.failed]).toEqual([300, 0]);
  await second.ok('DELETE /small-*');
  const descriptors = `/proc/${second.pid}/fd`;
  if (existsSync(descriptors)) await expect.poll(() => readdirSync(descriptors).length).toBeLessThan(60);
});
