import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { tempFolder } from '../support/ballast.ts';
import { bulkOf, expectNoStrays, folderOf, serve } from '../support/client.ts';

const DOCS = 50;
const MOST_BULKS = 200;

/** Overwrites the same documents until the disk refuses, then restarts while it is full, and then makes room. */
async function fillAndRecover(data, { wrap, fill, makeRoom }) {
  let server = await serve({ data, wrap });
  let version = 0;
  const overwrite = () =>
    server.send(
      'POST /docs/_bulk',
      bulkOf(DOCS, () => ({ version: version + 1, text: 'word '.repeat(100) })),
    );
  const expectIntact = async () => {
    const { docs } = await server.ok('POST /docs/_mget', { ids: [...Array(DOCS).keys(), 'refused'].map(String) });
    expect(docs.pop().found).toBe(false);
    expect(docs.map((doc) => [doc._version, doc._source.version])).toEqual(Array(DOCS).fill([version, version]));
    expect(await server.count('docs')).toBe(DOCS);
  };
  const expectRefusals = async () => {
    const large = { text: 'word '.repeat(100_000) };
    const bulk = [
      { delete: { _id: '0' } },
      { update: { _id: '1' } },
      { doc: { version: 0 } },
      { create: { _id: 'refused' } },
      large,
    ];
    const { items } = (await server.send('POST /docs/_bulk', bulk)).json;
    expect(items.map((item) => Object.values(item)[0].status)).toEqual([429, 429, 429]);
    const { status, json } = await server.send('PUT /docs/_doc/2', large);
    expect([status, json.error.reason]).toEqual([429, expect.stringContaining('the disk is full')]);
    await expectIntact();
  };

  expect((await overwrite()).json.errors).toBe(false);
  version++;
  await server.ok('POST /docs/_refresh');
  await server.ok('POST /docs/_flush');
  while (version < MOST_BULKS && !(await overwrite()).json.errors) version++;
  expect(version).toBeLessThan(MOST_BULKS);
  fill?.();
  await expectRefusals();

  for (const signal of ['SIGKILL', 'SIGTERM']) {
    expect(await server.kill(signal)).toMatchObject(signal === 'SIGTERM' ? { code: 0 } : { signal });
    fill?.();
    server = await serve({ data, wrap });
    await expectRefusals();
    expect((await server.ok('GET /_cluster/health')).status).toBe('yellow');
  }

  await makeRoom(server);
  expect((await overwrite()).json.errors).toBe(false);
  version++;
  await server.ok('POST /docs/_refresh');
  expect((await server.ok('POST /docs/_count', { query: { term: { version } } })).count).toBe(DOCS);
  await server.kill('SIGKILL');
  server = await serve({ data });
  await expectIntact();
  await expectNoStrays(folderOf(data, 'docs'), () => server.ok('POST /docs/_flush'));
  await server.kill('SIGKILL');
}

test('a full disk refuses writes and loses nothing', async ({ skip }) => {
  const data = tempFolder();
  if (spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=2m', 'tmpfs', data]).status !== 0) skip('mounting is not allowed');
  onTestFinished(() => void spawnSync('umount', ['--lazy', data]));
  const filler = join(data, 'filler');
  writeFileSync(filler, Buffer.alloc(1_500_000));
  await fillAndRecover(data, {
    fill: () => expect(() => writeFileSync(filler, Buffer.alloc(2 ** 21), { flag: 'a' })).toThrow('ENOSPC'),
    async makeRoom(server) {
      expect((await server.send('PUT /another')).status).toBe(429);
      rmSync(filler);
      await server.ok('PUT /another');
    },
  });
});

test('a limit on the size of files refuses writes and loses nothing', async () => {
  await fillAndRecover(tempFolder(), {
    wrap: ['sh', '-c', 'ulimit -f 400; exec "$@"', 'sh'],
    makeRoom: (server) => server.ok('POST /docs/_flush'),
  });
});
