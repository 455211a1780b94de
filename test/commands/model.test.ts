import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { create } from 'tar';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/ballast.ts';
import { serve } from '../support/client.ts';
import { commandsIn, httpServer } from '../support/commands.ts';
import {
  bytesOf,
  colourModel,
  cosine,
  DIMENSIONS,
  plainEmbedding,
  textModel,
  writeFiles,
} from '../support/small-models.ts';

const list = async (cli) => JSON.parse(await cli.ok('model', 'list', '--json'));

/** As the real one, it sends networks from another host. `spoil` may answer in that host's place. */
async function hubOf(models, spoil = undefined) {
  const tokens = { hub: new Set(), storage: new Set() };
  const fileAt = (url) => {
    const [, id, name] = /^\/(.+)\/resolve\/main\/(.+)$/.exec(url);
    return models[id]?.[name] && bytesOf(models[id][name]);
  };
  const storage = await httpServer(({ url, headers }, _, response) => {
    tokens.storage.add(headers.authorization);
    return spoil ? spoil(response, fileAt(url)) : response.end(fileAt(url));
  });
  const url = await httpServer(({ url, headers }, _, response) => {
    const file = fileAt(url);
    tokens.hub.add(headers.authorization);
    if (!file || !url.endsWith('.onnx')) return response.writeHead(file ? 200 : 404).end(file);
    response
      .writeHead(302, {
        location: storage + url,
        'x-linked-etag': `"${createHash('sha256').update(file).digest('hex')}"`,
      })
      .end();
  });
  return { url, tokens };
}

test('models come from folders and archives, and a running server sees them come and go', async () => {
  const cli = await commandsIn();
  const server = await serve({ args: ['--models', cli.models] });
  const infer = (id) => server.send(`POST /_ml/trained_models/${id}/_infer`, { docs: [{ text_field: 'dog' }] });
  expect((await infer('plain')).json.error.reason).toContain('ballast model add');

  const files = textModel();
  const jar = {
    'net-q.onnx': files['onnx/model.onnx'],
    'net-q-tokenizer.json': bytesOf(files['tokenizer.json']),
    '../outside.json': bytesOf('{}'),
  };
  writeFiles({ 'packed.jar': Buffer.from(zipSync(jar)) }, cli.cwd);
  writeFiles(colourModel(), join(cli.cwd, 'colours'));
  writeFiles({ ...files, 'model.safetensors': 'unused' }, join(cli.cwd, 'plain'));
  await create({ file: join(cli.cwd, 'plain.tgz'), cwd: cli.cwd, gzip: true }, ['plain']);
  for (const args of [
    ['colours'],
    ['plain'],
    ['packed.jar'],
    ['plain.tgz', '--id', 'asking', '--query-prefix', 'query: '],
  ])
    await cli.ok('model', 'add', ...args);
  expect(await list(cli)).toMatchObject([
    { id: 'colours', takes: 'text and images', dimensions: 3, default: false },
    { id: 'plain', takes: 'text', dimensions: DIMENSIONS, default: true },
    { id: 'packed', default: false },
    { id: 'asking', source: 'plain' },
  ]);
  expect(readdirSync(cli.models).sort()).toEqual(['asking', 'colours', 'packed', 'plain']);
  expect(readdirSync(join(cli.models, 'plain')).sort()).toEqual(['ballast-model.json', 'onnx', 'tokenizer.json']);
  for (const [id, text] of [
    ['packed', 'dog'],
    ['asking', 'query: dog'],
  ])
    expect(cosine((await infer(id)).json.inference_results[0].predicted_value, plainEmbedding(text))).toBeCloseTo(1, 6);

  await cli.ok('model', 'remove', 'plain');
  expect((await infer('plain')).status).toBe(404);
  expect(await cli.ok('model', 'list')).toMatch(/^packed .* yes$/m);
  expect(await cli.fails('model', 'add', 'packed.jar')).toContain('installed already');
  expect(await cli.fails('model', 'remove', '..')).toContain('has no model');
});

