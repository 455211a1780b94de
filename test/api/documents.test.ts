import { beforeAll, describe, expect, test } from 'vitest';
import { engineTest } from '../support/backends.ts';
import { serve } from '../support/client.ts';

let server;
beforeAll(async () => {
  server = await serve({});
});

const text = async (route, body?) => (await server.send(route, body)).text;
const errorOf = async (route, body?) => {
  const { status, json } = await server.send(route, body);
  return [status, json.error?.type, json.error?.reason];
};

describe('a document', () => {
  const SOURCE = '{ "n" : 9007199254740993, "f":1.50, "s":"\\u00e9 😀", "10":1, "2":[ ], "__proto__":{"x":1e0} }';

  test('comes back as it was sent: from the buffer, from a segment and from a merge', async () => {
    await server.ok('PUT /exact/_doc/a%2Fb', SOURCE);
    for (const step of [
      'GET /',
      'POST /exact/_refresh',
      'POST /exact/_doc?refresh',
      'POST /exact/_forcemerge?max_num_segments=1',
    ]) {
      await server.ok(step, step.includes('_doc') ? { n: 9007199254740992 } : undefined);
      expect(await text('GET /exact/_source/a%2Fb')).toBe(SOURCE);
    }
    expect(await text('POST /exact/_search', { query: { term: { '__proto__.x': 1 } } })).toContain(
      `"_source":${SOURCE}`,
    );
  });

  engineTest('keeps its 64-bit integers in terms, ranges, sorts, buckets and updates', async () => {
    const hits = async (query) => (await server.ok('POST /exact/_search', `{"query":${query}}`)).hits.total.value;
    expect(await hits('{"term":{"n":9007199254740993}}')).toBe(1);
    expect(await hits('{"range":{"n":{"gt":9007199254740992}}}')).toBe(1);
    expect(await hits('{"terms":{"n":["9007199254740994"]}}')).toBe(0);
    const found = await text('POST /exact/_search', {
      sort: { n: 'desc' },
      _source: false,
      aggs: { n: { terms: { field: 'n' } } },
    });
    expect(found.match(/(sort":\[|key":)\d+/g).map((each) => each.slice(-2))).toEqual(['93', '92', '92', '93']);
    await server.ok('POST /exact/_update/a%2Fb', '{"doc":{"m":-9223372036854775808}}');
    expect(await text('GET /exact/_source/a%2Fb?_source=n,m,f')).toBe(
      '{"n":9007199254740993,"f":1.50,"m":-9223372036854775808}',
    );
  });

  test('may say "never" with the largest long', async () => {
    await server.ok('PUT /dates', { mappings: { properties: { until: { type: 'date' } } } });
    await server.ok('PUT /dates/_doc/1?refresh', '{"until":9223372036854775807}');
    expect(await text('POST /dates/_search', { query: { range: { until: { gt: 'now' } } }, sort: 'until' })).toContain(
      '"sort":[9223372036854775807]',
    );
  });

  test('is read as of the last refresh if realtime is off', async () => {
    const seen = async () => (await server.send('GET /stale/_doc/1?realtime=false')).json._source?.n;
    await server.ok('PUT /stale', { settings: { refresh_interval: -1 } });
    await server.ok('PUT /stale/_doc/1', { n: 1 });
    expect(await seen()).toBeUndefined();
    await server.ok('PUT /stale/_doc/2?refresh', {});
    await server.ok('PUT /stale/_doc/1', { n: 2 });
    expect(await seen()).toBe(1);
    await server.ok('POST /stale/_refresh');
    expect(await seen()).toBe(2);
  });

  test('that is refused leaves neither a value nor a field behind', async () => {
    await server.ok('PUT /refused/_doc/1', { n: 1 });
    expect(await errorOf('PUT /refused/_doc/2', { fresh: 5, n: 'x' })).toEqual([
      400,
      'mapper_parsing_exception',
      expect.stringContaining('[n]'),
    ]);
    await server.ok('PUT /refused/_doc/3?refresh', { fresh: 'text after all' });
    expect(
      Object.entries((await server.ok('GET /refused/_mapping')).refused.mappings.properties).map(
        ([name, { type }]) => `${name} ${type}`,
      ),
    ).toEqual(['fresh text', 'n long']);
    expect(await server.count('refused')).toBe(2);
  });

  engineTest('is refused for a duplicate key even where it is not indexed', async () => {
    await server.ok('PUT /loose', { mappings: { dynamic: false } });
    expect(await errorOf('PUT /loose/_doc/1', '{"a":{"b":1,"b":2}}')).toEqual([
      400,
      'mapper_parsing_exception',
      expect.stringContaining("Duplicate field 'b'"),
    ]);
  });
});

describe('a bulk request', () => {
  engineTest('in UTF-16 is told so', async () => {
    const [status, , reason] = await errorOf('POST /bulk/_bulk', Buffer.from('\ufeff{"index":{}}\n{}\n', 'utf16le'));
    expect([status, reason]).toEqual([400, expect.stringContaining('UTF-16')]);
  });

  engineTest('fails a malformed document alone, and names its line', async () => {
    const { json } = await server.send('POST /bulk/_bulk?refresh', [
      '{"index":{}}',
      '{"n":1}',
      '{"index":{}}',
      '{"n":}',
      '{"index":{}}',
      '{"n":3}',
    ]);
    expect(json.items.map(({ index }) => index.status)).toEqual([201, 400, 201]);
    expect(json.items[1].index.error.reason).toContain('[line: 4, column: 6]');
    expect(await server.count('bulk')).toBe(2);
  });

  engineTest.each([
    ['a malformed action', '{"index":{"_id":]}}\n{}\n', 'line: 3'],
    ['an unknown action', '{"put":{}}\n{}\n', 'line [3]'],
    ['an action without its document', '{"index":{}}\n', 'line [3]'],
    ['no last newline', '{"index":{}}\n{}', 'line [4]'],
  ])('changes nothing if it has %s, and names the line', async (_, rest, line) => {
    expect(await errorOf('POST /untouched/_bulk', `{"index":{}}\n{"n":1}\n${rest}`)).toEqual([
      400,
      expect.any(String),
      expect.stringContaining(line),
    ]);
    expect((await server.send('HEAD /untouched')).status).toBe(404);
  });
});
