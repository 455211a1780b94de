import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../../test/support/ballast.ts';
import { valuesOf } from './json/values.ts';
import { openFile } from './open-file.ts';

async function read(content, options = {}) {
  const folder = tempFolder();
  writeFileSync(join(folder, 'data'), content);
  const set = await openFile(join(folder, 'data'), folder, { types: new Map(), ...options });
  const rows = [];
  for await (const row of set.rows()) rows.push(row);
  expect(rows).toHaveLength(set.total);
  const types = Object.fromEntries([...set.fields].map(([name, { type }]) => [name, type]));
  return { types, rows, notes: set.notes, docs: rows.map(({ source, refusal }) => refusal ?? JSON.parse(source)) };
}

const HEADER = ['zip', 'name', 'price', 'added', 'fresh', 'count'];
const DOCS = [
  { zip: '00501', name: 'Crème brûlée, “small”', price: 1234.5, added: '2024-03-01', fresh: true, count: 3 },
  { zip: '10115', name: 'Käse; 5 € a "piece"\nor more', price: 0.75, added: '2023-12-25', fresh: false },
  { zip: '02134', name: 'Tea', price: 12, added: '2024-01-09', fresh: true, count: -1200 },
];
const TYPES = { zip: 'keyword', name: 'text', price: 'double', added: 'date', fresh: 'boolean', count: 'long' };

