import { beforeAll, expect, test } from 'vitest';
import { bulkOf, serve } from '../support/client.ts';

let server;

beforeAll(async () => {
  server = await serve({});
  const properties = { tags: { type: 'keyword' }, price: { type: 'double' }, sold: { type: 'date' } };
  await server.ok('PUT /shop', { mappings: { properties } });
  const item = (n) => ({ price: n + 0.5, tags: ['all', `t${n % 2}`], sold: `202${n}-06-01` });
  await server.ok('POST /shop/_bulk?refresh', bulkOf(4, item));
});

const hitsOf = async (body) => (await server.ok('POST /shop/_search', body)).hits.hits;

test('scripts filter, score and add fields', async () => {
  const query = { script: { script: { source: "doc['sold'].value.year > params.year", params: { year: 2021 } } } };
  const hits = await hitsOf({
    query: { script_score: { query, script: { source: "doc['price'].value * 2 + _score" } } },
    script_fields: { label: { script: "doc['tags'][-1] + ' at ' + params._source.price" } },
  });
  expect(hits).toEqual([
    { _index: 'shop', _id: '3', _score: 8, fields: { label: ['t1 at 3.5'] } },
    { _index: 'shop', _id: '2', _score: 6, fields: { label: ['t0 at 2.5'] } },
  ]);
  const terms_set = { tags: { terms: ['all', 't1'], minimum_should_match_script: { source: 'params.num_terms' } } };
  const function_score = {
    query: { terms_set },
    script_score: { script: '10 - doc.price.value' },
    boost_mode: 'replace',
  };
  expect(await hitsOf({ query: { function_score } })).toMatchObject([
    { _id: '1', _score: 8.5 },
    { _id: '3', _score: 6.5 },
  ]);
});

test('a stored script updates, upserts and deletes', async () => {
  const script = { lang: 'painless', source: 'ctx._source.n += params.by; if (ctx._source.n < 0) ctx.op = params.op' };
  await server.ok('PUT /_scripts/count/update', { script });
  expect(await server.ok('GET /_scripts/count')).toEqual({ _id: 'count', found: true, script });
  const update = (params) =>
    server.send('POST /counters/_update/1?_source', {
      script: { id: 'count', params },
      upsert: { n: 1 },
      scripted_upsert: true,
    });
  expect((await update({ by: 2 })).json).toMatchObject({ result: 'created', get: { _source: { n: 3 } } });
  expect((await update({ by: -9, op: 'none' })).json).toMatchObject({ result: 'noop', _version: 1 });
  expect((await update({})).json.error.caused_by.caused_by.type).toBe('null_pointer_exception');
  expect((await update({ by: 4 })).json).toMatchObject({ result: 'updated', _version: 2, get: { _source: { n: 7 } } });
  expect((await update({ by: -9, op: 'delete' })).json.result).toBe('deleted');
  await server.ok('DELETE /_scripts/count');
  expect((await server.send('GET /_scripts/count')).status).toBe(404);
});

test('a script can be tried out', async () => {
  const execute = async (body) => (await server.send('POST /_scripts/painless/_execute', body)).json;
  expect(await execute({ script: { source: 'params.a / 2', params: { a: 5 } } })).toEqual({ result: '2' });
  const context_setup = { index: 'shop', document: { price: [4, 1.5] } };
  expect(await execute({ script: { source: 'doc.price.value' }, context: 'score', context_setup })).toEqual({
    result: 1.5,
  });
  expect((await execute({ script: { source: 'x' } })).error).toMatchObject({
    type: 'script_exception',
    reason: 'compile error',
  });
});
