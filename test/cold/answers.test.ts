import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { tempFolder } from '../support/ballast.ts';
import { bulkOf, serve } from '../support/client.ts';
import { coldClient, filesIn, flags, START, SUMMARY } from '../support/cold.ts';
import { Random } from '../support/random.ts';
import { documentOf, MAPPINGS, READS, SETTINGS } from '../support/valid-requests.ts';

let api;
let data;
beforeAll(async () => {
  api = coldClient(
    await serve({ data: (data = tempFolder()), args: flags({ 'low_cost.obs.blockcache.default.blockshift': 10 }) }),
  );
});

const VARYING = /"(took|time_in_nanos|_scroll_id)":("[^"]*"|\d+)/g;

/** Every read gives the same from a frozen index, with nothing cached, as it did before. */
async function expectSameWhenFrozen(index, reads) {
  const answer = async ([route, body]) => {
    const { status, text } = await api.send(route, body);
    return [route, status, text.replace(VARYING, '')];
  };
  const before = [];
  for (const read of reads) before.push(await answer(read));
  expect(before.filter(([, status]) => status !== 200)).toEqual([]);
  await api.freeze(index);
  for (const [i, read] of reads.entries()) {
    await api.reset();
    expect(await answer(read)).toEqual(before[i]);
  }
}

test('every kind of read answers the same', async () => {
  await api.ok('PUT /fixed', { settings: SETTINGS, mappings: MAPPINGS });
  for (const first of [0, 3000])
    await api.ok(
      'POST /fixed/_bulk?refresh=true',
      bulkOf(3000, (n) => documentOf(n % 80), first),
    );
  await api.ok('DELETE /fixed/_doc/77?refresh=true');
  const reads = READS.filter(([route]) => !/_tasks|_ingest|_stats/.test(route));
  const atOneInstant = (body) => body && JSON.parse(JSON.stringify(body).replaceAll('"now', '"2025-01-01||'));
  await expectSameWhenFrozen(
    'fixed',
    reads.map(([route, body]) => [route, atOneInstant(body)]),
  );
});

test.each([{}, { 'index.sort.field': 'at', 'index.search.turbo.enabled': true }])(
  'ranges, sorts and aggregations answer the same with %j',
  async (settings) => {
    const index = `events-${Object.keys(settings).length}`;
    await api.fill(index, [70_000, 9000, 500], { settings });
    await api.ok(`POST /${index}/_delete_by_query?refresh=true`, { query: { term: { t: 'word9' } } });
    const random = new Random(index);
    const searches = random.list(40, 40, () => {
      const from = START + random.int(-5000, 85_000) * 60_000;
      const range = { range: { at: { gte: from, lt: from + random.pick([1, 1440, 50_000]) * 60_000 } } };
      const other = random.pick([
        { term: { k: 'k3' } },
        { match: { t: 'word7 other2' } },
        { range: { n: { lt: 900 } } },
        { prefix: { t: 'word1' } },
      ]);
      return {
        query: {
          bool: random.pick([{ filter: [range, other] }, { filter: range, must: other }, { should: [range, other] }]),
        },
        sort: random.pick([undefined, { at: 'desc' }, { n: 'asc' }]),
        size: random.pick([0, 10, 300]),
        aggs: random.pick([
          undefined,
          SUMMARY.aggs,
          { all: { global: {}, aggs: { k3: { filter: { term: { k: 'k3' } } } } } },
          { days: { date_histogram: { field: 'at', calendar_interval: 'day' } } },
        ]),
      };
    });
    await expectSameWhenFrozen(
      index,
      searches.map((body) => [`POST /${index}/_search`, body]),
    );
  },
);

test.each(['FLAT', 'GRAPH', 'GRAPH_SQ8', 'GRAPH_PQ', 'IVF_GRAPH'])(
  'a vector search answers the same with %s',
  async (algorithm) => {
    const [index, random] = [algorithm.toLowerCase(), new Random(algorithm)];
    const vector = () => random.list(64, 64, () => random.int(-100, 100) / 10);
    const create = async (name, options) => {
      const v = { type: 'vector', dimension: 64, indexing: true, ...options };
      await api.ok(`PUT /${name}`, {
        settings: { 'index.vector': true, 'index.vector.exact_search_threshold': 1 },
        mappings: { properties: { v, k: { type: 'keyword' } } },
      });
      for (const first of [0, 6000])
        await api.ok(
          `POST /${name}/_bulk?refresh=true`,
          bulkOf(first ? 500 : 6000, (n) => ({ v: vector(), n, k: `k${n % 3}` }), first),
        );
      await api.ok(`POST /${name}/_forcemerge`);
    };
    if (algorithm === 'IVF_GRAPH') await api.ok('POST /_vector/train/flat', { dict_name: 'centres', centroids: 20 });
    await create(index, { algorithm, ...(algorithm === 'IVF_GRAPH' && { dict_name: 'centres' }) });
    const nearest = (filter?) => ({ vector: { v: { vector: vector(), topk: 20, filter } } });
    const queries = [
      nearest(),
      nearest({ term: { k: 'k1' } }),
      { bool: { must: nearest({ term: { k: 'k1' } }), filter: { range: { n: { lt: 5000 } } } } },
    ];
    await expectSameWhenFrozen(
      index,
      queries.map((query) => [`POST /${index}/_search`, { query }]),
    );
    const { 'index.uuid': uuid } = await api.settingsOf(index);
    const graphs = filesIn(join(data, 'cold')).filter((name) => name.includes(uuid) && name.endsWith('.graph'));
    expect(graphs).toHaveLength(algorithm === 'FLAT' ? 0 : 1);
    await api.ok(`POST /${index}-twin/_attach_low_cost`, { source: index });
    const idsIn = async (name) => (await api.answer(name, { query: queries[0] })).hits.hits.map(({ _id }) => _id);
    expect(await idsIn(`${index}-twin`)).toEqual(await idsIn(index));
    if (algorithm === 'FLAT') await api.unfreeze(index);
  },
);