function table({ delimiter = ',', end = '\n', spell = {} } = {}) {
  const quoted = (cell) => (cell.includes(delimiter) || /["\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const rows = [HEADER, ...DOCS.map((doc) => HEADER.map((name) => (spell[name] ?? String)(doc[name] ?? '')))];
  return rows
    .map((cells) => `${cells.map(quoted).join(delimiter)}\n`)
    .join('')
    .replaceAll('\n', end);
}
const day =
  (locale, options = {}) =>
  (iso) =>
    new Date(iso).toLocaleDateString(locale, { timeZone: 'UTC', ...options });
const number = (locale) => (value) => value.toLocaleString(locale);

describe('a table as people save it is the same as a clean one', () => {
  test.each(
    Object.entries({
      clean: table(),
      'a byte-order mark and CRLF': `\ufeff${table({ end: '\r\n' })}`,
      'CR alone, and no last line end': table({ end: '\r' }).trimEnd(),
      'UTF-16 with tabs': iconv.encode(table({ delimiter: '\t' }), 'utf16le', { addBOM: true }),
      'UTF-16 without a mark': iconv.encode(table(), 'utf16be'),
      'a code page': iconv.encode(table(), 'windows-1252'),
      gzip: gzipSync(table({ delimiter: '|' })),
      German: table({
        delimiter: ';',
        spell: {
          price: number('de'),
          count: number('de'),
          added: day('de'),
          fresh: (value) => `${value}`.toUpperCase(),
        },
      }),
      French: table({ delimiter: ';', spell: { price: number('fr'), added: day('fr', { dateStyle: 'long' }) } }),
      American: table({ spell: { price: number('en'), added: day('en-US'), count: (value) => `${value || 'N/A'}` } }),
      British: table({ spell: { added: day('en-GB') } }),
      'names of months': table({ spell: { added: day('en-US', { dateStyle: 'full' }) } }),
      'a title': `Stock, as of March\nPrinted by the shop\n\n${table()}`,
      'a padded title and empty rows': `Stock;;;;;\n;;;;;\n${table({ delimiter: ';' })};;;;;\n\n`,
      'a named delimiter': `sep=;\n${table({ delimiter: ';' })}`,
      'a delimiter after each row, and a repeated header': `${table().replace(/(count|3|false,|00)\n/g, '$1,\n')}${HEADER.join()},\n`,
      'spaces before cells': table({ delimiter: '|' }).replaceAll('|', '| '),
      'digits of full width': table({
        spell: { price: (value) => `${value}`.replace(/\d/g, (digit) => '０１２３４５６７８９'[digit]) },
      }),
      'a row of totals': `${table()}Total,,1247.25,,,\n`,
      'JSON with other dates': JSON.stringify(DOCS.map((doc) => ({ ...doc, added: day('en-GB')(doc.added) }))),
      JSON: JSON.stringify(DOCS, undefined, 2),
      'JSON with a wrapper': `\ufeff${JSON.stringify({ total: 3, data: DOCS, next: [{ page: 2 }] })}`,
      'JSON objects in a row': DOCS.map((doc) => JSON.stringify(doc, undefined, 1)).join('\n'),
      NDJSON: `${DOCS.map((doc) => JSON.stringify(doc)).join('\r\n\r\n')}\r\n`,
    }),
  )('%s', async (name, content) => {
    expect(await read(content)).toMatchObject({
      docs: DOCS,
      types: { ...TYPES, ...(name.includes('JSON') && { zip: 'text' }) },
    });
  });
});

test.each([
  ['day,n\n03/04/2024,1\n05/06/2024,2\n', '--dates dmy or --dates mdy', { dates: 'mdy' }, { day: '2024-03-04', n: 1 }],
  ['a;n\nx;1.234\ny;2.500\n', '--decimal point or --decimal comma', { decimal: 'comma' }, { a: 'x', n: 1234 }],
  [
    iconv.encode('город,n\nМосква,1\n', 'windows-1251'),
    '--encoding',
    { encoding: 'windows-1251' },
    { город: 'Москва', n: 1 },
  ],
  [
    iconv.encode('a,n\nBiałystok,1\n', 'windows-1250'),
    'windows-1250 ("Białystok")',
    { encoding: 'cp1250' },
    { a: 'Białystok', n: 1 },
  ],
  [iconv.encode('a,n\nDvořák,1\n', 'windows-1250'), '--encoding', { encoding: 'cp1250' }, { a: 'Dvořák', n: 1 }],
  [iconv.encode('a,n\ncafé,1\n', 'macintosh'), '--encoding', { encoding: 'macintosh' }, { a: 'café', n: 1 }],
  [iconv.encode('a,n\ncafé,1\n', 'cp850'), '--encoding', { encoding: 'cp850' }, { a: 'café', n: 1 }],
  ['tea,3\nsoup,4\n', '--columns', { columns: ['a', 'n'] }, { a: 'tea', n: 3 }],
  [
    'a,b\n1,x,3\n2,y,4\n3,z,5\n',
    '--columns and --skip 1',
    { columns: ['n', 'a', 'b'], skip: 1 },
    { n: 1, a: 'x', b: 3 },
  ],
])('what is ambiguous is named, and a flag settles it: %#', async (content, hint, options, first) => {
  await expect(read(content)).rejects.toThrow(hint);
  expect((await read(content, options)).docs[0]).toEqual(first);
});

test.each([
  ['', 'empty'],
  ['```json\n[{"a":1}]\n```\n', 'Markdown'],
  ['// exported\n[{"a":1}]\n', 'comments'],
  ['PK\x03\x04rest', 'save it as CSV'],
  [Buffer.from([1, 0, 0, 2, 0, 0, 0, 0]), 'no text'],
  [gzipSync(table()).subarray(0, 40), 'gzip is damaged'],
  ['a,b\n1,"open\n2,3\n', 'never closed'],
  ['[{"a":1},{"a":', 'cut off'],
  ['[{"a":1}] [{"a":2}]', 'after the end'],
  ['{"index":{}}\n{"a":1}\n', '_bulk'],
  ['PAR1\x15\x00 and no more', 'Parquet'],
  [Buffer.concat([Buffer.from('a\nKäse\n'), Buffer.from('Käse\n', 'latin1')]), 'not all UTF-8'],
])('what cannot be read is refused before any row: %#', (content, reason) =>
  expect(read(content)).rejects.toThrow(reason),
);

test('no cell loses anything to its type', async () => {
  const columns = {
    big: ['9007199254740993', '1'],
    bigger: ['12345678901234567890', '1'],
    phone: ['+4930123', '555'],
    spaced: ['555 123 456', '1'],
    address: ['192.168.100.200', '1.000'],
    version: ['1.2.24', '2.1.10'],
    impossible: ['2024-02-30', '2024-02-01'],
    time: ['3/25/2024 12:05 AM', '2024-03-25 17:00:01.5+01:00'],
    none: ['NA', '-'],
  };
  const { types, rows } = await read(
    [Object.keys(columns), ...[0, 1].map((i) => Object.values(columns).map((cells) => cells[i]))].join('\n'),
  );
  expect(Object.values(types)).toEqual(['long', 'keyword', 'keyword', 'text', 'text', 'text', 'text', 'date', 'text']);
  expect(rows[0].source).toContain('"big":9007199254740993,');
  expect(rows.map(({ source }) => JSON.parse(source).time)).toEqual([
    '2024-03-25T00:05:00',
    '2024-03-25T17:00:01.5+01:00',
  ]);
});

test('one stray cell makes a column text, and is named', async () => {
  const { types, notes } = await read(`a,n\n${'x,1\n'.repeat(100_000)}y,many\n`);
  expect([types.n, notes]).toEqual(['text', [expect.stringContaining('line 100002 has "many"')]]);
});

test('rows that do not fit are refused with their lines, and names are made usable', async () => {
  const { rows, types } = await read(
    'id,a,a,No.,,_index\n1,"x\ny",b,c,d,e\n2,x\n,x,b,c,d,e\n4,x,b,c,d,e,f\n5,x,b,c,d,e\n',
    { id: 'id' },
  );
  expect(Object.keys(types)).toEqual(['id', 'a', 'a_2', 'No', 'column_5', 'column_index']);
  expect(rows.map(({ row, id, refusal }) => [row, refusal ?? id])).toEqual([
    [2, '1'],
    [4, 'it has 2 cells, and the header has 6'],
    [5, 'it has no id in "id"'],
    [6, 'it has 7 cells, and the header has 6'],
    [7, '5'],
  ]);
  expect((await read('a\tb\n"5 inch\tx\n')).docs).toEqual([{ a: '"5 inch', b: 'x' }]);
  expect((await read('text\nhello, you\nthere\nagain\n')).docs).toHaveLength(3);
});

test('an id is named in any case and is whole, and a fraction is not cut', async () => {
  expect((await read('ID,a\n7.0,x\n', { id: 'id' })).rows[0].id).toBe('7');
  await expect(read('n,a\n7.5,x\n', { types: new Map([['n', 'long']]) })).rejects.toThrow('would cut');
  expect((await read('price,a\n$5,x\n')).notes).toEqual([expect.stringContaining('currency')]);
});

test('JSON keeps its values, and a bad line fails alone', async () => {
  const { rows, types } = await read(
    '{"_id":{"$oid":"ab"},"n":1,"o":{"p":[1.0]}}\n{"n":\n[1]\n{"n":9007199254740993.5,"o":{"p":"x"}}\n',
  );
  expect(types).toEqual({ n: 'double', 'o.p': 'text' });
  expect(rows).toMatchObject([
    { id: 'ab', source: '{"n":1,"o":{"p":[1.0]}}' },
    { row: 2, raw: '{"n":' },
    { refusal: 'it is no object' },
    { row: 4 },
  ]);
});

test('a list is split the same wherever its chunks end', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.jsonValue()),
      fc.integer({ min: 1, max: 30 }),
      fc.nat(2),
      async (values, size, indent) => {
        const text = JSON.stringify(values, undefined, indent);
        async function* chunks() {
          for (let at = 0; at < text.length; at += size) yield text.slice(at, at + size);
        }
        const found = [];
        for await (const piece of valuesOf(chunks, 1)) found.push(JSON.parse(piece.text));
        expect(found).toEqual(JSON.parse(text));
      },
    ),
    { seed: 1 },
  ));