test('what does not run is not installed', async () => {
  const cli = await commandsIn();
  const refusal = (files, ...more) => cli.fails('model', 'add', writeFiles(files), ...more);
  expect(await refusal({ 'model.safetensors': 'x' })).toContain('Only models in ONNX form');
  expect(await refusal(textModel('a', { 'onnx/model.onnx': 'no network' }))).toContain('cannot be run');
  expect(await refusal({ 'model.onnx': textModel()['onnx/model.onnx'] })).toContain('tokenizer.json');
  expect(await refusal(textModel('a', { 'modules.json': [{ type: 'models.Dense' }] }))).toContain(
    'layers after its pooling',
  );
  expect(await refusal(textModel(), '--id', '../up')).toContain('choose one with --id');
  expect(await cli.fails('model', 'add', 'nothing')).toContain('no file or folder');
  expect(readdirSync(cli.models)).toEqual([]);
});

test('models come from a hub, which alone gets the token', async () => {
  const hub = await hubOf({ 'makers/Small': textModel(), 'makers/colours': colourModel() });
  const cli = await commandsIn({ env: { HF_ENDPOINT: hub.url, HF_TOKEN: 'secret' } });
  await cli.ok('model', 'add', 'makers/Small');
  await cli.ok('model', 'add', 'makers/colours');
  expect(await list(cli)).toMatchObject([{ id: 'Small', source: 'makers/Small' }, { takes: 'text and images' }]);
  expect(hub.tokens).toEqual({ hub: new Set(['Bearer secret']), storage: new Set([undefined]) });
  await (
    await serve({ args: ['--models', cli.models] })
  ).ok('POST /_ml/trained_models/makers__small/_infer', { docs: [{ text_field: 'a' }] });
  expect(await cli.fails('model', 'add', 'makers/other')).toContain('the hub has no model makers/other');
});

test.each([
  ['changed', (response, file) => response.end(Buffer.concat([file, bytesOf(' ')])), 'wrong checksum'],
  [
    'cut off',
    (response, file) => response.writeHead(200, { 'content-length': file.length }).write('a', () => response.destroy()),
    'cannot download',
  ],
])('a download that is %s leaves nothing', async (_, spoil, reason) => {
  const cli = await commandsIn({ env: { HF_ENDPOINT: (await hubOf({ 'a/b': textModel() }, spoil)).url } });
  expect(await cli.fails('model', 'add', 'a/b')).toContain(reason);
  expect(readdirSync(cli.models)).toEqual([]);
});

test('--embed gets the usual model, or says how to', async () => {
  const cwd = writeFiles({ 'pets.csv': 'name,n\ndog,1\nboat,2\n' });
  const args = ['import', 'pets.csv', '--index', 'pets', '--embed', 'name'];
  const cut = await httpServer((_request, _body, response) => response.destroy());
  const offline = await commandsIn({ cwd, env: { HF_ENDPOINT: cut } });
  expect(await offline.fails(...args)).toContain('ballast model add FOLDER');
  expect(await offline.fails('search', 'pets')).toContain('has no index pets');

  const cli = await commandsIn({
    cwd,
    env: { HF_ENDPOINT: (await hubOf({ 'Xenova/all-MiniLM-L6-v2': textModel() })).url },
  });
  expect(await cli.ok(...args)).toContain('by all-MiniLM-L6-v2');
  expect((await cli.ok('search', 'pets', 'kitten')).split('\n')[1]).toContain('dog');
});

test('the demo serves its data, with a model or without', async () => {
  const [cli, data] = [await commandsIn(), tempFolder()];
  const bare = cli.start('demo', '--port', '0');
  expect(await cli.ok('search', 'earthquakes', 'alaska', '--url', await bare.ready())).toContain('Alaska');
  expect(bare.output()).toContain('without search by meaning');
  expect(await bare.kill()).toMatchObject({ code: 0 });

  await cli.ok('model', 'add', writeFiles(textModel()));
  await cli.start('demo', '--port', '0', '--data', data).ready();
  expect(await cli.ok('search', 'foods', 'cheese', '--mode', 'semantic', '--data', data)).toMatch(/cheese/i);
});
