import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { Random } from '../../test/support/random.ts';
import { curlOf, parseRequests, requestsAt, wireOf } from './requests.ts';

const wires = (text) => parseRequests(text).map(wireOf);

test.each([
  ['get _cat/indices?v  # all', 'GET', '/_cat/indices?v', undefined],
  ['GET a/_search\r\n{ /* none */ "size": 0 } // so\r\n', 'POST', '/a/_search', '{"size":0}'],
  ['PUT a/_doc/1\n{"url": "http://x/#y"}', 'PUT', '/a/_doc/1', '{"url":"http://x/#y"}'],
  ['PUT a/_doc/1\n{"t": """a "b"\nGET c\\"""}', 'PUT', '/a/_doc/1', '{"t":"a \\"b\\"\\nGET c\\\\"}'],
  ['POST _bulk\n{"delete":\n{"_id": 9007199254740993}}', 'POST', '/_bulk', '{"delete":{"_id":9007199254740993}}\n'],
  ['PUT a\n{"n": 1 2}', 'PUT', '/a', '{"n":1 2}'],
  ['PUT <a-{now/d}>', 'PUT', '/%3Ca-%7Bnow%2Fd%7D%3E', undefined],
  ['GET //other.example/_search?q=é b', 'GET', '/other.example/_search?q=%C3%A9%20b', undefined],
  ['GET a/_doc/1\n{}', 'GET', '/a/_doc/1?source_content_type=application/json&source=%7B%7D', undefined],
])('%j is sent as %s %s', (text, method, path, body) => {
  expect(wires(text)).toEqual([{ method, path, body }]);
});

test('a mistyped method is not taken for a part of the request before it', () => {
  expect(parseRequests('DELETE a\nGETT b')[0].problem).toContain('outside any braces');
});

test('the cursor picks one request, and a selection all that it touches', () => {
  const text = 'GET a\n\nGET b\n{}\n\nGET c';
  const picked = (from, to = from) => requestsAt(parseRequests(text), from, to).map(({ path }) => path);
  expect([picked(0), picked(6), picked(14), picked(2, 9), picked(text.length)]).toEqual([
    ['a'],
    ['a'],
    ['b'],
    ['a', 'b'],
    ['c'],
  ]);
});

test('any body arrives as it was meant, however it is laid out, and through a shell too', () => {
  const parts = ['"', "'", '\\', '#', '//', '/*', '*/', '{', ']', '\n', 'GET x', '$(true)', '`', ' ', 'é'];
  for (let seed = 0; seed < 40; seed++) {
    const random = new Random('requests', seed);
    const text = () => Array.from({ length: random.int(0, 6) }, () => parts[random.int(0, parts.length - 1)]).join('');
    const value = { [text()]: [text(), random.fraction(), { [text()]: null }] };
    const [wire] = wires(`PUT a\n${JSON.stringify(value, null, random.int(0, 2)).replaceAll('\n', ' # "{\n')}`);
    expect(JSON.parse(wire.body)).toEqual(value);
    const lastArgument = `curl() { for last; do :; done; printf %s "$last"; }; ${curlOf(wire, 'http://host')}`;
    expect(execFileSync('sh', ['-c', lastArgument], { encoding: 'utf8' })).toBe(wire.body);
  }
});
