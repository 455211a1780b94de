import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/ballast.ts';
import { bulkOf, folderOf, serve } from '../support/client.ts';
import { Random } from '../support/random.ts';
import { vectorClient } from '../support/vector-api.ts';
import { SHAPES } from '../support/vector-shapes.ts';

const VECTOR = { 'index.vector': true };
const DIMENSION = 96;
const random = new Random('indices');
const next = SHAPES.embeddings(random, DIMENSION);
const vectors = Array.from({ length: 4000 }, next);
const queries = Array.from({ length: 15 }, next);
const docs = vectors.map((v, n) => ({ v: Buffer.from(v.buffer).toString('base64'), n }));
const field = (options) => ({
  v: { type: 'vector', dimension: DIMENSION, indexing: true, neighbors: 24, efc: 60, ...options },
});
const graphsOf = (data, index) => readdirSync(folderOf(data, index)).filter((name) => name.endsWith('.graph'));
const figuresOf = async (server) => Object.values((await server.ok('GET /_vector/stats')).nodes)[0];
const nearestTo = (vector, options = {}) => ({
  _source: false,
  query: { vector: { v: { vector: [...vector], ...options } } },
});

test.each(['IVF_GRAPH', 'IVF_GRAPH_PQ'])(
  '%s probes the lists of a trained dictionary, also after a crash',
  async (algorithm) => {
    const data = tempFolder();
    let server = await serve({ data });
    let api = vectorClient(server);
    await api.create('sample', field({ algorithm: 'FLAT', metric: 'cosine' }), docs.slice(0, 2000), VECTOR);
    const ivf = { v: { type: 'vector', indexing: true, algorithm, dict_name: 'sample_dict', offload_ivf: true } };
    const settings = { ...VECTOR, 'sort.field': algorithm === 'IVF_GRAPH' ? 'v.centroid' : undefined };
    await api.refuses('PUT /listed', { settings, mappings: { properties: ivf } }, 'is not registered');
    expect(await server.ok('POST /_vector/train/sample', { centroids: 50 })).toMatchObject({
      dict_name: 'sample_dict',
      centroids: 50,
    });
    expect(await server.count('sample_dict')).toBe(50);
    await api.create('listed', ivf, docs, settings);
    await server.ok('DELETE /sample_dict');

    await server.kill('SIGKILL');
    api = vectorClient((server = await serve({ data })));
    await server.ok('POST /listed/_forcemerge?max_num_segments=1');
    await server.ok('POST /listed/_refresh');
    const recall = (options, allowed = vectors) => api.recall('listed', 'cosine', allowed, queries, options);
    expect(await recall({ nprobe: 1 })).toBeLessThan(0.7);
    expect(await recall({ nprobe: 15 })).toBeGreaterThan(0.9);
    for (const lt of [12, 400, 2000]) {
      const allowed = vectors.map((each, n) => (n < lt ? each : undefined));
      expect(await recall({ nprobe: 12, filter: { range: { n: { lt } } } }, allowed)).toBeGreaterThan(0.9);
    }
    expect(await api.search('listed', { ...nearestTo(queries[0], { nprobe: 1 }), size: 1000 })).toHaveLength(1000);
    const { aggregations } = await server.ok('POST /listed/_search', {
      aggs: { lists: { cardinality: { field: 'v.centroid' } } },
    });
    expect(aggregations.lists.value).toBe(50);

    await api.refuses('DELETE /_vector/register/sample_dict', undefined, 'in use by the indices [listed]');
    await api.refuses('PUT /_vector/register/sample', { dict_name: 'sample_dict' }, 'in use');
    await api.refuses(
      'PUT /other',
      { settings, mappings: { properties: { v: { ...ivf.v, dimension: 3 } } } },
      'but the dictionary',
    );
    await server.ok('DELETE /listed');
    await server.ok('DELETE /_vector/register/sample_dict');
    expect(readdirSync(join(data, 'dictionaries'))).toEqual([]);
  },
);

test('a large dictionary has a graph, and holds only live centroids', async () => {
  const server = await serve({});
  const api = vectorClient(server);
  await api.create('centroids', field({}), [], VECTOR);
  await api.refuses('PUT /_vector/register/centroids', { dict_name: 'many' }, 'has no vectors');
  await server.ok('POST /centroids/_bulk', [...bulkOf(docs.length, (id) => docs[id]), { delete: { _id: '0' } }]);
  await server.ok('PUT /_vector/register/centroids', { dict_name: 'many' });
  expect(await server.ok('GET /_vector/register')).toEqual({
    many: { index: 'centroids', dimension: DIMENSION, metric: 'euclidean', centroids: 3999, used_by: [] },
  });
  await api.create(
    'listed',
    { v: { type: 'vector', indexing: true, algorithm: 'IVF_GRAPH', dict_name: 'many' } },
    docs,
    VECTOR,
  );
  await server.ok('POST /listed/_forcemerge');
  expect(await api.recall('listed', 'euclidean', vectors, queries, { nprobe: 30 })).toBeGreaterThan(0.95);
});

