import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer as createTlsServer } from 'node:https';
import { setTimeout } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { openCluster } from '../../src/cluster/cluster.ts';
import { request } from '../support/ballast.ts';
import { makeCertificate } from '../support/certificate.ts';
import { gate, openRequest, plainServer, serveBackend, textOf } from './helpers.ts';

const LINE = '{"delete":{"_index":"i","_id":"1"}}\n';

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

/** Answers the gateway's own requests as an empty cluster would, and leaves those of clients to `handler`. */
function node(handler) {
  return (incoming, outgoing) => {
    const isCheck = /^(\/base)?\/$/.test(incoming.url);
    if (!isCheck && !/\.ballast-system|_simulate_index|\/_template|\*\.mappings/.test(incoming.url))
      return handler(incoming, outgoing);
    outgoing.writeHead(isCheck ? 200 : 404).end('{}');
  };
}

function gatewayAt(urls, more = {}) {
  const settings = { 'cluster.url': urls.join(), ...more };
  return serveBackend((log) => openCluster(settings, log, (below) => below), settings);
}

async function gatewayTo(handler, { address = (url) => url, settings = {} } = {}) {
  const cluster = await plainServer(node(handler));
  return { cluster, ...(await gatewayAt([address(cluster.url)], settings)) };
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
    connection: 'keep-alive',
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
  const { url } = await gatewayTo((_, outgoing) =>
    outgoing.writeHead(404, { 'content-type': 'application/json' }).end('{"a":1}'),
  );
  expect(await request(url, 'HEAD', '/i')).toMatchObject({ status: 404, text: '' });
  expect((await request(url, 'GET', '/i/_stats?pretty')).text).toBe('{\n  "a" : 1\n}\n');
});

const ADDED = '"index.similarity.default.type":"LegacyBM25"';

test.each([
  [undefined, `{"settings":{${ADDED}}}`],
  [
    '{"mappings":{"_meta":{"n":9007199254740993}}}',
    `{"mappings":{"_meta":{"n":9007199254740993}},"settings":{${ADDED}}}`,
  ],
  ['{"aliases":{},"settings":{"codec":"zlib"}}', `{"aliases":{},"settings":{"index.codec":"zlib",${ADDED}}}`],
  ['{"settings":{"similarity":{"default.type":"BM25"}}}', '{"settings":{"similarity":{"default.type":"BM25"}}}'],
  ['{"settings":', '{"settings":'],
])('an index created with %s reaches the cluster as %s', async (body, expected) => {
  const { url } = await gatewayTo(reflect);
  expect((await request(url, 'PUT', '/i', body)).json.body).toBe(expected);
  const { json } = await request(url, 'PUT', '/i', gzipSync(body ?? ''), { 'content-encoding': 'gzip' });
  expect([json.body, json.headers['content-encoding']]).toEqual([expected, undefined]);
});

test('vectors are refused on a cluster without the k-NN plug-in', async () => {
  const { url } = await gatewayTo((_, outgoing) => outgoing.end('{"nodes":{"a":{"name":"bare"}}}'));
  const { status, text } = await request(url, 'PUT', '/i', {
    mappings: { properties: { v: { type: 'dense_vector', dims: 2 } } },
  });
  expect([status, text]).toEqual([400, expect.stringContaining('install [opensearch-knn] on node [bare]')]);
});

