import { beforeAll, describe, expect, test } from 'vitest';
import { engineTest } from '../support/backends.ts';
import { serve } from '../support/client.ts';
import { near, vectorClient } from '../support/vector-api.ts';

const POINTS = [
  [1, 0],
  [3, 4],
  [0, 2],
  [-1, 0],
];
const docs = POINTS.map((v, n) => ({ v, n }));
const n = { type: 'integer' };
const EUCLIDEAN = near([0, 1], [3, 1 / 5], [2, 1 / 6], [1, 1 / 21]);
const COSINE = near([0, 1], [1, 0.8], [2, 0.5], [3, 0]);
const PRODUCT = near([1, 4], [0, 2], [2, 1], [3, 0.5]);
const VECTOR = { 'index.vector': true };
const scripted = (script, query = { match_all: {} }) => ({ query: { script_score: { query, script } } });

let server;
let api;
beforeAll(async () => void (api = vectorClient((server = await serve()))));

describe.each([
  [
    'vector',
    { type: 'vector', dimension: 2, indexing: true, algorithm: 'GRAPH', metric: 'euclidean' },
    VECTOR,
    EUCLIDEAN,
  ],
  [
    'flat',
    { type: 'vector', dimension: 2, indexing: true, algorithm: 'FLAT', metric: 'inner_product' },
    VECTOR,
    PRODUCT,
  ],
  ['unindexed', { type: 'vector', dimension: 2, metric: 'cosine' }, VECTOR, COSINE],
  ['dense', { type: 'dense_vector', dims: 2, index: true, similarity: 'cosine' }, {}, COSINE],
  [
    'bytes',
    { type: 'dense_vector', element_type: 'byte', dims: 2, index: true, similarity: 'max_inner_product' },
    {},
    PRODUCT,
  ],
  [
    'knn',
    { type: 'knn_vector', dimension: 2, method: { engine: 'lucene', space_type: 'l2', name: 'hnsw', parameters: {} } },
    { 'index.knn': true },
    EUCLIDEAN,
  ],
  [
    'bpack',
    { type: 'bpack_knn_vector', dims: 2 },
    { codec: 'bpack_knn_hnsw', 'bpack.knn.hnsw.space': 'l2' },
    EUCLIDEAN,
  ],
  ['linear', { type: 'bpack_vector', dims: 2 }, {}, COSINE],
])('the field %s', (name, v, settings, expected) => {
  const index = `dialect-${name}`;
  beforeAll(() => api.create(index, { v, n }, docs, settings));

  test('shows its mapping and its sources as they were written', async () => {
    expect((await server.ok(`GET /${index}/_mapping`))[index].mappings).toEqual({ properties: { v, n } });
    expect((await server.ok(`GET /${index}/_doc/1`))._source).toEqual(docs[1]);
  });

  const filter = { range: { n: { gte: 1 } } };
  test.each([
    (k, more) => ({ query: { vector: { v: { vector: [1, 0], topk: k, ...more } } } }),
    (k, more) => ({ query: { knn: { v: { vector: [1, 0], k, method_parameters: { ef_search: 20 }, ...more } } } }),
    (k, more) => ({ query: { knn: { v: { vector: [1, 0], k, ef: 512, ...more } } } }),
    (k, more) => ({ query: { knn: { field: 'v', query_vector: [1, 0], k, ...more } } }),
    (k, more) => ({ knn: { field: 'v', query_vector: [1, 0], k, num_candidates: 20, ...more } }),
  ])('answers the query of dialect %#', async (bodyOf) => {
    expect(await api.scores(index, bodyOf(3, {}))).toEqual(expected.slice(0, 3));
    expect(await api.scores(index, bodyOf(2, { filter }))).toEqual(expected.filter(([id]) => id !== '0').slice(0, 2));
  });

  test.each([
    [{ lang: 'vector', source: 'vector_score', params: { field: 'v', vector: [1, 0] } }, EUCLIDEAN],
    [{ lang: 'vector', source: 'vector_score', params: { field: 'v', vector: [1, 0], metric: 'cosine' } }, COSINE],
    [{ lang: 'knn', source: 'bpack_knn_script', params: { field: 'v', vector: [1, 0], space: 'dot_prod' } }, PRODUCT],
    [{ lang: 'knn', source: 'knn_score', params: { field: 'v', query_value: [1, 0], space_type: 'l2' } }, EUCLIDEAN],
    [{ source: "(cosineSimilarity(params.q, 'v') + 1.0) / 2", params: { q: [1, 0] } }, COSINE],
    [{ source: "1 / (1 + Math.pow(l2norm(params.q, doc['v']), 2))", params: { q: [1, 0] } }, EUCLIDEAN],
    [{ source: '(1 + cosine(params.q, doc[params.f])) / 2', params: { q: [1, 0], f: 'v' } }, COSINE],
    [{ source: "2 + dotProduct(params.q, 'v')", params: { q: [1, 0] } }, near([1, 5], [0, 3], [2, 2], [3, 1])],
  ])('is scored by %j', async (script, scores) => {
    expect(await api.scores(index, scripted(script))).toEqual(scores);
    const inFunction = { function_score: { boost_mode: 'replace', script_score: { script } } };
    expect(await api.scores(index, { query: inFunction })).toEqual(scores);
  });

  test('fails a bad document alone, naming the field', async () => {
    const lines = [
      [1, 2, 3],
      [9, 9],
      ['NaN', 1],
    ].flatMap((each, i) => [{ index: { _id: `new${i}` } }, { v: each }]);
    const { json } = await server.send(`POST /${index}/_bulk`, lines);
    expect(json.items.map(({ index: { status } }) => status)).toEqual([400, 201, 400]);
    expect(json.items[0].index.error.reason).toContain('[v]');
  });
});

