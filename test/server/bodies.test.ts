import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { request } from '../support/ballast.ts';
import { echo, gate, openRequest, serveWith, textOf } from './helpers.ts';

const MB = 2 ** 20;
const LIMITED = { 'http.max_content_length': '100kb' };

async function sendChunked(url, body, headers = {}) {
  const { outgoing, response } = openRequest(url, 'POST', '/_bulk', headers);
  outgoing.end(body);
  return JSON.parse(await textOf(await response));
}

const SENDERS = {
  plain: async (url, body) => (await request(url, 'GET', '/_search', body)).json,
  chunked: (url, body) => sendChunked(url, body),
  gzip: async (url, body) =>
    (await request(url, 'POST', '/_bulk', gzipSync(body), { 'content-encoding': 'gzip' })).json,
  deflate: (url, body) => sendChunked(url, deflateSync(body), { 'content-encoding': 'deflate' }),
};

describe.each(Object.entries(SENDERS))('a %s body', (_name, send) => {
  test.each([0, 2, 65_536, 65_538, 3 * MB])('of %d bytes arrives whole', async (length) => {
    const { url } = await serveWith(echo);
    const body = randomBytes(length / 2).toString('hex');
    const echoed = await send(url, body);
    expect(echoed.body === body).toBe(true);
    if (length > 65_536) expect(echoed.ownsMemory).toBe(true);
  });

  test('may reach the size limit and not pass it', async () => {
    const { url } = await serveWith(echo, LIMITED);
    for (const length of [102_401, 5 * MB]) {
      expect(await send(url, 'x'.repeat(length))).toMatchObject({ status: 413 });
    }
    expect((await send(url, 'x'.repeat(102_400))).body).toHaveLength(102_400);
  });
});

test.each([
  ['gzip', Buffer.from('{"a":1}'), 'failed to decompress'],
  ['gzip', gzipSync('{"a":1}').subarray(0, 15), 'failed to decompress'],
  ['br', Buffer.from('{}'), 'Content-Encoding [br] is not supported'],
])('a body that cannot be read as %s gets a 400', async (encoding, body, reason) => {
  const { url } = await serveWith(echo);
  const { status, json } = await request(url, 'POST', '/_bulk', body, { 'content-encoding': encoding });
  expect([status, json.error.reason]).toEqual([400, expect.stringContaining(reason)]);
});

test('a client that expects 100 Continue gets it only for a body that will be read', async () => {
  const { url } = await serveWith(echo, LIMITED);
  const small = openRequest(url, 'POST', '/_bulk', { expect: '100-continue', 'content-length': 2 });
  await once(small.outgoing, 'continue');
  small.outgoing.end('{}');
  expect(JSON.parse(await textOf(await small.response)).body).toBe('{}');

  const large = openRequest(url, 'POST', '/_bulk', { expect: '100-continue', 'content-length': MB });
  const first = await Promise.race([once(large.outgoing, 'continue'), large.response]);
  expect(first.statusCode).toBe(413);
});

describe('the budget for bodies in flight', () => {
  const SMALL_NODE = { 'node.memory': '128mb' };
  const large = Buffer.alloc(MB, ' ');

  test('lets one large body through, refuses the next and still serves small ones', async () => {
    const [read, release] = [gate(), gate()];
    const { url } = await serveWith(async (call) => {
      const { length } = await call.readBody();
      if (length > MB) {
        read.open();
        await release.opened;
      }
      return { status: 200, body: String(length) };
    }, SMALL_NODE);
    const first = request(url, 'POST', '/_bulk', Buffer.alloc(40 * MB));
    await read.opened;
    for (const send of Object.values(SENDERS)) {
      expect(await send(url, large)).toMatchObject({ status: 429, error: { type: 'circuit_breaking_exception' } });
      expect(await send(url, '{}')).toBe(2);
    }
    release.open();
    expect((await first).json).toBe(40 * MB);
    expect(await SENDERS.plain(url, large)).toBe(MB);
  });

  test('takes back the share of a client that leaves halfway', async () => {
    const { url } = await serveWith(echo, SMALL_NODE);
    const { outgoing } = openRequest(url, 'POST', '/_bulk', { 'content-length': 40 * MB, expect: '100-continue' });
    await once(outgoing, 'continue');
    outgoing.write('{');
    expect((await request(url, 'POST', '/_bulk', large)).status).toBe(429);
    outgoing.destroy();
    await expect.poll(async () => (await request(url, 'POST', '/_bulk', large)).status).toBe(200);
  });
});
