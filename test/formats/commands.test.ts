import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { overHttp } from '../../src/client/connection.ts';
import { Endpoint } from '../../src/client/endpoint.ts';
import { checkedJsonOf } from '../../src/store/checked-json.ts';
import { SyncState } from '../../src/sync/sync-state.ts';
import { serve } from '../support/client.ts';
import { commandsIn } from '../support/commands.ts';
import { colourModel, modelsFolder, picture, textModel, writeFiles } from '../support/small-models.ts';

const REFUSAL = 'has format version [2], and this Ballast reads up to [1]';

let cli;
let api;
beforeAll(async () => {
  const models = modelsFolder({ colours: colourModel() });
  writeFiles({ ...textModel(), 'ballast-model.json': { version: 2 } }, join(models, 'newer'));
  cli = await commandsIn({ models });
  api = await serve({ args: ['--models', models] });
});

const metaOf = async (index) => (await api.ok(`GET /${index}/_mapping`))[index].mappings._meta;

/** Of a collection it needs only the name, as long as the index exists. */
function openSync(index) {
  const endpoint = new Endpoint(overHttp({ 'cluster.url': api.url }));
  onTestFinished(() => endpoint.close());
  return SyncState.open(endpoint, index, { namespace: 'shop.items' }, undefined);
}

test("a newer migration's progress is refused and kept", async () => {
  const state = join(cli.cwd, 'progress');
  const newer = checkedJsonOf({}).replace('"format":1', '"format":2');
  writeFileSync(state, newer);
  const args = ['--from', api.url, '--to', cli.env.HF_ENDPOINT, '--state', state];
  expect(await cli.fails('migrate', ...args)).toContain(REFUSAL);
  expect(readFileSync(state, 'utf8')).toBe(newer);
});

test('a newer model is listed with the reason, and is neither run nor replaced', async () => {
  expect(await cli.ok('model', 'list')).toContain(REFUSAL);
  const { status, json } = await api.send('POST /_ml/trained_models/newer/_infer', { docs: [{ text_field: 'dog' }] });
  expect([status, json.error.reason]).toEqual([400, expect.stringContaining(REFUSAL)]);
  expect(await cli.fails('model', 'add', writeFiles(textModel()), '--id', 'newer')).toContain('installed already');
});

test("a model's manifest cannot have another folder removed in its place", async () => {
  const other = writeFiles({ 'notes.txt': 'mine' });
  const models = modelsFolder({});
  writeFiles({ ...textModel(), 'ballast-model.json': { version: 1, folder: other } }, join(models, 'copied'));
  await (await commandsIn({ models })).ok('model', 'remove', 'copied');
  expect([other, join(models, 'copied')].map(existsSync)).toEqual([true, false]);
});

test('an index of images without a version is used, and a newer one is refused', async () => {
  const folder = writeFiles({ 'rose.png': await picture([220, 10, 10]) });
  const importing = ['import', folder, '--index', 'pictures', '--url', api.url];
  const searching = ['search', 'pictures', '--url', api.url];
  const byImage = [...searching, '--image', join(folder, 'rose.png')];
  await cli.ok(...importing);
  const { version, ...note } = (await metaOf('pictures')).image_search;
  expect(version).toBe(1);

  await api.ok('PUT /pictures/_mapping', { _meta: { image_search: note } });
  await cli.ok(...importing);
  expect(await cli.ok(...byImage)).toContain('rose.png');

  await api.ok('PUT /pictures/_mapping', { _meta: { image_search: { ...note, version: 2 } } });
  for (const args of [importing, byImage, [...searching, 'red']]) expect(await cli.fails(...args)).toContain(REFUSAL);
  expect(await cli.ok(...searching, 'rose', '--mode', 'keyword')).toContain('rose.png');
});

test('a newer state of a sync is refused and kept, also if it comes while the sync runs', async () => {
  await api.ok('PUT /items', { mappings: { _meta: { owner: 'me' } } });
  const running = await openSync('items');
  await running.save({ _data: 'first' });
  expect(await metaOf('items')).toEqual({
    owner: 'me',
    mongodb_sync: { version: 1, namespace: 'shop.items', resume_token: '{"_data":"first"}' },
  });

  const _meta = { mongodb_sync: { version: 2, namespace: 'shop.items' } };
  await api.ok('PUT /items/_mapping', { _meta });
  await expect(openSync('items')).rejects.toThrow(REFUSAL);
  await expect(running.save({ _data: 'second' })).rejects.toThrow(REFUSAL);
  expect(await metaOf('items')).toEqual(_meta);
});

test('a sync into an index that the user made notices when that is replaced', async () => {
  await api.ok('PUT /made');
  const state = await openSync('made');
  await api.ok('DELETE /made');
  await api.ok('PUT /made/_doc/1', {});
  await expect(state.save({ _data: 'first' })).rejects.toThrow('deleted or replaced meanwhile');
  expect(await metaOf('made')).toBeUndefined();
});
