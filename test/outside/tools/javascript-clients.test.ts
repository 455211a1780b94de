import { Client as OpenSearch } from '@opensearch-project/opensearch';
import { Client as Elasticsearch7 } from 'elasticsearch7';
import { Client as Elasticsearch8 } from 'elasticsearch8';
import { Client as Elasticsearch9 } from 'elasticsearch9';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { CLUSTER_URL, emptyCluster } from '../../support/backends.ts';
import { serve } from '../../support/client.ts';

/** The older clients take a request's body apart from its parameters, and wrap the reply's. */
const OLDER = { ask: (params, body) => ({ ...params, body }), read: (reply) => reply.body, gzip: 'gzip' };
const NEWER = { ask: (params, body) => ({ ...params, ...body }), read: (reply) => reply, gzip: true };

const SHIPS = Array.from({ length: 2500 }, (_, n) => ({
  n,
  name: `${['Polar', 'Harbour', 'River'][n % 3]} ship ${n}`,
  crew: [{ role: n % 2 === 0 ? 'cook' : 'pilot' }],
}));
const properties = {
  n: { type: 'integer' },
  name: { type: 'text', analyzer: 'english' },
  crew: { type: 'nested', properties: { role: { type: 'keyword' } } },
};

describe.each([
  { name: 'Elasticsearch 7', Client: Elasticsearch7, ...OLDER },
  { name: 'Elasticsearch 8', Client: Elasticsearch8, ...NEWER },
  { name: 'Elasticsearch 9', Client: Elasticsearch9, ...NEWER },
  { name: 'OpenSearch', Client: OpenSearch, ...OLDER },
])('$name', ({ Client, ask, read, gzip }) => {
  const index = 'ships';
  let node;
  let client;

  beforeAll(async () => {
    if (CLUSTER_URL) await emptyCluster(CLUSTER_URL);
    node = (await serve()).url;
    client = new Client({ node, compression: gzip, suggestCompression: true });
    const template = { mappings: { properties }, aliases: { fleet: {} } };
    await client.indices.putIndexTemplate(ask({ name: index }, { index_patterns: ['ships*'], template }));
    const loaded = await client.helpers.bulk({
      datasource: SHIPS,
      flushBytes: 20_000,
      refreshOnCompletion: index,
      onDocument: ({ n }) => ({ index: { _index: index, _id: String(n) } }),
    });
    expect(loaded).toMatchObject({ successful: SHIPS.length, failed: 0 });
  });

  afterAll(() => client.close());

  test('the scroll helper sees every document once', async () => {
    const seen = [];
    for await (const ship of client.helpers.scrollDocuments(ask({ index: 'fleet', size: 400 }, { sort: ['n'] })))
      seen.push(ship);
    expect(seen).toEqual(SHIPS);
  });

  test('the bulk helper tells of the documents that were refused', async () => {
    const dropped = [];
    const result = await client.helpers.bulk({
      datasource: [{ n: 1 }, { n: 'many' }],
      onDocument: () => ({ create: { _index: 'ships-refused' } }),
      onDrop: ({ status, error, document }) => dropped.push([status, error.type, document]),
    });
    await client.indices.delete({ index: 'ships-refused' });
    expect(result).toMatchObject({ successful: 1, failed: 1 });
    expect(dropped).toEqual([[400, 'mapper_parsing_exception', { n: 'many' }]]);
  });

  test('a search is stemmed, nested and highlighted', async () => {
    const cook = { nested: { path: 'crew', query: { term: { 'crew.role': 'cook' } } } };
    const query = { bool: { must: { match: { name: 'harbours' } }, filter: cook } };
    const body = { query, sort: ['n'], size: 1, highlight: { fields: { name: {} } } };
    const { hits } = read(await client.search(ask({ index }, body)));
    expect(hits.total.value).toBe(SHIPS.filter(({ n }) => n % 6 === 4).length);
    expect(hits.hits).toMatchObject([{ _id: '4', highlight: { name: ['<em>Harbour</em> ship 4'] } }]);
  });

  test('documents go through a pipeline, a script and a reindex', async () => {
    await client.ingest.putPipeline(ask({ id: 'loud' }, { processors: [{ uppercase: { field: 'name' } }] }));
    const source = { index, query: { range: { n: { lt: 3 } } } };
    const copied = await client.reindex(ask({ refresh: true }, { source, dest: { index: 'few', pipeline: 'loud' } }));
    expect(read(copied).created).toBe(3);
    const script = { source: 'ctx._source.n += params.by', params: { by: 10 } };
    await client.update(ask({ index: 'few', id: '2' }, { script }));
    expect(read(await client.get({ index: 'few', id: '2' }))._source).toMatchObject({ n: 12, name: 'RIVER SHIP 2' });
    expect(read(await client.exists({ index: 'few', id: '3' }))).toBe(false);
  });

  test('tables come as text, or as JSON if that is asked for', async () => {
    expect(read(await client.cat.count({ index, h: 'count' }))).toBe('2500\n');
    expect(read(await client.cat.aliases({ format: 'json' }))).toMatchObject([{ alias: 'fleet', index }]);
  });

  test('sniffing finds an address that works', async () => {
    const { nodes } = read(await client.nodes.info({ node_id: '_all', metric: 'http' }));
    const [{ url }] = client.connectionPool.nodesToHost(nodes, 'http:');
    expect(url.origin).toBe(node);
  });
});

test('the client of Elasticsearch 7 may name the type', async () => {
  const client = new Elasticsearch7({ node: (await serve()).url });
  const typed = { index: 'old', type: '_doc' };
  await client.bulk({ ...typed, body: [{ index: { _id: '1', _type: '_doc' } }, { n: 1 }] });
  await client.update({ ...typed, id: '1', refresh: true, body: { doc: { m: 2 } } });
  await client.indices.putMapping({ ...typed, include_type_name: true, body: { properties: { k: { type: 'ip' } } } });
  expect((await client.getSource({ ...typed, id: '1' })).body).toEqual({ n: 1, m: 2 });
  expect((await client.search({ ...typed, body: { query: { term: { m: 2 } } } })).body.hits.total.value).toBe(1);
  await client.close();
});
