// Writes what this release stores into an archive, with the checks that every later release must pass on it:
//   npm run build && npx tsx test/formats/write-folder.ts NAME
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { create } from 'tar';
import { cleanUp, request, tempFolder } from '../support/ballast.ts';
import { textModel, writeFiles } from '../support/small-models.ts';
import { checksOf, COUNT, documentOf, FIELDS, GRAPHS, vectorOf } from './contents.ts';
import { serveFolder } from './serve-folder.ts';

const PASSWORD = 'only for this folder';
const folder = tempFolder();
writeFiles(textModel(), join(folder, 'models/small'));
const server = await serveFolder(folder);
const login = (name) => `Basic ${btoa(`${name}:${PASSWORD}`)}`;
const bulk = (count, make) =>
  Array.from({ length: count }, (_, n) => `{"index":{"_id":"${n}"}}\n${JSON.stringify(make(n))}\n`).join('');

async function ok(route, body?) {
  const { status, text, json } = await request(server.url, ...route.split(' '), body, { authorization: login('root') });
  if (status >= 300 || json.errors) throw new Error(`${route}: ${text.slice(0, 600)}`);
  return json;
}

async function until(route, word) {
  while (!JSON.stringify(await ok(route)).includes(word)) await sleep(100);
}

try {
  await ok('PUT /_security/user/root', { password: PASSWORD, roles: ['admin'] });
  await ok('PUT /_security/user/reader', { password: PASSWORD, roles: ['read:frozen'] });
  const key = await ok('POST /_security/api_key', { name: 'key' });
  await ok('PUT /_cluster/settings', { persistent: { 'search.isolator.time.limit': '77s' } });
  await ok('PUT /_scripts/double', { script: { lang: 'painless', source: "2 * doc['long'].value" } });
  await ok('PUT /_ingest/pipeline/stamp', { processors: [{ set: { field: 'seen', value: true } }] });
  await ok('PUT /_index_template/logs', {
    index_patterns: ['logs*'],
    data_stream: {},
    template: { settings: { default_pipeline: 'stamp' } },
  });
  await ok('POST /logs/_doc', { '@timestamp': 0 });
  await ok('PUT /_ilm/policy/phases', {
    policy: { phases: { warm: { min_age: '36500d', actions: { readonly: {} } } } },
  });
  const states = [
    { name: 'open', transitions: [{ state_name: 'full', conditions: { min_doc_count: 1 } }] },
    { name: 'full' },
  ];
  await ok('PUT /_plugins/_ism/policies/states', { policy: { default_state: 'open', states } });

  await ok('PUT /sample', {
    settings: { 'index.vector': true },
    mappings: { properties: { v: { type: 'vector', dimension: 16 } } },
  });
  await ok(
    'POST /sample/_bulk?refresh',
    bulk(COUNT, (n) => ({ v: vectorOf(n) })),
  );
  await ok('POST /_vector/train/sample', { field: 'v', dict_name: 'regions', centroids: 8 });
  await ok('DELETE /sample');
  const properties = Object.fromEntries(FIELDS.map(([name, mapping]) => [name, mapping]));
  await ok('PUT /local', {
    settings: { 'index.vector': true, 'index.knn': true },
    mappings: { properties },
    aliases: { books: {} },
  });
  await ok('POST /local/_bulk?refresh', bulk(COUNT + 2, documentOf));
  await ok(`DELETE /local/_doc/${COUNT}?refresh`);
  await ok(`DELETE /local/_doc/${COUNT + 1}?refresh`);
  await ok('POST /local/_flush');
  await ok('PUT /_snapshot/backups', { type: 'fs', settings: { location: 'nightly' } });
  await ok('PUT /_snapshot/backups/first?wait_for_completion=true', { indices: 'local' });
  const restore = (name) => [
    'POST /_snapshot/backups/first/_restore?wait_for_completion=true',
    { include_aliases: false, rename_pattern: '.+', rename_replacement: name },
  ];
  await ok(...restore('frozen'));
  await until(`GET /_freeze_low_cost_progress/${(await ok('POST /frozen/_freeze_low_cost')).freeze_uuid}`, '"DONE"');
  await ok('POST /_plugins/_ism/add/local', { policy_id: 'states' });
  await until('GET /_plugins/_ism/explain/local', '"name":"full"');
  await ok('PUT /graphs', {
    settings: { 'index.vector': true, refresh_interval: -1 },
    mappings: { _source: { enabled: false }, properties: GRAPHS.properties },
  });
  await ok('POST /graphs/_bulk?refresh', bulk(GRAPHS.count, GRAPHS.documentOf));
  await ok('POST /graphs/_forcemerge?max_num_segments=1');
  await ok('POST /graphs/_flush');

  // The server is killed, so these are in the log alone.
  await ok('PUT /logged', { settings: { refresh_interval: -1 } });
  await ok(
    'POST /logged/_bulk',
    bulk(3, (n) => ({ n })),
  );
  await ok('POST /logged/_update/1', { doc: { more: true } });
  await ok('DELETE /logged/_doc/2');
  await server.kill('SIGKILL');

  const [route, body] = restore('restored');
  const checks = [
    ...checksOf('books'),
    ...checksOf('frozen'),
    ...GRAPHS.checks,
    { route, body, answer: { snapshot: { indices: ['restored'] } } },
    ...checksOf('restored'),
    { route: 'PUT /frozen/_doc/new', body: {}, answer: { status: 403 } },
    {
      route: 'POST /logged/_mget',
      body: { ids: ['0', '1', '2'] },
      answer: { docs: [{ _source: { n: 0 } }, { _version: 2, _source: { n: 1, more: true } }, { found: false }] },
    },
    {
      route: 'POST /books/_search',
      body: { size: 1, sort: { long: 'desc' }, script_fields: { s: { script: { id: 'double' } } } },
      answer: { hits: { hits: [{ fields: { s: [2 * (COUNT - 1)] } }] } },
    },
    { route: 'POST /logs/_doc?refresh', body: { '@timestamp': 1 }, answer: { result: 'created' } },
    { route: 'GET /logs/_count?q=seen:true', answer: { count: 2 } },
    {
      route: 'GET /_cluster/settings?flat_settings=true',
      answer: { persistent: { 'search.isolator.time.limit': '77s' } },
    },
    { route: 'GET /_ilm/policy/phases', answer: { phases: { policy: { phases: { warm: { min_age: '36500d' } } } } } },
    { route: 'GET /_plugins/_ism/explain/local', answer: { local: { policy_id: 'states', state: { name: 'full' } } } },
    { route: 'GET /frozen/_count', authorization: login('reader'), answer: { count: COUNT } },
    { route: 'GET /local/_count', authorization: login('reader'), answer: { status: 403 } },
    { route: 'GET /local/_count', authorization: `ApiKey ${key.encoded}`, answer: { count: COUNT } },
  ];
  writeFileSync(join(folder, 'checks.json'), JSON.stringify({ authorization: login('root'), checks }));
  const file = join(import.meta.dirname, `${process.argv[2]}.tar.gz`);
  await create({ file, cwd: folder, gzip: true, portable: true, filter: (_, stat) => !stat.isSocket() }, [
    'data',
    'backups',
    'models',
    'checks.json',
  ]);
} finally {
  await cleanUp();
}
