import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { beforeAll, expect, test } from 'vitest';
import { engineTest } from '../support/backends.ts';
import { CLI, request } from '../support/ballast.ts';
import { serve } from '../support/client.ts';
import { commandsIn, httpServer } from '../support/commands.ts';
import { colourModel, modelsFolder, picture, textModel, writeFiles } from '../support/small-models.ts';

const PRODUCTS = 'sku,name,about,price\n007,Ferry,harbour sail,9.5\n008,Kitten,"pet \u001b[2J cat",20\n009,Soup,,3\n';

let cli;
let api;
beforeAll(async () => {
  cli = await commandsIn({ models: modelsFolder({ small: textModel(), colours: colourModel() }) });
  api = await serve({ args: ['--models', cli.models] });
});
const file = (name, content) => join(writeFiles({ [name]: content }, cli.cwd), name);
const on = (index) => ['--index', index, '--url', api.url];
const sources = async (index) =>
  Object.fromEntries(
    (await api.ok(`GET /${index}/_search?size=100`)).hits.hits.map(({ _id, _source }) => [_id, _source]),
  );
const found = async (...args) =>
  JSON.parse(await cli.ok('search', ...args, '--url', api.url, '--json')).hits.hits.map(({ _id }) => _id);
const refusedIn = (index) =>
  readFileSync(join(cli.cwd, `${index}.refused.ndjson`), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

test('a table is searched by meaning after two commands', async () => {
  const printed = await cli.ok(
    'import',
    file('products.txt', PRODUCTS),
    ...on('products'),
    '--id',
    'sku',
    '--embed',
    'name,about',
  );
  expect(printed).toMatch(
    /name +text, with name\.keyword\n +price +double\n +semantic +semantic_text, of about, name by small\n +sku +keyword/,
  );
  expect((await sources('products'))['009']).toEqual({ sku: '009', name: 'Soup', price: 3 });
  expect((await found('products', 'puppy'))[0]).toBe('008');
  expect(await found('products', 'puppy', 'soup', '--mode', 'keyword')).toEqual(['009']);
  expect((await cli.ok('search', 'products', 'dog', '--size', '1', '--url', api.url)).split('\n')).toEqual([
    expect.stringMatching(/^score +id +name +about +price$/),
    expect.stringMatching(/^0\.0164 +008 +Kitten +pet \?\[2J cat +20$/),
    expect.stringMatching(/^1 of 3 in \d+ ms$/),
    '',
  ]);
  expect(await cli.ok('import', 'products.txt', ...on('products'), '--id', 'sku', '--embed', 'about,name')).toContain(
    '3 replaced',
  );
  expect(await cli.fails('import', 'products.txt', ...on('products'), '--embed', 'name')).toContain(
    'does not embed name',
  );
  expect(await cli.fails('import', 'products.txt', ...on('other'), '--embed', 'title')).toContain(
    'no field "title", but sku, name',
  );
  expect(await cli.fails('import', 'absent.csv', ...on('other'))).toContain('no such file');
  expect((await api.send('GET /other')).status).toBe(404);
  expect(existsSync(join(cli.cwd, 'products.refused.ndjson'))).toBe(false);
});

test('refused rows are kept with their reasons, and the others arrive', async () => {
  await api.ok('PUT /strict', { mappings: { properties: { n: { type: 'integer' }, code: { type: 'keyword' } } } });
  const path = file('rows.csv', `id,n,code\na,1,5\nb,many,6\nc\n${'d'.repeat(600)},4,7\ne,5,8\n`);
  expect(await cli.fails('import', path, ...on('strict'), '--id', 'id')).toContain(
    'refused rows: 3, with their reasons in strict.refused.ndjson',
  );
  expect(await sources('strict')).toEqual({ a: { id: 'a', n: 1, code: '5' }, e: { id: 'e', n: 5, code: '8' } });
  expect(refusedIn('strict').sort((a, b) => a.row - b.row)).toMatchObject([
    { row: 3, reason: expect.stringContaining('failed to parse field [n]'), document: { n: 'many' } },
    { row: 4, document: ['c'] },
    { row: 5, reason: expect.stringContaining('512 bytes') },
  ]);
});

test('Parquet comes in gzip through the standard input', async () => {
  const columnData = [
    { name: 'id', data: [1n, 9007199254740993n], type: 'INT64' },
    { name: 'at', data: [new Date('2024-03-01T10:00:00Z'), null], type: 'TIMESTAMP' },
    { name: 'price', data: [2, 3], type: 'DOUBLE' },
    { name: 'name', data: ['Käse', 'Tea'], type: 'STRING' },
  ];
  const input = gzipSync(Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: 1 })));
  const printed = execFileSync(process.execPath, [CLI, 'import', '-', ...on('columns'), '--id', 'id'], {
    input,
    stdio: 'pipe',
    encoding: 'utf8',
  });
  expect(printed).toMatch(/at +date\n +id +long\n.*\n +price +double/);
  expect(await sources('columns')).toMatchObject({
    1: { at: '2024-03-01T10:00:00.000Z', name: 'Käse' },
    '9007199254740993': { price: 3 },
  });
});