describe('on cosine vectors', () => {
  const knn = { field: 'v', query_vector: [1, 0], k: 2 };
  beforeAll(async () => {
    for (const index of ['cos-a', 'cos-b']) await api.create(index, { v: { type: 'dense_vector', dims: 2 }, n }, docs);
  });

  test('sections and a query add up', async () => {
    const query = { constant_score: { filter: { terms: { n: [1, 3] } }, boost: 2 } };
    const sections = [knn, { ...knn, query_vector: [0, 1], k: 1, boost: 0.5 }];
    expect(await api.scores('cos-a', { knn: sections, query })).toEqual(near([1, 2.8], [3, 2], [0, 1], [2, 0.5]));
  });

  test('a radius bounds the hits', async () => {
    const within = (options) => api.scores('cos-a', { query: { knn: { v: { vector: [1, 0], ...options } } } });
    expect(await within({ min_score: 0.7 })).toEqual(COSINE.slice(0, 2));
    expect(await within({ max_distance: 1.5 })).toEqual(COSINE.slice(0, 3));
    expect(await api.scores('cos-a', { knn: { ...knn, k: 4, similarity: 0.5 } })).toEqual(COSINE.slice(0, 2));
  });

  test('a rescore by vector replaces the scores of its window', async () => {
    const query = { function_score: { field_value_factor: { field: 'n' } } };
    const rescore = { window_size: 3, vector_rescore: { field: 'v', vector: 'AACAPwAAAAA=', metric: 'euclidean' } };
    expect(await api.scores('cos-a', { query, rescore, size: 3 })).toEqual(EUCLIDEAN.slice(1));
  });

  test("the k of a section is that of all indices, and an alias's filter applies first", async () => {
    const { hits } = await server.ok('POST /cos-*/_search', { knn: { ...knn, k: 3 } });
    expect([hits.total.value, hits.hits.map(({ _id }) => _id)]).toEqual([3, ['0', '0', '1']]);
    await server.ok('PUT /cos-a/_alias/late', { filter: { range: { n: { gte: 2 } } } });
    expect(await api.scores('late', { knn })).toEqual(COSINE.slice(2));
  });

  test.each([
    [{ knn: { ...knn, num_candidates: 1 } }, '[num_candidates] cannot be less than [k]'],
    [{ knn: { ...knn, query_vector: [0, 0] } }, 'is zero'],
    [{ knn: { ...knn, query_vector: [1] } }, 'has [1] dimensions'],
    [{ knn: { ...knn, field: 'n' } }, 'does not support [knn] queries'],
    [{ query: { knn: { v: { vector: [1, 0], k: 1, min_score: 1 } } } }, 'exactly one of k, distance or score'],
    [scripted({ lang: 'knn', source: 'knn_score', params: { field: 'v', query_value: [1, 0] } }), '[space_type]'],
  ])('%j is refused', (body, reason) => api.refuses('POST /cos-a/_search', body, reason));
});

