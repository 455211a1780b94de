import fc from 'fast-check';
import { expect, test } from 'vitest';
import { JsonIndenter } from './pretty.ts';

test('the layout is that of OpenSearch, and numbers and strings keep their spelling', () => {
  const json = String.raw`{"a":[ 9007199254740993,1.0],"b":{},"c":[],"d\"":"{, :\\"}`;
  expect(String(new JsonIndenter().indent(Buffer.from(json)))).toBe(String.raw`{
  "a" : [
    9007199254740993,
    1.0
  ],
  "b" : { },
  "c" : [ ],
  "d\"" : "{, :\\"
}
`);
});

test('any JSON, cut anywhere, has the lines and value that JSON.stringify gives it', () => {
  const indents = (text) => text.split('\n').map((line) => line.search(/\S/));
  const property = fc.property(
    fc.jsonValue({ stringUnit: 'binary-ascii' }),
    fc.integer({ min: 1, max: 9 }),
    (value, step) => {
      const bytes = Buffer.from(JSON.stringify([value, 'é']));
      const indenter = new JsonIndenter();
      const parts = [];
      for (let at = 0; at < bytes.length; at += step) parts.push(indenter.indent(bytes.subarray(at, at + step)));
      const text = String(Buffer.concat(parts));
      expect(JSON.stringify(JSON.parse(text))).toBe(String(bytes));
      expect(indents(text.trim())).toEqual(indents(JSON.stringify([value, 'é'], null, 2)));
    },
  );
  fc.assert(property, { seed: 1 });
});