test('a bulk body flows before it has ended, and no faster than the cluster reads', async () => {
  const arrived = gate();
  const { url } = await gatewayTo(
    (incoming) => incoming.once('data', (chunk) => arrived.open(String(chunk), incoming.pause())),
    {
      settings: { 'http.max_content_length': '1gb' },
    },
  );
  const { outgoing } = openRequest(url, 'POST', '/_bulk');
  outgoing.write(LINE);
  expect(await arrived.opened).toBe(LINE);
  const megabyte = LINE.repeat(2 ** 20 / LINE.length);
  let sent = 0;
  const flows = () => Promise.race([once(outgoing, 'drain'), setTimeout(500, false)]).catch(() => false);
  while (sent < 200 && (outgoing.write(megabyte) || (await flows()))) sent++;
  expect(sent).toBeLessThan(100);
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

test.each([false, true])('a streamed body past the size limit gets a 413, gzipped: %s', async (isGzipped) => {
  const { url } = await gatewayTo(reflect, { settings: { 'http.max_content_length': '100kb' } });
  const { outgoing, response } = openRequest(url, 'POST', '/_bulk', isGzipped ? { 'content-encoding': 'gzip' } : {});
  outgoing.end((isGzipped ? gzipSync : String)(LINE.repeat(30_000)));
  expect((await response).statusCode).toBe(413);
});

test('an unreachable cluster is a 502 that names it, logged once and without its password', async () => {
  const { url, cluster, logged } = await gatewayTo(reflect, { address: (url) => url.replace('//', '//u:secret@') });
  cluster.close();
  for (const body of [undefined, LINE.repeat(100_000)]) {
    const { status, text } = await request(url, 'POST', '/_bulk', body);
    expect([status, text]).toEqual([502, expect.stringContaining(`no answer from the cluster at [${cluster.url}]`)]);
    expect(text + JSON.stringify(logged)).not.toContain('secret');
  }
  expect(logged.filter(({ level }) => level !== 'debug')).toHaveLength(1);
});

test('a node that is down is skipped, by writes too', async () => {
  const [down, up] = await Promise.all([plainServer(), plainServer(node(reflect))]);
  down.close();
  const { url } = await gatewayAt([down.url, up.url]);
  for (let i = 0; i < 3; i++) expect((await request(url, 'POST', '/_bulk', LINE)).json.body).toBe(LINE);
});

test.each([
  ['POST /i/_search', '{}', 201, 2],
  ['GET /i/_doc/1', undefined, 201, 2],
  ['POST /i/_doc', '{}', 500, 1],
  ['POST /_bulk', LINE, 500, 1],
  ['GET /_search/scroll/id', undefined, 500, 1],
])('when a node dies during %s, it is sent again only if that is safe', async (route, body, status, expectedTries) => {
  let tries = 0;
  const dyingOnce = node((incoming, outgoing) =>
    ++tries > 1 ? reflect(incoming, outgoing) : textOf(incoming).then(() => outgoing.destroy()),
  );
  const { url } = await gatewayAt(
    (await Promise.all([plainServer(dyingOnce), plainServer(dyingOnce)])).map((each) => each.url),
  );
  const reply = await request(url, ...route.split(' '), body);
  expect([reply.status, tries]).toEqual([status, expectedTries]);
  if (status === 500) expect(reply.json.error.type).toBe('write_outcome_unknown_exception');
});

test('a search that waits on a silent node goes to another', async () => {
  const [silent, up] = await Promise.all([plainServer(() => {}), plainServer(node(reflect))]);
  const { url } = await gatewayAt([silent.url, up.url], { 'cluster.health_interval': '100ms' });
  const replies = await Promise.all([1, 2].map(() => request(url, 'GET', '/_search')));
  expect(replies.map(({ status }) => status)).toEqual([201, 201]);
});

test('a certificate counts only if its authority is known', async () => {
  const { cert, key } = await makeCertificate();
  const server = createTlsServer({ cert: readFileSync(cert), key: readFileSync(key) }, node(reflect)).listen(
    0,
    '127.0.0.1',
  );
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const urls = [`https://127.0.0.1:${server.address().port}`];
  expect((await request((await gatewayAt(urls)).url, 'GET', '/_search')).text).toContain('self-signed certificate');
  expect((await request((await gatewayAt(urls, { 'cluster.ca': cert })).url, 'GET', '/_search')).status).toBe(201);
  await expect(gatewayAt(urls, { 'cluster.ca': key })).rejects.toThrow('holds no certificate');
});

test("a large request is held while the cluster's heap is full", async () => {
  let [used, bulks] = [95, 0];
  const { url } = await gatewayTo(
    async (incoming, outgoing) => {
      await textOf(incoming);
      if (incoming.url.includes('_bulk')) bulks++;
      const mem = { heap_max_in_bytes: 100e6, pools: { old: { used_in_bytes: used * 1e6 } } };
      outgoing.end(JSON.stringify({ nodes: { a: { jvm: { mem } } } }));
    },
    { settings: { 'flowcontrol.memory.enabled': 'true' } },
  );
  const metrics = async () => (await request(url, 'GET', '/_prometheus/metrics')).text;
  await expect.poll(metrics).toContain('ballast_heap_used_bytes 95000000');
  const held = request(url, 'POST', '/_bulk', LINE.repeat(5000));
  await expect.poll(metrics).toContain('ballast_held_requests 1');
  expect(bulks).toBe(0);
  used = 10;
  expect([(await held).status, bulks]).toEqual([200, 1]);
});

test('searches of a heavy shape go to the cluster in turns, and small ones pass them', async () => {
  const { open, opened } = gate();
  let [running, most, isFirst] = [0, 0, true];
  const { url } = await gatewayTo(
    async (incoming, outgoing) => {
      if (!(await textOf(incoming)).includes('aggs')) return outgoing.end('{}');
      // A refusal for too many buckets marks the shape as heavy.
      if (isFirst) {
        isFirst = false;
        return outgoing.writeHead(503).end('{}');
      }
      most = Math.max(most, ++running);
      await opened;
      running--;
      outgoing.end('{}');
    },
    { settings: { 'search.isolator.heavy.limit': '2' } },
  );
  const heavy = () => request(url, 'POST', '/i/_search', { aggs: { a: { terms: { field: 'a' } } } });
  await heavy();
  const all = Promise.all(Array.from({ length: 6 }, heavy));
  const lane = async () => (await request(url, 'GET', '/_ballast/gateway')).json.lanes.heavy;
  await expect.poll(lane).toEqual({ running: 2, waiting: 4 });
  await expect.poll(() => running).toBe(2);
  expect((await request(url, 'POST', '/i/_search', {})).status).toBe(200);
  open();
  expect([(await all).map(({ status }) => status), most]).toEqual([Array(6).fill(200), 2]);
});

test('intervals longer than a timer holds do not become a millisecond', async () => {
  const warnings = [];
  const note = ({ name }) => warnings.push(name);
  process.on('warning', note);
  onTestFinished(() => void process.off('warning', note));
  const settings = { 'cluster.health_interval': '365d', 'cluster.lease_timeout': '365d' };
  const { url } = await gatewayTo(reflect, { settings });
  expect((await request(url, 'GET', '/_search')).status).toBe(201);
  expect(warnings).not.toContain('TimeoutOverflowWarning');
});