test('a lazy field is scanned until it is built, and its graph then keeps to the limits of the cache', async () => {
  const data = tempFolder();
  const server = await serve({ data });
  const api = vectorClient(server);
  for (const index of ['a', 'b'])
    await api.create(index, field({ algorithm: 'GRAPH_SQ8', lazy_indexing: true }), docs, VECTOR);
  await server.ok('POST /a/_forcemerge?max_num_segments=1');
  expect(graphsOf(data, 'a')).toEqual([]);
  expect(await api.recall('a', 'euclidean', vectors, queries)).toBe(1);
  await api.refuses('POST /_vector/indexing/a', { field: 'n' }, 'no vector field [n]');
  await server.ok('POST /_vector/indexing/a,b', { field: 'v' });
  expect(graphsOf(data, 'a')).toHaveLength(1);

  expect(await server.ok('PUT /_vector/clear/cache')).toEqual({ acknowledged: 'true' });
  expect((await figuresOf(server)).cached_bytes).toEqual({ links: 0, codes: 0, vectors: 0 });
  await server.ok('PUT /_vector/warmup/a');
  expect(await api.recall('a', 'euclidean', vectors, queries, { ef: 30 })).toBeGreaterThan(0.95);
  const warm = await figuresOf(server);
  expect(warm).toMatchObject({ cpu_miss_count: 1, cpu_hit_count: queries.length, cached_bytes: { vectors: 0 } });
  expect(warm.cached_bytes.codes / vectors.length).toBeLessThan((4 * DIMENSION) / 3.4);

  const limit = (value) =>
    server.ok('PUT /_cluster/settings', { transient: { 'native.cache.circuit_breaker.cpu.limit': value } });
  const body = nearestTo(queries[0], { ef: 30 });
  await limit(`${warm.cpu_query_memory_usage + 20}kb`);
  await api.search('b', body);
  expect(await figuresOf(server)).toMatchObject({ cpu_eviction_count: 1, cpu_cache_capacity_reached: true });
  await limit('10kb');
  await api.refuses('POST /a/_search', body, 'does not fit the limit', 429);
  expect(await server.ok('GET /_bpack/_knn/stats')).toMatchObject({ circuit_breaker_triggered: true });
  await limit(null);
  expect(await api.search('a', body)).toHaveLength(10);
  expect(await server.ok('GET /_plugins/_knn/stats')).toMatchObject({ circuit_breaker_triggered: false });

  await server.ok('PUT /_cluster/settings', { transient: { 'bpack.knn.cache.item.expiry.time': '0s' } });
  await expect.poll(async () => (await figuresOf(server)).cpu_query_memory_usage, { timeout: 20_000 }).toBe(0);
});

test('segments that are searched by several threads give the same hits', async () => {
  const server = await serve({ args: ['-E', 'thread_pool.search.size=3'] });
  const api = vectorClient(server);
  await api.create('split', field({}), [], VECTOR);
  for (let first = 0; first < 2000; first += 400)
    await server.ok(
      'POST /split/_bulk?refresh=true',
      bulkOf(400, (id) => docs[id], first),
    );
  const bodies = queries.map((query, i) =>
    nearestTo(query, { filter: i % 2 ? { range: { n: { gte: 700 } } } : undefined }),
  );
  const run = async () => {
    const answers = [];
    for (const body of bodies) answers.push(await api.scores('split', body));
    return answers;
  };
  const completed = async () =>
    Object.values((await server.ok('GET /_nodes/stats/thread_pool')).nodes)[0].thread_pool.search.completed;
  const alone = await run();
  await server.ok('PUT /split/_settings', { 'index.vector.search.concurrency.enabled': true });
  const before = await completed();
  expect(await run()).toEqual(alone);
  expect((await completed()) - before).toBeGreaterThan(bodies.length);
});

test.each([
  ['byte', 'l2', 'euclidean'],
  ['binary', 'hamming', 'hamming'],
  ['float', 'l1', 'manhattan'],
])('a graph of %s vectors finds neighbours by %s, and all within a radius', async (type, space, metric) => {
  const server = await serve({});
  const api = vectorClient(server);
  const spell = (vector) =>
    type === 'binary'
      ? Int8Array.from({ length: DIMENSION / 8 }, (_, at) =>
          vector.slice(8 * at, 8 * at + 8).reduce((byte, value) => 2 * byte + Number(value > 0), 0),
        )
      : Int8Array.from(vector, (value) => 5 * value);
  const all = Array.from({ length: type === 'binary' ? 7500 : 4000 }, () => spell(next()));
  const v = {
    type: 'knn_vector',
    dimension: DIMENSION,
    data_type: type,
    method: { name: 'hnsw', engine: 'faiss', space_type: space },
  };
  await api.create(
    'kinds',
    { v },
    all.map((each) => ({ v: [...each] })),
  );
  await server.ok('POST /kinds/_forcemerge');
  expect(await api.recall('kinds', metric, all, queries.map(spell), { ef: 15 })).toBeGreaterThan(0.9);
  expect((await figuresOf(server)).cpu_hit_count).toBeGreaterThan(0);
  const vector = [...all[0]];
  const exact = await api.search('kinds', { _source: false, size: 2000, query: { knn: { v: { vector, k: 2000 } } } });
  for (const rank of [5, 1500]) {
    const least = exact[rank]._score;
    const { count } = await server.ok('POST /kinds/_count', { query: { knn: { v: { vector, min_score: least } } } });
    expect(count).toBeGreaterThanOrEqual(exact.filter(({ _score }) => _score >= least).length);
    expect(count).toBeLessThan(2 * rank + 20);
  }
});

test('deleting an index ends the build of its graph', async () => {
  const server = await serve({});
  const api = vectorClient(server);
  await api.create(
    'slow',
    field({ efc: 100_000, neighbors: 255, max_scan_num: 1_000_000 }),
    [...docs, ...docs.map(() => ({ v: [...next()] }))],
    VECTOR,
  );
  expect(await api.search('slow', nearestTo(queries[0]))).toHaveLength(10);
  const merged = server.send('POST /slow/_forcemerge?max_num_segments=1');
  await server.ok('DELETE /slow');
  expect((await merged).status).toBe(404);
});
