import { expect, test } from 'vitest';
import { decode, readDataFile } from './read-file.ts';

const read = (name, content) => readDataFile(name, decode(Buffer.from(content)));
const sources = (name, content) => read(name, content).documents.map(({ source }) => JSON.parse(source));
const CSV = 'name,code,price\n"Tea, green",007,2\nCafé,12,2.5\n';
const ROWS = [
  { name: 'Tea, green', code: '007', price: 2 },
  { name: 'Café', code: '12', price: 2.5 },
];

test.each([
  ['a.csv', CSV],
  ['a.csv', `\uFEFF${CSV.replaceAll('\n', '\r\n')},,\r\n`],
  ['a.csv', 'name;code;price\nTea, green;007;2\nCafé;12;2.5'],
  ['a.txt', Buffer.from('\uFEFFname\tcode\tprice\nTea, green\t007\t2\nCafé\t12\t2.5', 'utf16le')],
  ['a.csv', 'sep=;\nname; code; price;\r\nTea, green;007; 2;\nCafé;12; 2.5;'],
  ['a.json', JSON.stringify(ROWS, null, 2)],
  ['a.ndjson', ROWS.map((row) => `${JSON.stringify(row)}\r\n\r\n`).join('')],
])('%s, in its form %#, gives the same documents', (name, content) => {
  expect(sources(name, content)).toEqual(ROWS);
  expect(read(name, content).properties).toEqual({ price: { type: 'double' } });
});

test('ids and long numbers keep their digits', () => {
  expect(read('a.csv', '_id,card\n1.0,9007199254740993').documents).toEqual([
    { id: '1.0', source: '{"card":"9007199254740993"}' },
  ]);
});

test.each([
  ['a.csv', '', 'no documents'],
  ['a.csv', 'a,a\n1,2', 'a name of its own'],
  ['a.csv', 'a,b\n1,2\n"3,4', 'Row 3'],
  ['a.csv', Buffer.from('a\nCafé', 'latin1'), 'not in UTF-8'],
  ['a.ndjson', '{}\n\n{"a":', 'Line 3'],
  ['a.json', '[{}, 1]', 'Document 2'],
])('%s with %j is refused', (name, content, reason) => {
  expect(() => read(name, content)).toThrow(reason);
});