test('sub-fields filter a PV_GRAPH, and an unknown one is an error', async () => {
  const v = { type: 'vector', dimension: 2, indexing: true, algorithm: 'PV_GRAPH', sub_fields: ['port', 'flag'] };
  const labels = [{ port: 'a', flag: ['x', 'y'] }, { port: 'a', flag: 'y' }, { port: 'b' }, { flag: 'x' }];
  const sources = POINTS.map((data, i) => ({ v: { data, ...labels[i] } }));
  await api.create('labelled', { v }, sources, VECTOR);
  const body = (filter) => ({ query: { vector: { v: { vector: [1, 0], topk: 2, filter } } } });
  const ids = async (filter) => (await api.search('labelled', body(filter))).map(({ _id }) => Number(_id));
  expect(await ids({ term: { port: 'a' } })).toEqual([0, 1]);
  expect(await ids({ must_not: [{ term: { port: 'a' } }] })).toEqual([3, 2]);
  expect(await ids({ must: [{ terms: { port: ['a', 'b'] } }, { should: [{ term: { flag: 'x' } }] }] })).toEqual([0]);
  expect((await api.search('labelled', body(undefined)))[0]._source).toEqual(sources[0]);
  await api.refuses('POST /labelled/_search', body({ must_not: { term: { prot: 'a' } } }), '[prot]');
  await api.refuses('POST /labelled/_doc', { v: { data: [1, 1], prot: 'a' } }, '[prot]');
});

test('bits are compared by the number that differ', async () => {
  const bits = [
    [0, 0],
    [1, -128],
    [127, 3],
  ].map((v) => ({ v }));
  await api.create(
    'bits',
    { v: { type: 'vector', dimension: 16, dim_type: 'binary', metric: 'hamming', indexing: true } },
    bits,
    VECTOR,
  );
  await api.create('elastic-bits', { v: { type: 'dense_vector', element_type: 'bit', dims: 16 } }, bits);
  for (const vector of [[0, 1], 'AAE=', [...Array(15).fill(0), 1]])
    expect(await api.scores('bits', { query: { vector: { v: { vector } } } })).toEqual(
      near([0, 1 / 2], [1, 1 / 4], [2, 1 / 9]),
    );
  const knn = { field: 'v', query_vector: '0001', k: 3 };
  expect(await api.scores('elastic-bits', { knn })).toEqual(near([0, 15 / 16], [1, 13 / 16], [2, 8 / 16]));
  const script = { source: "hamming(params.q, doc['v'])", params: { q: [0, 1] } };
  expect(await api.scores('bits', scripted(script))).toEqual(near([2, 8], [1, 3], [0, 1]));
});

test('dot_product takes vectors of length 1', async () => {
  await api.create('unit', { v: { type: 'dense_vector', dims: 2, similarity: 'dot_product' } }, [
    { v: [0.6, 0.8] },
    { v: [-1, 0] },
  ]);
  expect(await api.scores('unit', { knn: { field: 'v', query_vector: [1, 0] } })).toEqual(near([0, 0.8], [1, 0]));
  await api.refuses('POST /unit/_doc', { v: [1, 1] }, 'unit-length');
});

