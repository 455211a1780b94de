import { request as httpRequest } from 'node:http';
import { beforeAll, vi } from 'vitest';
import { writeBytes } from '../../../src/objects/object-store.ts';
import { S3Objects } from '../../../src/objects/s3-objects.ts';
import { request, spawnProcess } from '../../support/ballast.ts';
import { cachedAt } from '../../support/cache.ts';
import { httpServer } from '../../support/commands.ts';
import { freePorts } from '../../support/ports.ts';
import { Random } from '../../support/random.ts';
import { run } from '../run.ts';

// A test file that imports this gets an S3 server of its own, with the bucket `bucket`.

export let endpoint;
export let env;
/** The same service behind delays, stalls, refusals and connections that are cut before or after it has acted. */
export let faulty;
export const faults = new Set();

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

export function storeAt(url, prefix, more = {}) {
  return new S3Objects({ name: 'bucket', endpoint: url, timeoutMillis: 2000, maxRetries: 8 }, prefix, {
    ...env,
    ...more,
  });
}
