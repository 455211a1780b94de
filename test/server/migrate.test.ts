import { existsSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { mayOverlap } from '../../src/migrate/definitions.ts';
import { request } from '../support/ballast.ts';
import { serve } from '../support/client.ts';
import { furnish, migration, portraitOf, SHIPS } from '../support/migration.ts';
import { gate, plainServer, textOf } from './helpers.ts';

let source;
beforeAll(async () => furnish((source = await serve())));

/** Stands before a server. `meddle` sees each bulk request, and may answer it by returning a status. */
function before(server, meddle) {
  let bulks = 0;
  return plainServer(async (incoming, outgoing) => {
    const body = await textOf(incoming);
    const own = incoming.url.includes('_bulk') && (await meddle(++bulks, body, outgoing));
    const { status, text } = own
      ? { status: own, text: '{}' }
      : await request(server.url, incoming.method, incoming.url, body || undefined);
    outgoing.writeHead(status).end(text);
  });
}

test('a migration that is killed goes on where it was, through a busy target and a cut connection', async () => {
  const target = await serve();
  const stuck = gate();
  let documents = 0;
  const proxy = await before(target, (count, body, outgoing) => {
    documents += body.split('\n').length >> 1;
    if (count === 4) return 429;
    if (count === 6) outgoing.destroy();
    return count === 20 && new Promise(stuck.open);
  });
  const { start, run, state } = migration(source.url, proxy.url, '--batch', '100');
  const first = start();
  await stuck.opened;
  await first.kill('SIGKILL');
  expect((await target.send('GET /large')).status).toBe(404);

  expect(await run()).toEqual({
    code: 0,
    output: expect.stringContaining(`Copied [ships]: ${SHIPS} documents on both sides`),
  });
  expect(await portraitOf(target)).toEqual(await portraitOf(source));
  expect(documents).toBeLessThan(SHIPS + 500);
  expect(existsSync(state)).toBe(false);
  expect(await run()).toEqual({ code: 1, output: expect.stringContaining('has [ships] already') });
});

test('a pattern chooses the indices and the templates that could apply to them', async () => {
  const target = await serve();
  expect(await migration(source.url, target.url, 'ev*').run()).toMatchObject({ code: 0 });
  const paths = ['events', '_component_template/level', 'ships', '_template/old'];
  expect(await Promise.all(paths.map(async (path) => (await target.send(`GET /${path}`)).status))).toEqual([
    200, 200, 404, 404,
  ]);
});

test('a refused document and a wrong count each end it, saying so', async () => {
  const [from, to] = await Promise.all([serve(), serve()]);
  await from.ok('PUT /notes', { mappings: { dynamic: false } });
  await from.ok('PUT /notes/_doc/one', { n: 'text' });
  await to.ok('PUT /_template/all', { index_patterns: ['*'], mappings: { properties: { n: { type: 'long' } } } });
  const { run } = migration(from.url, to.url);
  expect(await run()).toEqual({
    code: 1,
    output: expect.stringMatching(/refused document \[one\] of \[notes\].*field \[n\]/),
  });
  await from.ok('PUT /notes/_doc/one', { n: 1 });
  await to.ok('PUT /notes/_doc/stray', {});
  expect(await run()).toEqual({ code: 1, output: expect.stringContaining('[notes] has 1 documents, and its copy 2') });
  await to.ok('DELETE /notes');
  expect(await run()).toMatchObject({ code: 0 });

  await from.ok('PUT /partial', { mappings: { _source: { excludes: ['secret'] } } });
  expect((await run()).output).toContain('[partial] does not show the whole source');
});

test('bad arguments are refused, and no password is shown', async () => {
  const gone = await plainServer();
  gone.close();
  const secret = gone.url.replace('//', '//me:secret@');
  for (const [args, reason] of [
    [[secret, source.url], 'no answer from'],
    [['localhost:1', source.url], '--from'],
    [[source.url, source.url], 'the same server'],
    [[source.url, secret, 'none*'], 'nothing that matches'],
    [[source.url, secret, '--batch', '0'], 'whole number'],
  ]) {
    const { code, output } = await migration(...args).run();
    expect([code, output, output.includes('secret')]).toEqual([1, expect.stringContaining(reason), false]);
  }
  const { state, run } = migration(source.url, secret);
  writeFileSync(state, 'my notes');
  expect((await run()).output).toContain('cannot be read as the progress of a migration');
});

test.each([
  ['logs-*', '*', true],
  ['logs-*', 'lo*-app', true],
  ['logs-*', 'metrics-*', false],
  ['*-a', '*-b', false],
  ['logs-1', 'logs-*', true],
  ['logs-1', 'logs-2', false],
])('%s and %s may name the same index: %s', (a, b, expected) => {
  expect([mayOverlap(a, b), mayOverlap(b, a)]).toEqual([expected, expected]);
});
