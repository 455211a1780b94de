import { beforeAll, expect, test } from 'vitest';
import { engineTest } from '../support/backends.ts';
import { bulkOf, serve } from '../support/client.ts';

let server;

beforeAll(async () => {
  server = await serve({});
  const properties = {
    title: { type: 'text', similarity: 'boolean', doc_values: false, fields: { suggest: { type: 'completion' } } },
    n: { type: 'long', boost: 2 },
    rank: { type: 'alias', path: 'n' },
  };
  await server.ok('PUT /books', { mappings: { _field_names: { enabled: true }, properties } });
  await server.ok(
    'POST /books/_bulk?refresh',
    bulkOf(3, (n) => ({ n, title: `red ${'fox '.repeat(n)}` })),
  );
});

const wrapped = (query) => ({ wrapper: { query: btoa(JSON.stringify(query)) } });

test.each([
  [wrapped({ term: { n: 1 } }), { 1: 1 }],
  [{ bool: { mustNot: wrapped(wrapped({ ids: { values: [0, 1] } })) } }, { 2: 0 }],
  [{ function_score: { field_value_factor: { field: 'rank', missing: 9 } } }, { 0: 0, 1: 1, 2: 2 }],
  [{ match: { title: { query: 'red fox', boost: 3 } } }, { 0: 3, 1: 6, 2: 6 }],
  [{ match_phrase: { title: 'red fox' } }, { 1: 1, 2: 1 }],
  [{ multi_match: { query: 'fox', fields: ['title*'] } }, { 1: 1, 2: 1 }],
])('%j scores as in OpenSearch', async (query, scores) => {
  const { hits } = await server.ok('POST /books/_search', { query });
  expect(Object.fromEntries(hits.hits.map(({ _id, _score }) => [_id, _score]))).toEqual(scores);
});

engineTest.each([
  [{ query: { span_term: { title: 'fox' } } }, 'the query [span_term] is not supported by Ballast'],
  [{ query: { spam_term: { title: 'fox' } } }, 'unknown query [spam_term]'],
  [{ query: { wrapper: { query: '{}' } } }, '[wrapper] query must be Base64'],
  [{ search_pipeline: 'mine' }, '[search_pipeline] is not supported by Ballast'],
  [{ ext: { rerank: {} } }, '[ext] is not supported by Ballast'],
])('%j is refused', async (body, reason) => {
  expect((await server.send('POST /books/_search', body)).json).toMatchObject({ status: 400, error: { reason } });
});

test('options that mean nothing for a type are dropped from its mapping', async () => {
  const { properties } = (await server.ok('GET /books/_mapping')).books.mappings;
  expect(properties.n).toEqual({ type: 'long' });
  const vector = { type: 'vector', index: false };
  expect((await server.send('PUT /books/_mapping', { properties: { vector } })).text).toContain('parameter [index]');
});

test('searches may spell out their defaults', async () => {
  const route = 'POST /books/_search?rest_total_hits_as_int&phase_took=false&search_pipeline=_none';
  const body = { track_total_hits: 2 ** 31 - 1, ext: {}, verbose_pipeline: false };
  expect((await server.ok(route, body)).hits.total).toBe(3);
  const header = { indices: ['books', 'absent'], ignoreUnavailable: true, searchType: 'query_then_fetch' };
  expect((await server.ok('POST /_msearch', [header, {}])).responses[0].hits.total.value).toBe(3);
});

engineTest('reads and writes may spell what is not set as Java clients do', async () => {
  const unset = { routing: null, stored_fields: null, _source: null, version: -3, version_type: 'internal' };
  const { docs } = await server.ok('POST /_mget', { docs: [{ _index: 'books', _id: '1', ...unset }] });
  expect(docs[0]._source.n).toBe(1);
  expect((await server.send('PUT /notes/_create/1?version=-4', {})).status).toBe(201);
  expect((await server.send('PUT /notes/_create/1?version=-4', {})).status).toBe(409);
  expect((await server.send('PUT /notes/_doc/1?version=-4', {})).status).toBe(400);
  expect((await server.ok('PUT /notes/_doc/1?version=-3&if_seq_no=-2&if_primary_term=0', {}))._version).toBe(2);
  await server.ok('POST /notes/_bulk', [{ create: { _id: '2', version: -4 } }, {}]);
  const update = { doc: {}, upsert: {}, if_seq_no: -2, if_primary_term: 0 };
  expect((await server.ok('POST /notes/_update/3', update)).result).toBe('created');
});

test('Estonian words are stemmed', async () => {
  const text = 'raamatutele jooksemegi teadlaste õnnelikkude mõttele näeksime sõin ppe';
  const filter = [{ type: 'snowball', language: 'Estonian' }];
  const { tokens } = await server.ok('POST /_analyze', { tokenizer: 'whitespace', filter, text });
  expect(tokens.map(({ token }) => token).join(' ')).toBe('raama jookse teadlase õnneliku mõtt nägi söö ppe');
});
