import { beforeAll, expect, test } from 'vitest';
import { engineTest } from '../support/backends.ts';
import { bulkOf, serve } from '../support/client.ts';

const idsOf = ({ hits }) => hits.hits.map(({ _id }) => _id);
const BY_TAGS = '{"sort":"n","size":{{size}}{{^size}}10{{/size}},"query":{"terms":{"n":{{#toJson}}ns{{/toJson}}}}}';
let server;

beforeAll(async () => {
  server = await serve({});
  await server.ok(
    'POST /things/_bulk?refresh',
    bulkOf(5, (n) => ({ n, name: n === 2 ? 'say "hi"' : 'other' })),
  );
  await server.ok('PUT /_scripts/by-numbers', { script: { lang: 'mustache', source: BY_TAGS } });
});

engineTest('a template is rendered with its numbers as they were spelt', async () => {
  const body = String.raw`{"source":"{\"a\":\"{{a}} {{b}}\",\"c\":{{#toJson}}c{{/toJson}}}","params":{"a":1.0,"b":9007199254740993,"c":{"2":2.0,"1":1}}}`;
  const { text } = await server.send('POST /_render/template', body);
  expect(text).toBe('{"template_output":{"a":"1.0 9007199254740993","c":{"2":2.0,"1":1}}}');
});

test('a parameter stays text', async () => {
  const source = { query: { term: { 'name.keyword': '{{name}}' } } };
  expect(idsOf(await server.ok('POST /things/_search/template', { source, params: { name: 'say "hi"' } }))).toEqual([
    '2',
  ]);
});

test('a stored template is rendered, searched and scrolled', async () => {
  const params = { ns: [1, 3, 4], size: 2 };
  const { template_output: output } = await server.ok('POST /_render/template/by-numbers', { params });
  expect(output).toEqual({ sort: 'n', size: 2, query: { terms: { n: [1, 3, 4] } } });
  const first = await server.ok('POST /things/_search/template?scroll=1m', { id: 'by-numbers', params });
  expect(idsOf(first)).toEqual(['1', '3']);
  expect(idsOf(await server.ok('POST /_search/scroll', { scroll_id: first._scroll_id }))).toEqual(['4']);
});

test('explain is asked for beside the template', async () => {
  const { hits } = await server.ok('POST /things/_search/template', { source: { size: 1 }, explain: true });
  expect(hits.hits[0]._explanation.value).toBe(1);
});

test('each template of an msearch fails alone', async () => {
  const { responses } = await server.ok('POST /things/_msearch/template', [
    ...[{}, { id: 'by-numbers', params: { ns: [0] } }],
    ...[{}, { id: 'absent' }],
    ...[{}, { source: '{{#open}}' }],
    ...[{ index: 'absent' }, { source: {} }],
  ]);
  expect(idsOf(responses[0])).toEqual(['0']);
  expect(responses.map(({ status, error }) => [status, error?.type])).toEqual([
    [200, undefined],
    [404, 'resource_not_found_exception'],
    [400, 'script_exception'],
    [404, 'index_not_found_exception'],
  ]);
});

engineTest('what is not JSON is not rendered', async () => {
  expect((await server.send('POST /_render/template', { source: '{"a":{{a}}}' })).status).toBe(400);
});
