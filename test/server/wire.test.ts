import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { openCluster } from '../../src/cluster/cluster.ts';
import { request } from '../support/ballast.ts';
import { echo, openRequest, plainServer, serveBackend, serveWith } from './helpers.ts';

const replying = (body, settings = {}) => serveWith(async () => ({ status: 200, body }), settings);

describe('gzip', () => {
  const listOf = (count) => JSON.stringify(Array.from({ length: count }, (_, i) => `é${i}`));

  async function fetchWith(url, encodings) {
    const { outgoing, response } = openRequest(url, 'GET', '/', { 'accept-encoding': encodings });
    outgoing.end();
    const incoming = await response;
    const bytes = Buffer.concat(await incoming.toArray());
    const encoding = incoming.headers['content-encoding'];
    return { encoding, text: String(encoding ? gunzipSync(bytes) : bytes) };
  }

  test.each([
    [10, 'gzip', undefined],
    [500, 'deflate, GZIP;q=0.5', 'gzip'],
    [50_000, '*', 'gzip'],
    [500, 'gzip;q=0, *', undefined],
    [500, 'br', undefined],
  ])('%d items for a client that takes %j have the encoding %s', async (count, encodings, encoding) => {
    const text = listOf(count);
    expect(await fetchWith((await replying(text)).url, encodings)).toEqual({ encoding, text });
  });

  test('it can be turned off', async () => {
    const { url } = await replying(listOf(500), { 'http.compression': 'false' });
    expect((await fetchWith(url, 'gzip')).encoding).toBeUndefined();
  });
});

describe("Elasticsearch 7's types", () => {
  test.each([
    ['POST', '/i/_doc/_search?size=1', 'search', { size: '1' }],
    ['GET', '/i/_doc/_count', 'count', {}],
    ['POST', '/i/_doc/_bulk', 'bulk', {}],
    ['POST', '/i/_doc/a%2Fb/_update', 'update', { id: 'a/b' }],
    ['PUT', '/i/_doc/1/_create', 'create', { id: '1' }],
    ['GET', '/i/_doc/1/_source', 'getSource', { id: '1' }],
    ['PUT', '/i/_mapping/_doc', 'indices.putMapping', { include_type_name: 'true' }],
    ['POST', '/i/events', 'index', {}],
    ['PUT', '/i/_doc/_search', 'index', { id: '_search' }],
    ['GET', '/i/_doc/%5Fsearch', 'get', { id: '_search' }],
    ['GET', '/i/_doc/1?routing=/_doc/_search', 'get', { id: '1', routing: '/_doc/_search' }],
  ])('%s %s is %s', async (method, path, action, params) => {
    const { json } = await request((await serveWith(echo)).url, method, path);
    expect([json.action, json.params]).toEqual([action, { index: 'i', ...params }]);
  });

  test.each([
    ['PUT', '/i/ship/1', 'index'],
    ['POST', '/i/ship/_search', 'search'],
    ['POST', '/i/ship/1/_update', 'update'],
    ['PUT', '/i/_mapping/ship', 'indices.putMapping'],
  ])('%s %s is %s only where version 7 is reported', async (method, path, action) => {
    const seven = await serveWith(echo, { 'node.reported_version': '7.10.2' });
    expect((await request(seven.url, method, path)).json.action).toBe(action);
    expect((await request((await serveWith(echo)).url, method, path)).status).toBe(400);
  });

  test('documents get a type where version 7 is asked for or reported, and their sources do not', async () => {
    const body = '{"hits":[{"_index":"é","_id":"1","_source":{"a":{"_index":"x"}}}]}';
    const typed = body.replace('"é"', '"é","_type":"_doc"');
    const [plain, seven] = [await replying(body), await replying(body, { 'node.reported_version': '7.10.2' })];
    const accept = 'application/vnd.elasticsearch+json; compatible-with=7';
    expect((await request(plain.url, 'GET', '/_search')).text).toBe(body);
    expect((await request(plain.url, 'GET', '/_search', undefined, { accept })).text).toBe(typed);
    expect((await request(seven.url, 'GET', '/_search')).text).toBe(typed);
  });
});

test('a body may come in the query string', async () => {
  const { url } = await serveWith(echo);
  const path = `/_search?source=${encodeURIComponent('{"é":1}')}&source_content_type=application/json`;
  const { json } = await request(url, 'GET', path);
  expect([json.params, json.body]).toEqual([{}, '{"é":1}']);
  expect((await request(url, 'GET', path, '{}')).status).toBe(400);
  expect((await request(url, 'GET', '/_search?source=1')).status).toBe(400);
});

test('YAML is given when the parameter or the header asks for it, and other formats are refused', async () => {
  const { url } = await replying('{"a":1,"b":2}');
  const yaml = { text: '---\na: 1\n', headers: { 'content-type': 'application/yaml' } };
  expect(await request(url, 'GET', '/?format=yaml&filter_path=a&pretty')).toMatchObject(yaml);
  expect(await request(url, 'GET', '/?filter_path=a', undefined, { accept: 'application/yaml' })).toMatchObject(yaml);
  expect((await request(url, 'GET', '/?format=cbor')).status).toBe(400);
});

test('X-Opaque-Id comes back byte for byte, with errors too', async () => {
  const { url } = await serveWith(echo);
  for (const path of ['/', '/a/b/c/d'])
    expect((await request(url, 'GET', path, undefined, { 'x-opaque-id': 'é 1' })).headers['x-opaque-id']).toBe('é 1');
});

test('a gateway names its own address and its own version', async () => {
  const addresses = (http) => ({
    transport: { publish_address: 'inner:1' },
    http: { publish_address: http, bound_address: [http] },
  });
  const cluster = await plainServer(({ url }, outgoing) => {
    outgoing.writeHead(url.startsWith('/.ballast') ? 404 : 200, { 'content-type': 'application/json' });
    outgoing.end(
      JSON.stringify(
        url === '/' ? { name: 'n', version: { number: '3.5.0' } } : { nodes: { a: addresses('inner:2') } },
      ),
    );
  });
  const { url } = await serveBackend((log) =>
    openCluster({ 'cluster.url': cluster.url, 'node.reported_version': '8.1.0' }, log, (below) => below),
  );
  expect((await request(url, 'GET', '/_nodes/http')).json.nodes.a).toEqual(addresses(new URL(url).host));
  expect((await request(url, 'GET', '/')).json).toMatchObject({
    name: 'n',
    version: { number: '8.1.0' },
    opensearch_version: '3.5.0',
  });
});
