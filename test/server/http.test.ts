import { describe, expect, test } from 'vitest';
import { ACTIONS } from '../../src/backend/actions.ts';
import { GUARD_ROUTES } from '../../src/backend/routes/guard.ts';
import { ApiError } from '../../src/common/errors.ts';
import { request } from '../support/ballast.ts';
import { echo, gate, openRequest, openSocket, serveWith, textOf } from './helpers.ts';

describe('routing', () => {
  test('every route reaches its action', async () => {
    const { url } = await serveWith(async ({ action }) => ({ status: 200, headers: { action }, body: '{}' }));
    for (const [action, routes] of Object.entries(ACTIONS).filter(([name]) => !(name in GUARD_ROUTES))) {
      for (const [methods, path] of routes.map((route) => route.split(' '))) {
        for (const method of methods.split(',')) {
          const { headers } = await request(url, method, path.replace(/[{}]/g, ''));
          expect(headers.action, `${method} ${path}`).toBe(action);
        }
      }
    }
  });

  test.each(['a/b', 'a+b c', '100%', '%2F', '%25', '?#&;=:*', '..', '_source', 'é'.repeat(256)])(
    'the id %j arrives whole',
    async (id) => {
      const { url } = await serveWith(echo);
      expect((await request(url, 'GET', `/i/_doc/${encodeURIComponent(id)}`)).json.params).toEqual({ index: 'i', id });
    },
  );

  test.each([
    ['/i/_doc/a+b;c?id=2&routing=x+y%26&refresh', { index: 'i', id: 'a+b;c', routing: 'x y&', refresh: '' }],
    ['/a,b*/_search/?human&error_trace=true;pretty=false&q=a=b', { index: 'a,b*', human: 'true', q: 'a=b' }],
    ['/_search?size=1&size=2&constructor=3', { size: '2', constructor: '3' }],
    ['//_search', {}],
    ['/_foo', { index: '_foo' }],
    ['/_searches/_count', { index: '_searches' }],
  ])('%s has its parameters', async (path, params) => {
    const { url } = await serveWith(echo);
    expect((await request(url, 'GET', path)).json.params).toEqual(params);
  });

  test.each([
    ['GET', '/a/b/c/d?x=1', 400, 'no handler found for uri [/a/b/c/d] and method [GET]'],
    ['GET', '/i//_count', 400, 'no handler found'],
    ['PUT', '/i/_doc//', 400, 'no handler found'],
    ['PUT', '/_snapshot', 405, 'allowed: [GET]'],
    ['DELETE', '/_search', 405, 'Incorrect HTTP method for uri [/_search] and method [DELETE], allowed: [GET, POST]'],
    ['GET', '/_bulk', 405, 'allowed: [PUT, POST]'],
    ['GET', '/i/_doc/', 405, 'allowed: [POST]'],
    ['GET', '/i/_doc/%zz', 400, 'invalid percent-encoding'],
    ['GET', '/i/_doc/%ff', 400, 'invalid percent-encoding'],
    ['GET', '/_search?q=100%', 400, 'invalid percent-encoding'],
    ['GET', '/_search?pretty=x', 400, 'only [true] or [false]'],
  ])('%s %s is refused', async (method, path, status, reason) => {
    const { url } = await serveWith(echo);
    const response = await request(url, method, path);
    expect(response).toMatchObject({ status, headers: { 'x-elastic-product': 'Elasticsearch' } });
    expect(response.text).toContain(reason);
  });

  test('OPTIONS lists the methods', async () => {
    const { url } = await serveWith(echo);
    expect(await request(url, 'OPTIONS', '/_search')).toMatchObject({ status: 200, headers: { allow: 'GET,POST' } });
  });

  test('what is not HTTP gets a 400', async () => {
    const socket = await openSocket((await serveWith(echo)).url);
    socket.write('hello\r\n\r\n');
    expect(await textOf(socket)).toMatch(/^HTTP\/1.1 400 .*X-Elastic-Product.*invalid HTTP request/s);
  });
});

describe('media types', () => {
  test.each([
    ['application/json; charset=UTF-8', 200],
    ['Application/X-NDJSON', 200],
    ['application/vnd.elasticsearch+json; compatible-with=7', 200],
    ['application/vnd.elasticsearch+x-ndjson;compatible-with=9', 200],
    ['application/vnd.opensearch+json', 200],
    ['application/vnd.elasticsearch+json; compatible-with=6', 406],
    ['application/x-www-form-urlencoded', 406],
    ['application/jsonp', 406],
    ['', 406],
  ])('a body of type %j gets a %d', async (type, status) => {
    const { url } = await serveWith(echo);
    expect((await request(url, 'POST', '/_search', '{}', { 'content-type': type })).status).toBe(status);
    expect((await request(url, 'POST', '/_search', undefined, { 'content-type': type })).status).toBe(200);
  });

  test.each([
    ['*/*', 'application/json; charset=UTF-8'],
    [
      'application/vnd.elasticsearch+json; compatible-with=8,text/plain',
      'application/vnd.elasticsearch+json;compatible-with=8',
    ],
  ])('Accept: %s is answered as %s', async (accept, type) => {
    const { url } = await serveWith(echo);
    expect((await request(url, 'GET', '/', undefined, { accept })).headers['content-type']).toBe(type);
  });
});

describe('replies', () => {
  test('GET has the length in bytes, and HEAD the same without the body', async () => {
    const { url } = await serveWith(async () => ({ status: 200, body: '"é"' }));
    expect(await request(url, 'GET', '/')).toMatchObject({ text: '"é"', headers: { 'content-length': '4' } });
    expect(await request(url, 'HEAD', '/')).toMatchObject({ text: '', headers: { 'content-length': '4' } });
  });

  test.each([1, 20_000])('pretty indents %d exact integers', async (count) => {
    const numbers = Array(count).fill('9007199254740993');
    const { url } = await serveWith(async () => ({ status: 200, body: new TextEncoder().encode(`[${numbers}]`) }));
    expect((await request(url, 'GET', '/?pretty')).text).toBe(`[\n  ${numbers.join(',\n  ')}\n]\n`);
  });

  test('a known error has its status and is not logged', async () => {
    const { url, logged } = await serveWith(() => Promise.reject(new ApiError('index_not_found_exception', 'gone')));
    const { status, json, text } = await request(url, 'GET', '/i?pretty');
    expect([status, json.error.root_cause]).toEqual([404, [{ type: 'index_not_found_exception', reason: 'gone' }]]);
    expect(text).toContain('"status" : 404');
    expect(logged).toEqual([]);
  });

  test('an unexpected error is a 500, logged with its stack', async () => {
    const { url, logged } = await serveWith(() => {
      throw new TypeError('oops');
    });
    expect((await request(url, 'GET', '/i')).status).toBe(500);
    expect(logged).toMatchObject([{ level: 'error', url: '/i', stack: expect.stringContaining('http.test.ts') }]);
  });

  test('the backend hears of a client that leaves, and of no other', async () => {
    const started = gate();
    const abandoned = [];
    const { url } = await serveWith((call) => {
      call.onAbandoned(() => abandoned.push(call.action));
      if (call.action === 'info') return echo(call);
      started.open();
      return gate().opened;
    });
    await request(url, 'GET', '/');
    const { outgoing } = openRequest(url, 'GET', '/_search');
    await started.opened;
    outgoing.destroy();
    await expect.poll(() => abandoned).toEqual(['search']);
  });
});
