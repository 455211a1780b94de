import { randomBytes } from 'node:crypto';
import { request as httpRequest } from 'node:http';
import { beforeAll, expect, test, vi } from 'vitest';
import { PART_BYTES, writeBytes } from '../../../src/objects/object-store.ts';
import { S3Objects } from '../../../src/objects/s3-objects.ts';
import { request, spawnProcess } from '../../support/ballast.ts';
import { cachedAt } from '../../support/cache.ts';
import { bulkOf, serve } from '../../support/client.ts';
import { httpServer } from '../../support/commands.ts';
import { freePorts } from '../../support/ports.ts';
import { Random } from '../../support/random.ts';
import { run } from '../run.ts';

let endpoint;
let env;
/** The same service behind delays, stalls, refusals and connections that are cut before or after it has acted. */
let faulty;
const faults = new Set();

beforeAll(async () => {
  const packages = await cachedAt('moto', (folder) =>
    run('python3', '-m', 'pip', 'install', '--quiet', '--target', folder, 'moto[s3]', 'flask', 'flask-cors'),
  );
  const [port] = await freePorts(1);
  // After these first three requests, it checks every signature against the key that they make.
  spawnProcess(['python3', '-m', 'moto.server', '-H', '127.0.0.1', '-p', `${port}`], {
    PYTHONPATH: packages,
    INITIAL_NO_AUTH_ACTION_COUNT: '3',
  });
  endpoint = `http://127.0.0.1:${port}`;
  await vi.waitFor(() => request(endpoint, 'GET', '/moto-api/'), { timeout: 120_000, interval: 200 });
  const headers = {
    'content-type': 'application/x-www-form-urlencoded',
    authorization: 'AWS4-HMAC-SHA256 Credential=a/20240101/us-east-1/iam/aws4_request',
  };
  const iam = (params) =>
    request(
      endpoint,
      'POST',
      '/',
      `${new URLSearchParams({ UserName: 'tester', Version: '2010-05-08', ...params })}`,
      headers,
    );
  await iam({ Action: 'CreateUser' });
  await iam({
    Action: 'PutUserPolicy',
    PolicyName: 'all',
    PolicyDocument: JSON.stringify({
      Version: '2012-10-17',
      Statement: [{ Effect: 'Allow', Action: '*', Resource: '*' }],
    }),
  });
  const { text } = await iam({ Action: 'CreateAccessKey' });
  env = {
    AWS_ACCESS_KEY_ID: /<AccessKeyId>(.*?)</.exec(text)[1],
    AWS_SECRET_ACCESS_KEY: /<SecretAccessKey>(.*?)</.exec(text)[1],
    AWS_SESSION_TOKEN: '',
    AWS_REGION: 'us-east-1',
  };
  await writeBytes(storeAt(endpoint, ''), '', Buffer.alloc(0));

  const random = new Random('s3');
  let count = 0;
  faulty = await httpServer(({ method, url: path, headers }, body, response) => {
    const fault = ['slow down', 'none', 'cut', 'none', 'stall', 'none', 'lose answer', 'none', 'none'][count++ % 9];
    faults.add(fault);
    if (fault === 'slow down') return response.writeHead(503).end('<Error><Code>SlowDown</Code></Error>');
    if (fault === 'cut' || fault === 'stall') return fault === 'cut' && response.destroy();
    const onward = httpRequest(endpoint, { method, path, headers }, async (answer) => {
      const bytes = Buffer.concat(await answer.toArray());
      response.writeHead(answer.statusCode, answer.headers);
      if (fault === 'lose answer')
        return bytes.length > 1 ? response.write(bytes.subarray(0, 1), () => response.destroy()) : response.destroy();
      setTimeout(() => response.end(bytes), random.int(0, 30));
    });
    onward.end(body);
  });
});

function storeAt(url, prefix, more = {}) {
  return new S3Objects({ name: 'bucket', endpoint: url, timeoutMillis: 2000, maxRetries: 8 }, prefix, {
    ...env,
    ...more,
  });
}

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
