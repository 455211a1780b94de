import { join } from 'node:path';
import { CLI, spawnProcess, tempFolder } from './ballast.ts';
import { bulkOf } from './client.ts';

export const SHIPS = 3000;

/** Returns a function that starts the same `ballast migrate` again and again. */
export function migration(from: string, to: string, ...args: string[]) {
  const state = join(tempFolder(), 'state');
  const start = () =>
    spawnProcess([process.execPath, CLI, 'migrate', '--from', from, '--to', to, '--state', state, ...args]);
  const run = async () => {
    const running = start();
    return { code: (await running.exited).code, output: running.output() };
  };
  return { state, start, run };
}

/** One of each thing that can be moved. */
export async function furnish(server) {
  await server.ok('PUT /_scripts/double', { script: { lang: 'painless', source: 'params.n * 2' } });
  await server.ok('PUT /_ingest/pipeline/stamp', { processors: [{ append: { field: 'stamps', value: 'x' } }] });
  const properties = {
    n: { type: 'long' },
    name: { type: 'text', analyzer: 'plain' },
    v: { type: 'vector', dimension: 2, indexing: true },
  };
  await server.ok('PUT /ships', {
    settings: {
      number_of_shards: 3,
      number_of_replicas: 0,
      vector: true,
      final_pipeline: 'stamp',
      'analysis.analyzer.plain.tokenizer': 'whitespace',
    },
    mappings: { properties },
    aliases: { large: { filter: { range: { n: { gte: 1000 } } } } },
  });
  await server.ok(
    'POST /ships/_bulk',
    bulkOf(SHIPS, (n) => ({ n, name: `Ship ${n}`, v: n % 2 ? [n, 1] : 'AACAPwAAAEA=' })),
  );
  await server.ok('PUT /ships/_doc/a%2F%22b?routing=r&version=7&version_type=external', '{\n"n": 9007199254740993}');
  await server.ok('DELETE /ships/_doc/5?refresh');
  await server.ok('PUT /ships/_settings', { 'index.blocks.write': true });

  await server.ok('PUT /_component_template/level', {
    template: { mappings: { properties: { level: { type: 'keyword' } } } },
  });
  await server.ok('PUT /_index_template/events', {
    index_patterns: ['events*'],
    data_stream: {},
    composed_of: ['level'],
    template: { settings: { default_pipeline: 'stamp' } },
  });
  await server.ok('PUT /_template/old', { index_patterns: ['old-*'], settings: { number_of_replicas: 0 } });
  for (const level of ['first', 'second']) {
    await server.ok('PUT /events/_create/same?refresh', { '@timestamp': '2024-01-01', level });
    await server.ok('POST /events/_rollover');
  }
}

/** What must be the same on both sides. */
export async function portraitOf(server) {
  await server.ok('POST /ships,events/_refresh');
  const { mappings, aliases, settings } = (await server.ok('GET /ships?flat_settings')).ships;
  const hitsOf = async (index, body) =>
    (await server.ok(`POST /${index}/_search`, { size: 5000, version: true, ...body })).hits.hits.map(
      ({ _id, _routing, _version, _source }) => ({ _id, _routing, _version, _source }),
    );
  return {
    mappings,
    aliases: Object.keys(aliases),
    large: await server.count('large'),
    settings: Object.entries(settings)
      .filter(([name]) => /pipeline|refresh|blocks|analysis|number_of|index.vector/.test(name))
      .sort(),
    ships: await hitsOf('ships', { sort: ['n'] }),
    nearest: (await hitsOf('ships', { query: { vector: { v: { vector: [101, 1], topk: 1 } } } }))[0]._id,
    exact: /"n": ?(\d+)/.exec((await server.send('GET /ships/_source/a%2F%22b?routing=r')).text)[1],
    events: await hitsOf('events', { sort: ['level'] }),
    generations: (await server.ok('GET /_data_stream/events')).data_streams[0].indices.length,
    script: (await server.ok('GET /_scripts/double')).script.source,
    pipeline: await server.ok('GET /_ingest/pipeline/stamp'),
    template: (await server.ok('GET /_template/old')).old.index_patterns,
  };
}
