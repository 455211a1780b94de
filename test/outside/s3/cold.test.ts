import { randomBytes } from 'node:crypto';
import { request as httpRequest } from 'node:http';
import { expect, test } from 'vitest';
import { writeBytes } from '../../../src/objects/object-store.ts';
import { S3Archive } from '../../../src/objects/s3-archive.ts';
import { S3Requests } from '../../../src/objects/s3-requests.ts';
import { tempFolder } from '../../support/ballast.ts';
import { serve } from '../../support/client.ts';
import { coldClient, flags, PATIENCE } from '../../support/cold.ts';
import { httpServer } from '../../support/commands.ts';
import { endpoint, env, faulty, storeAt } from './service.ts';

async function server(prefix, url, settings = {}, data = tempFolder()) {
  const store = {
    'low_cost.obs.url': `s3://bucket/${prefix}`,
    'low_cost.obs.endpoint': url,
    'low_cost.obs.read_timeout': '2s',
  };
  return { ...coldClient(await serve({ env, data, args: flags({ ...store, ...settings }) })), data };
}
const requests = () => new S3Requests({ name: 'bucket', endpoint, timeoutMillis: 5000, maxRetries: 0 }, env);
const listing = async (query) => (await requests().send({ method: 'GET', key: '', query })).body.toString();
const classesUnder = async (prefix) =>
  Array.from((await listing({ 'list-type': '2', prefix })).matchAll(/<StorageClass>(\w+)/g), ([, name]) => name);

/** Passes requests on, and lets `edit` change each answer or give one of its own. */
const proxy = (edit) =>
  httpServer(({ method, url: path, headers }, body, response) => {
    httpRequest(endpoint, { method, path, headers }, async (answer) => {
      const reply = { status: answer.statusCode, headers: answer.headers, body: Buffer.concat(await answer.toArray()) };
      if (edit(reply, `${method} ${path}`) !== false) response.writeHead(reply.status, reply.headers).end(reply.body);
    }).end(body);
  });

test('an index is frozen, searched, attached, unfrozen and deleted through every fault', async () => {
  const api = await server('faults', faulty, { 'low_cost.obs.index.upload.threshold.use.multipart': '100kb' });
  await api.fill('logs', [9000, 700]);
  const before = await api.answer('logs');
  await api.freeze('logs');
  expect(await api.answer('logs')).toEqual(before);
  const other = await server('faults', faulty);
  await other.ok('POST /logs/_attach_low_cost');
  expect(await other.answer('logs')).toEqual(before);
  await other.unfreeze('logs');
  await api.ok('DELETE /logs');
  await expect.poll(() => classesUnder('faults/'), PATIENCE).toEqual([]);
  expect(await other.answer('logs')).toEqual(before);
});

test('a kill in the middle of a multipart upload leaves no parts, and the task goes on', async () => {
  let hangs = true;
  let hasHung = false;
  const url = await proxy((_, route) => !(hangs && route.includes('partNumber') && (hasHung = true)));
  const settings = { 'low_cost.obs.index.upload.threshold.use.multipart': '1kb' };
  const api = await server('kill', url, settings);
  await api.fill('logs', [3000]);
  const [before, task] = [await api.answer('logs'), await api.start('logs')];
  await expect.poll(() => hasHung, PATIENCE).toBe(true);
  await api.kill('SIGKILL');
  expect(await listing({ uploads: '', prefix: 'kill/' })).toContain('<UploadId>');
  hangs = false;
  const again = await server('kill', url, settings, api.data);
  await again.until('DONE', task);
  expect(await listing({ uploads: '', prefix: 'kill/' })).not.toContain('<UploadId>');
  expect(await again.answer('logs')).toEqual(before);
});

test('a store that gives back other bytes fails the freezing, and an outage fails only the searches during it', async () => {
  let fault = 'spoil';
  const url = await proxy((reply, route) => {
    if (!/^GET .*\.seg$/.test(route)) return;
    if (fault === 'spoil') reply.body[10] ^= 1;
    if (fault === 'outage') reply.status = 503;
  });
  const api = await server('spoilt', url, { 'low_cost.obs.max_retries': 1 });
  await api.fill('logs', [3000]);
  const before = await api.answer('logs');
  expect((await api.until('FAILURE', await api.start('logs'))).indices.logs[0].failure).toContain('as it was sent');
  expect([await classesUnder('spoilt/'), await api.answer('logs')]).toEqual([[], before]);
  fault = 'none';
  await api.freeze('logs');
  fault = 'outage';
  for (const route of ['GET /logs/_search', 'GET /logs/_doc/1'])
    await api.refuses(route, undefined, 503, 'cold storage cannot be read');
  fault = 'none';
  expect(await api.answer('logs')).toEqual(before);
});

test('the archive changes storage classes, waits for a restore and heeds its end', async () => {
  let restore;
  const url = await proxy(({ headers }) => {
    if (headers['x-amz-restore'] && restore) headers['x-amz-restore'] = restore;
  });
  const api = await server('archive', url);
  await api.fill('logs', [3000, 20]);
  const before = await api.answer('logs');
  await api.freeze('logs');
  await api.ok('POST /logs/_close');
  expect((await api.archive('logs')).files).toEqual({ total: 2, success: 2, incremental: 0, fail: 0 });
  expect(await classesUnder('archive/')).toEqual(['GLACIER', 'GLACIER', 'STANDARD']);

  restore = 'ongoing-request="true"';
  expect((await api.restore('logs', { days: 3 }, 'RESTORE_DONE')).files.bytes).toBeGreaterThan(10_000);
  await api.refuses('POST /logs/_open', undefined, 400, 'archived');
  restore = `ongoing-request="false", expiry-date="${new Date(Date.now() + 10_000).toUTCString()}"`;
  await expect.poll(() => api.listed('archive_indices?stage=RESTORE_OPENED'), PATIENCE).toEqual(['logs']);
  await api.reset();
  expect(await api.answer('logs')).toEqual(before);
  await expect.poll(() => api.listed('archive_indices?stage=RESTORE_CLOSED'), PATIENCE).toEqual(['logs']);
  await api.archive('logs');
  await api.ok('DELETE /logs');
  await expect.poll(() => classesUnder('archive/'), PATIENCE).toEqual([]);
});

test('a large object goes to the archive in parts', async () => {
  const [store, bytes] = [storeAt(endpoint, 'large'), randomBytes(11 * 1024 ** 2)];
  await writeBytes(store, 'files/a', bytes);
  await new S3Archive(requests(), 'large/', 5 * 1024 ** 2).move({ key: 'files/a', size: bytes.length }, 'GLACIER');
  await expect(store.read('files/a')).rejects.toThrow('InvalidObjectState');
  await store.archive.restore('files/a', 1, 'Standard');
  expect((await store.read('files/a')).equals(bytes)).toBe(true);
});