test('a busy server, a lost answer and a size limit lose and double nothing', async () => {
  let bulks = 0;
  const url = await httpServer(async ({ method, url: path }, body, response) => {
    const turn = path.endsWith('_bulk') ? ++bulks : 0;
    if (turn === 1 || body.length > 20_000) return response.writeHead(turn === 1 ? 429 : 413).end('{}');
    const lines = body.toString().split('\n');
    const reply = await request(
      api.url,
      method,
      path,
      turn === 8 ? `${lines.slice(2).join('\n')}` : body.length > 0 ? body : undefined,
    );
    if (turn === 6) return response.destroy();
    if (turn === 8) reply.json.items.unshift({ index: { status: 429, error: { reason: 'busy' } } });
    response.writeHead(reply.status).end(JSON.stringify(reply.json));
  });
  await cli.ok(
    'import',
    file('many.csv', `n\n${Array.from({ length: 2000 }, (_, n) => n).join('\n')}`),
    '--index',
    'many',
    '--url',
    url,
  );
  const { aggregations } = await api.ok('POST /many/_search', { size: 0, aggs: { n: { stats: { field: 'n' } } } });
  expect([bulks > 8, aggregations.n.count, aggregations.n.sum]).toEqual([true, 2000, 1_999_000]);
});

test('a folder of images is searched by an image in each metric, and by text', async () => {
  const folder = writeFiles({
    'warm/red_rose.png': await picture([220, 10, 10]),
    'no-ending': await picture([10, 220, 10], 'jpeg'),
    'sky.webp': await picture([10, 10, 220], 'webp'),
    'torn.png': (await picture([1, 2, 3])).subarray(0, 40),
    'notes.txt': 'no image',
  });
  expect(await cli.fails('import', folder, ...on('pictures'))).toMatch(/refused rows: 1,/);
  expect(refusedIn('pictures')).toMatchObject([
    { row: 'torn.png', reason: expect.stringContaining('cannot be decoded') },
  ]);
  const example = file('example.jpg', await picture([200, 90, 0], 'jpeg'));
  for (const metric of ['cosine', 'l1', 'l2', 'dot'])
    expect(await found('pictures', '--image', example, '--metric', metric)).toEqual([
      'warm/red_rose.png',
      'no-ending',
      'sky.webp',
    ]);
  expect((await found('pictures', 'blue'))[0]).toBe('sky.webp');
  expect(await found('pictures', 'rose', '--mode', 'keyword')).toEqual(['warm/red_rose.png']);
});

engineTest('without --url it uses the data folder, or the server that has it', async () => {
  const own = await commandsIn();
  writeFiles({ 'products.csv': PRODUCTS }, own.cwd);
  expect(await own.fails('search', 'products', 'soup')).toContain('no data folder');
  await own.ok('import', 'products.csv', '--index', 'products');
  expect(await own.ok('search', 'products', 'soup')).toContain('Soup');

  const server = await serve({ data: join(own.cwd, 'data') });
  await own.ok('import', 'products.csv', '--index', 'products');
  expect(await server.count('products')).toBe(6);
  const elsewhere = await commandsIn({ env: { BALLAST_PORT: new URL(server.url).port } });
  expect(await elsewhere.ok('search', 'products')).toContain('6 of 6');
  await server.kill('SIGKILL');
  expect(await own.ok('search', 'products')).toContain('6 of 6');
});
