import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { openCluster } from '../../src/cluster/cluster.ts';
import { request } from '../support/ballast.ts';
import { gate, openRequest, plainServer, serveBackend, textOf } from './helpers.ts';

async function reflect(incoming, outgoing) {
  const { method, url, headers } = incoming;
  const body = await textOf(incoming).catch(() => '');
  outgoing.writeHead(201, {
    'content-type': 'application/json',
    warning: '299 old',
    connection: 'x-hop',
    'x-hop': '1',
  });
  outgoing.end(JSON.stringify({ method, url, headers, body }));
}

async function gatewayTo(handler, { address = (url) => url, settings = {} } = {}) {
  const cluster = await plainServer(handler);
  return { cluster, ...(await serveBackend((log) => openCluster(address(cluster.url), log), settings)) };
}

test('a call and its reply pass through, without hop-by-hop headers', async () => {
  const address = (url) => `${url.replace('//', '//us%40er:p%C3%A9%25@')}/base/`;
  const { url, cluster } = await gatewayTo(reflect, { address });
  const vendor = 'application/vnd.elasticsearch+json;compatible-with=8';
  const sent = { 'content-type': vendor, accept: vendor, connection: 'x-mine', 'x-mine': '1', 'x-opaque-id': 'me' };
  const { status, headers, json } = await request(url, 'GET', '/a%2Fb/_search?q=x+y', '{"n":9007199254740993}', sent);

  expect(json).toMatchObject({ method: 'GET', url: '/base/a%2Fb/_search?q=x+y', body: '{"n":9007199254740993}' });
  expect(json.headers).toEqual({
    host: `127.0.0.1:${cluster.port}`,
    connection: expect.stringMatching(/^(keep-alive|close)$/),
    authorization: `Basic ${Buffer.from('us@er:pé%').toString('base64')}`,
    accept: 'application/json',
    'content-type': 'application/json',
    'content-length': '22',
    'x-opaque-id': 'me',
  });
  expect(status).toBe(201);
  expect(headers).toMatchObject({ warning: '299 old', 'content-type': vendor, 'x-elastic-product': 'Elasticsearch' });
  expect(headers['x-hop']).toBeUndefined();
});

test('HEAD and pretty work on streamed replies', async () => {
  const { url } = await gatewayTo((_, outgoing) => {
    outgoing.writeHead(404, { 'content-type': 'application/json', 'content-length': 7 }).end('{"a":1}');
  });
  expect(await request(url, 'HEAD', '/i')).toMatchObject({ status: 404, text: '' });
  expect((await request(url, 'GET', '/i?pretty')).text).toBe('{\n  "a" : 1\n}\n');
});

const ADDED = '"index.similarity.default.type":"LegacyBM25"';

test.each([
  [undefined, `{"settings":{${ADDED}}}`],
  ['{ }', `{"settings":{${ADDED}} }`],
  ['{"settings": {}}', `{"settings": {${ADDED}}}`],
  [
    '{"mappings":{"_meta":{"n":9007199254740993,"settings":1.0}}}',
    `{"settings":{${ADDED}},"mappings":{"_meta":{"n":9007199254740993,"settings":1.0}}}`,
  ],
  ['{"aliases":{},"settings":{"codec":"zlib"}}', `{"aliases":{},"settings":{${ADDED},"codec":"zlib"}}`],
  ['{"settings":{"similarity":{"default.type":"BM25"}}}', '{"settings":{"similarity":{"default.type":"BM25"}}}'],
  ['{"settings":', '{"settings":'],
])('an index created with %s reaches the cluster as %s', async (body, expected) => {
  const { url } = await gatewayTo(reflect);
  expect((await request(url, 'PUT', '/i', body)).json.body).toBe(expected);
  const { json } = await request(url, 'PUT', '/i', gzipSync(body ?? ''), { 'content-encoding': 'gzip' });
  expect([json.body, json.headers['content-encoding']]).toEqual([expected, undefined]);
});

test('both bodies flow before either has ended', async () => {
  const { url } = await gatewayTo((incoming, outgoing) => incoming.pipe(outgoing));
  const { outgoing, response } = openRequest(url, 'POST', '/_bulk');
  outgoing.write('first');
  expect(String((await once(await response, 'data'))[0])).toBe('first');
});

test('a client that does not read holds the cluster back, and one that leaves ends the reply', async () => {
  const closed = gate();
  let megabytes = 0;
  const { url, logged } = await gatewayTo(async (_, outgoing) => {
    outgoing.on('close', closed.open);
    for (; megabytes < 200; megabytes++) if (!outgoing.write(Buffer.alloc(2 ** 20))) await once(outgoing, 'drain');
  });
  const { outgoing, response } = openRequest(url, 'GET', '/_search');
  await response;
  await setTimeout(500);
  expect(megabytes).toBeLessThan(100);
  outgoing.destroy();
  await closed.opened;
  expect(logged).toEqual([]);
});

test('a client that leaves before the reply aborts the request to the cluster', async () => {
  const [started, closed] = [gate(), gate()];
  const { url, logged } = await gatewayTo((_, outgoing) => started.open(outgoing.on('close', closed.open)));
  const { outgoing } = openRequest(url, 'GET', '/_search');
  const upstream = await started.opened;
  outgoing.destroy();
  await closed.opened;
  expect([upstream.destroyed, logged]).toEqual([true, []]);
});

test('a reply that the cluster breaks off is broken off, not ended', async () => {
  const { url, logged } = await gatewayTo((_, outgoing) => outgoing.write('{"a"', () => outgoing.destroy()));
  await expect(request(url, 'GET', '/_search')).rejects.toThrow();
  await expect.poll(() => logged).toMatchObject([{ level: 'warn' }]);
});

test('a streamed body past the size limit gets a 413', async () => {
  const { url } = await gatewayTo(reflect, { settings: { 'http.max_content_length': '100kb' } });
  const { outgoing, response } = openRequest(url, 'POST', '/_bulk');
  outgoing.end(Buffer.alloc(2 ** 20));
  expect((await response).statusCode).toBe(413);
});

test('an unreachable cluster is a 502 that names it, logged once and without its password', async () => {
  const { url, cluster, logged } = await gatewayTo(reflect, { address: (url) => url.replace('//', '//u:secret@') });
  cluster.close();
  for (const body of [undefined, Buffer.alloc(2 ** 22)]) {
    const { status, text } = await request(url, 'POST', '/_bulk', body);
    expect([status, text]).toEqual([502, expect.stringContaining(`no answer from the cluster at [${cluster.url}]`)]);
    expect(text + JSON.stringify(logged)).not.toContain('secret');
  }
  expect(logged).toHaveLength(1);
});