test('a document is found by the nearest of its nested vectors', async () => {
  const parts = { type: 'nested', properties: { v: { type: 'dense_vector', dims: 2, similarity: 'l2_norm' }, n } };
  const ships = [
    [
      [1, 0],
      [1, 1],
      [2, 0],
    ],
    [
      [3, 4],
      [0, 2],
    ],
    [],
    [[-1, 0]],
  ];
  await api.create(
    'passages',
    { parts, n },
    ships.map((all, i) => ({ n: i, parts: all.map((v, j) => ({ v, n: j })) })),
  );
  const knn = { field: 'parts.v', query_vector: [1, 0], k: 2 };
  const nested = (filter) => ({
    query: {
      nested: {
        path: 'parts',
        score_mode: 'max',
        query: { vector: { 'parts.v': { vector: [1, 0], topk: 2, filter } } },
      },
    },
  });
  expect(await api.scores('passages', { knn })).toEqual(near([0, 1], [3, 1 / 5]));
  expect(await api.scores('passages', nested({ range: { n: { lt: 3 } } }))).toEqual(near([0, 1], [1, 1 / 6]));
  expect(await api.scores('passages', nested({ term: { 'parts.n': 1 } }))).toEqual(near([0, 1 / 2], [1, 1 / 6]));
  const mixed = { bool: { filter: { term: { 'parts.n': 0 } }, must_not: { term: { n: 0 } } } };
  expect(await api.scores('passages', nested(mixed))).toEqual(near([3, 1 / 5], [1, 1 / 21]));
  const [first] = await api.search('passages', { knn: { ...knn, inner_hits: { size: 2 } } });
  expect(first.inner_hits.parts.hits.hits.map(({ _score }) => _score)).toEqual([1, 0.5]);
});

engineTest('scripts see sparse vectors, components and ages', async () => {
  const properties = {
    s: { type: 'sparse_vector' },
    v: { type: 'dense_vector', dims: 2, index: false },
    at: { type: 'date' },
  };
  await api.create('sparse', properties, [{ s: { 1: 3, 70: 4 }, v: [3, 4], at: '2020-01-01' }]);
  const params = { q: { 1: 1, 2: 2 }, now: '2020-01-15T00:00:00Z' };
  for (const [source, score] of [
    ["dotProductSparse(params.q, 's')", 3],
    ["cosineSimilaritySparse(params.q, doc['s'])", 3 / 5 / Math.sqrt(5)],
    ["l1normSparse(params.q, 's')", 8],
    ["l2normSparse(params.q, 's')", Math.sqrt(24)],
    ["doc['v'].vectorValue[1] + doc['v'].magnitude", 9],
    ["decayDate(params.now, doc['at'].value, '7d')", 0.25],
  ])
    expect(await api.scores('sparse', scripted({ source, params }, { exists: { field: 's' } }))).toEqual(
      near([0, score]),
    );
  await api.refuses('POST /sparse/_doc', { s: { 1: 'a' } }, 'not a finite float');
});

engineTest('the first vector completes a mapping, or makes one', async () => {
  const embedding = Array.from({ length: 128 }, (_, i) => i + 0.25);
  await api.create('learnt', { v: { type: 'dense_vector' } }, [
    { v: null },
    { v: [1, 2, 3], long: embedding, short: embedding.slice(1) },
  ]);
  await server.ok('PUT /learnt/_mapping', { properties: { v: { type: 'dense_vector' } } });
  const dense = (dims) => ({ type: 'dense_vector', dims, index: true, similarity: 'cosine' });
  const { properties } = (await server.ok('GET /learnt/_mapping')).learnt.mappings;
  expect(properties).toEqual({ v: dense(3), long: dense(128), short: { type: 'float' } });
  expect(await api.scores('learnt', { knn: { field: 'long', query_vector: embedding } })).toEqual(near([1, 1]));
});

test('a body may have comments that start with #', async () => {
  await server.ok('PUT /commented', '{"settings": {"index": {"vector": true # why "not"\n}}} # done');
  expect((await server.ok('GET /commented/_settings')).commented.settings.index.vector).toBe('true');
});
