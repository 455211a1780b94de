import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { PART_BYTES, writeBytes } from '../../../src/objects/object-store.ts';
import { bulkOf, serve } from '../../support/client.ts';
import { endpoint, env, faults, faulty, storeAt } from './service.ts';

test('objects of any size come back whole and by range, through every fault', async () => {
  const store = storeAt(faulty, 'odd prefix/ä&+');
  for (const size of [0, 1, 1000, 2 * PART_BYTES + 5]) {
    const bytes = randomBytes(size);
    await writeBytes(store, `files/${size}`, bytes);
    expect((await store.read(`files/${size}`)).equals(bytes)).toBe(true);
    if (size > 1)
      expect(await store.read(`files/${size}`, { offset: size - 3, length: 10 })).toEqual(bytes.subarray(-3));
  }
  await store.delete('files/1');
  expect(await store.read('files/1')).toBeUndefined();
  expect((await store.list('files')).map(({ key, size }) => key === `files/${size}`)).toEqual([true, true, true]);
  expect(faults.size).toBe(5);
});

test('a long list comes in pages, and a wrong key is named', async () => {
  const store = storeAt(endpoint, 'many');
  for (let i = 0; i < 1010; i++) await writeBytes(store, `files/${i}`, Buffer.from('x'));
  expect(new Set((await store.list('files')).map(({ key }) => key)).size).toBe(1010);
  await expect(storeAt(endpoint, 'many', { AWS_SECRET_ACCESS_KEY: 'wrong' }).read('files/1')).rejects.toThrow(
    'SignatureDoesNotMatch',
  );
});

test('a snapshot goes to a bucket and from there to another server, and deleting it leaves nothing', async () => {
  const [first, second] = [await serve({ env }), await serve({ env })];
  const definition = {
    type: 's3',
    settings: { bucket: 'bucket', base_path: 'backups', endpoint: faulty, read_timeout: '2s' },
  };
  for (const api of [first, second]) await api.ok('PUT /_snapshot/s3', definition);
  await first.ok(
    'POST /docs/_bulk',
    bulkOf(3000, (n) => ({ n })),
  );
  expect((await first.ok('PUT /_snapshot/s3/s?wait_for_completion=true')).snapshot.state).toBe('SUCCESS');
  await second.ok('POST /_snapshot/s3/s/_restore?wait_for_completion=true');
  expect((await second.ok('POST /docs/_search', { aggs: { n: { sum: { field: 'n' } } } })).aggregations.n.value).toBe(
    4_498_500,
  );
  await first.ok('DELETE /_snapshot/s3/s');
  for (const folder of ['files', 'snapshots', 'tests'])
    expect(await storeAt(endpoint, 'backups').list(folder)).toEqual([]);
  const { json } = await first.send('PUT /_snapshot/none', { type: 's3', settings: { bucket: 'absent', endpoint } });
  expect(json.error.reason).toContain('NoSuchBucket');
});
