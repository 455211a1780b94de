import { beforeAll, describe, expect, test } from 'vitest';
import { engineTest } from '../support/backends.ts';
import { tempFolder } from '../support/ballast.ts';
import { serve } from '../support/client.ts';
import { cosine, DIMENSIONS, modelsFolder, plainEmbedding, textModel } from '../support/small-models.ts';

const SEMANTIC = { type: 'semantic_text' };
const COPIED = { title: { type: 'text', copy_to: 'all' }, note: { type: 'text', copy_to: 'all' }, all: SEMANTIC };
const scoreOf = (query, text, options?) =>
  (1 + cosine(plainEmbedding(query, options), plainEmbedding(text, options))) / 2;
const semantic = (query, field = 'body') => ({ semantic: { field, query } });

let api;
let models;
let indices = 0;
beforeAll(async () => {
  models = modelsFolder({
    small: textModel(),
    other: textModel('other'),
    short: textModel('small', { 'sentence_bert_config.json': { max_seq_length: 12 } }),
  });
  api = await serve({ args: ['--models', models] });
});

async function indexOf(properties, docs = [], more = {}) {
  const name = `semantic-${++indices}`;
  await api.ok(`PUT /${name}`, { mappings: { properties }, ...more });
  if (docs.length > 0)
    await api.ok(
      `POST /${name}/_bulk?refresh`,
      docs.flatMap((doc, _id) => [{ index: { _id } }, doc]),
    );
  return name;
}
const hitsOf = async (index, query, more = {}) =>
  (await api.ok(`POST /${index}/_search`, { query, ...more })).hits.hits;
const idsOf = async (...args) => (await hitsOf(...args)).map(({ _id }) => Number(_id));
const scoreIn = async (index, query, field = 'all') => (await hitsOf(index, semantic(query, field)))[0]?._score;
const reasonOf = async (route, body) => (await api.send(route, body)).json.error.reason;
const embedded = async () =>
  (await api.ok('GET /_ml/trained_models/small/_stats')).trained_model_stats[0].inference_stats.inference_count;

describe('searching', () => {
  const docs = [
    { body: 'ferry harbour', n: 0 },
    { body: 'puppy kitten', n: 1 },
    { body: 'yacht', n: 2 },
    { body: '' },
    { body: ' \n' },
    { body: null },
    { n: 6 },
  ];
  let index;
  beforeAll(async () => void (index = await indexOf({ body: SEMANTIC, n: { type: 'integer' } }, docs)));

  test('scores by the cosine, and passes over documents without text', async () => {
    const hits = await hitsOf(index, semantic('ship'));
    expect(hits.map(({ _id }) => _id).sort()).toEqual(['0', '1', '2']);
    for (const { _id, _score, _source } of hits) {
      expect(_score).toBeCloseTo(scoreOf('ship', docs[_id].body), 5);
      expect(_source).toEqual(docs[_id]);
    }
    expect(await api.count(index)).toBe(docs.length);
    expect(await idsOf(index, semantic(' '))).toEqual([]);
  });

  test('match and knn go by meaning, and multi_match by words', async () => {
    const query_vector_builder = { text_embedding: { model_text: 'dog' } };
    expect((await idsOf(index, { match: { body: 'dog' } }))[0]).toBe(1);
    expect(await idsOf(index, { knn: { field: 'body', k: 1, query_vector_builder } })).toEqual([1]);
    expect(
      await idsOf(index, undefined, { knn: { field: 'body', k: 1, query_vector: plainEmbedding('cat') } }),
    ).toEqual([1]);
    expect(await idsOf(index, { multi_match: { query: 'dog yacht', fields: ['body'] } })).toEqual([2]);
    expect(await reasonOf(`POST /${index}/_delete_by_query`, { query: { match: { body: 'dog' } } })).toContain(
      'whatever their words',
    );
  });

  test('works in every call that takes a query', async () => {
    const query = { bool: { must: semantic('dog'), filter: { range: { n: { gte: 1 } } } } };
    expect((await api.ok(`POST /${index}/_count`, { query })).count).toBe(2);
    expect((await api.ok(`POST /${index}/_validate/query`, { query })).valid).toBe(true);
    const { responses } = await api.ok(`POST /${index}/_msearch`, [
      {},
      { query },
      {},
      { query: semantic('dog', 'n') },
      {},
      { size: 0 },
    ]);
    expect(responses.map(({ status, hits }) => [status, hits?.total.value])).toEqual([
      [200, 2],
      [400, undefined],
      [200, 7],
    ]);
    await api.ok('PUT /_scripts/by-meaning', {
      script: { lang: 'mustache', source: { size: 1, query: semantic('{{text}}') } },
    });
    const template = { id: 'by-meaning', params: { text: 'horse' } };
    expect((await api.ok(`POST /${index}/_search/template`, template)).hits.hits[0]._id).toBe('1');
    expect((await api.ok(`POST /${index}/_msearch/template`, [{}, template])).responses[0].hits.hits[0]._id).toBe('1');
    const aggs = { near: { filter: query }, each: { filters: { filters: { near: query } } } };
    const { aggregations } = await api.ok(`POST /${index}/_search`, { size: 0, aggs });
    expect([aggregations.near.doc_count, aggregations.each.buckets.near.doc_count]).toEqual([2, 2]);
  });

  test('the passages show nowhere', async () => {
    const replies = [
      await api.send(`GET /${index}`),
      await api.send(`GET /${index}/_mapping/field/*`),
      await api.send(`GET /${index}/_doc/0`),
      await api.send(`GET /${index}/_source/0`),
      await api.send(`POST /${index}/_mget`, { ids: ['0'] }),
      await api.send(`POST /${index}/_search?scroll=1m`, { _source: { excludes: ['n'] } }),
      await api.send(`POST /${index}/_update/0?_source=true`, { doc: { n: 0 } }),
    ];
    for (const { status, text, json } of replies)
      expect([status, text.includes('_inference_fields'), typeof json]).toEqual([200, false, 'object']);
    const source = '{ "body" : "boat",\n  "price": 1.50 }';
    await api.ok(`PUT /${index}-spelt`, { mappings: { properties: { body: SEMANTIC } } });
    await api.ok(`PUT /${index}-spelt/_doc/1`, source);
    expect((await api.send(`GET /${index}-spelt/_source/1`)).text).toBe(source);
    expect(await reasonOf(`PUT /${index}/_doc/9`, { body: 'a', _inference_fields: {} })).toContain('metadata field');
  });
});

test('filters beside the query narrow it before the nearest are chosen', async () => {
  const docs = Array.from({ length: 300 }, (_, n) => ({ body: n < 297 ? 'boat' : 'soup', n }));
  const index = await indexOf({ body: SEMANTIC, n: { type: 'integer' } }, docs);
  const bool = {
    must: { function_score: { query: semantic('boat') } },
    filter: { range: { n: { gte: 297 } } },
    must_not: { term: { n: 298 } },
  };
  expect((await idsOf(index, { bool })).sort()).toEqual([297, 299]);
  expect(await idsOf(index, semantic('boat'), { from: 290, size: 20 })).toHaveLength(10);
});

test('a long text is found by its last passage, and scores as that', async () => {
  const body = `${'Rain snow storm wind cloud weather rain snow storm. '.repeat(40)}Piano violin song guitar melody music piano song.`;
  const chunking_settings = { strategy: 'sentence', sentence_overlap: 0 };
  const index = await indexOf({ body: { ...SEMANTIC, inference_id: 'short', chunking_settings } }, [
    { body },
    { body: 'melody dog soup' },
  ]);
  const hits = await hitsOf(index, semantic('guitar'));
  expect(hits.map(({ _id }) => _id)).toEqual(['0', '1']);
  expect(hits[0]._score).toBeCloseTo(scoreOf('guitar', 'Piano violin song guitar melody music piano song.'), 5);
});

test('it takes copies, lists, multi-fields and objects', async () => {
  const properties = {
    ...COPIED,
    'a.b': { type: 'keyword', fields: { near: SEMANTIC } },
    tags: { type: 'keyword', copy_to: 'joined' },
    joined: { ...SEMANTIC, join_values: true },
  };
  const index = await indexOf(properties, [
    { title: 'boat', note: ['dog', 'soup'], a: [{ b: 'rain' }, { b: 'song' }], tags: ['cat', 'bread'] },
  ]);
  for (const word of ['boat', 'dog', 'soup']) expect(await scoreIn(index, word)).toBeCloseTo(1, 5);
  expect(await scoreIn(index, 'song', 'a.b.near')).toBeCloseTo(1, 5);
  expect(await scoreIn(index, 'cat bread', 'joined')).toBeCloseTo(1, 5);
});

test('each index is searched with its own model', async () => {
  const first = await indexOf({ body: SEMANTIC }, [{ body: 'ship' }]);
  const second = await indexOf({ body: { ...SEMANTIC, inference_id: 'other' } }, [{ body: 'ship' }]);
  const plain = await indexOf({ body: { type: 'text' } }, [{ body: 'boat' }, { body: 'ship' }]);
  const hits = await hitsOf([first, second, plain].join(), { match: { body: 'boat' } });
  expect(Object.fromEntries(hits.map(({ _index, _id, _score }) => [`${_index}/${_id}`, _score]))).toEqual({
    [`${first}/0`]: expect.closeTo(scoreOf('boat', 'ship'), 5),
    [`${second}/0`]: expect.closeTo(scoreOf('boat', 'ship', { seed: 'other' }), 5),
    [`${plain}/0`]: expect.any(Number),
  });
});

describe('changing documents', () => {
  test('only a text that is new is embedded', async () => {
    const index = await indexOf(COPIED, [{ title: 'boat', note: 'dog', stock: 1 }]);
    const before = await embedded();
    await api.ok(`PUT /${index}/_doc/0`, { title: 'boat', note: 'dog', stock: 2 });
    await api.ok(`POST /${index}/_update/0`, { script: 'ctx._source.stock++' });
    await api.ok(`POST /${index}/_bulk?refresh`, [{ update: { _id: 0 } }, { doc: { stock: 7 } }]);
    await api.ok(`POST /${index}/_update_by_query?refresh`, { script: { source: 'ctx._source.stock++' } });
    expect(await embedded()).toBe(before);
    await api.ok(`POST /${index}/_update/0?refresh`, { doc: { note: 'soup' } });
    expect(await embedded()).toBe(before + 1);
    expect((await api.ok(`GET /${index}/_doc/0`))._source).toEqual({ title: 'boat', note: 'soup', stock: 8 });
    expect([await scoreIn(index, 'boat'), await scoreIn(index, 'soup')]).toEqual([
      expect.closeTo(1, 5),
      expect.closeTo(1, 5),
    ]);
    expect(await scoreIn(index, 'dog')).toBeLessThan(0.9);
  });

  test('updates in a bulk request keep the texts that they do not give', async () => {
    const index = await indexOf(COPIED, [{ title: 'boat', note: 'dog' }, { title: 'piano' }, { title: 'apple' }]);
    const { json } = await api.send(`POST /${index}/_bulk?refresh`, [
      ...[{ update: { _id: 0, retry_on_conflict: 3 } }, { doc: { title: 'rain' }, doc_as_upsert: true }],
      ...[{ update: { _id: 1 } }, { doc: { title: null } }],
      ...[{ update: { _id: 2 } }, { script: 'ctx._source.title = "cat"' }],
      ...[{ update: { _id: 3 } }, { doc: { title: 'ferry' }, upsert: { title: 'violin' } }],
      ...[{ update: { _id: 4 } }, { doc: { note: 'cheese' }, doc_as_upsert: true }],
      ...[{ update: { _id: 4 } }, { doc: { title: 'snow' } }],
      ...[{ update: { _id: 5 } }, { doc: { title: 'snow' } }],
    ]);
    expect(json.items.map(({ update }) => update.status)).toEqual([200, 200, 400, 201, 201, 400, 404]);
    for (const [word, id] of Object.entries({ rain: 0, dog: 0, apple: 2, violin: 3, cheese: 4 }))
      expect(await idsOf(index, semantic(word, 'all'), { min_score: 0.9999 }), word).toEqual([id]);
    expect((await idsOf(index, semantic('boat', 'all'))).sort()).toEqual([0, 2, 3, 4]);
  });

  test('it comes after pipelines, templates and reindexing', async () => {
    await api.ok('PUT /_ingest/pipeline/rename-text', {
      processors: [{ rename: { field: 'text', target_field: 'body' } }],
    });
    const template = { settings: { default_pipeline: 'rename-text' }, mappings: { properties: { body: SEMANTIC } } };
    await api.ok('PUT /_index_template/meaning', { index_patterns: ['meaning-*'], template });
    await api.ok('POST /meaning-1/_doc?refresh', { text: 'kitten' });
    expect(await scoreIn('meaning-1', 'kitten', 'body')).toBeCloseTo(1, 5);

    const plain = await indexOf({ text: { type: 'text' } }, [{ text: 'yacht' }]);
    const { task } = await api.ok('POST /_reindex?refresh&wait_for_completion=false', {
      source: { index: plain },
      dest: { index: 'meaning-2' },
    });
    expect(await api.ok(`GET /_tasks/${task}?wait_for_completion=true`)).toMatchObject({
      completed: true,
      response: { created: 1 },
    });
    expect(await scoreIn('meaning-2', 'yacht', 'body')).toBeCloseTo(1, 5);
    await api.ok('POST /_reindex?refresh', {
      source: { index: 'meaning-2', query: semantic('boat') },
      dest: { index: 'copied-out' },
    });
    expect(Object.keys((await api.ok('GET /copied-out/_mapping'))['copied-out'].mappings.properties)).toEqual(['body']);
  });

  test('a field that is added later is filled by an update', async () => {
    const index = await indexOf({ title: { type: 'text' } }, [{ title: 'horse' }]);
    await api.ok(`PUT /${index}/_mapping`, { properties: COPIED });
    await api.ok(`POST /${index}/_update_by_query?refresh`);
    expect(await scoreIn(index, 'horse')).toBeCloseTo(1, 5);
  });
});

test('the mapping names its model for good, and bad ones are refused', async () => {
  const index = await indexOf({ body: SEMANTIC });
  const model_settings = {
    task_type: 'text_embedding',
    dimensions: DIMENSIONS,
    similarity: 'cosine',
    element_type: 'float',
  };
  const { mappings } = (await api.ok(`GET /${index}/_mapping`))[index];
  expect(mappings).toEqual({ properties: { body: { ...SEMANTIC, inference_id: 'small', model_settings } } });
  await api.ok(`PUT /${index}/_mapping`, mappings);
  const refusal = (properties, more = {}) => reasonOf(`PUT /${index}/_mapping`, { properties, ...more });
  expect(await refusal({ body: { ...SEMANTIC, inference_id: 'other' } })).toContain(
    'Cannot update parameter [inference_id]',
  );
  expect(await refusal({ b: { ...SEMANTIC, inference_id: 'nope' } })).toContain('Could not find trained model [nope]');
  expect(await refusal({ b: { type: 'nested', properties: { c: SEMANTIC } } })).toContain('nested');
  expect(await refusal({ b: { ...SEMANTIC, chunking_settings: { max_chunk_size: 1 } } })).toContain('[max_chunk_size]');
  expect(await refusal({}, { dynamic_templates: [{ all: { match: '*', mapping: SEMANTIC } }] })).toContain(
    'dynamic template',
  );
});

engineTest('vectors outlive a kill, and without a model nothing is made up', async () => {
  const data = tempFolder();
  const first = await serve({ data, args: ['--models', models] });
  await first.ok('PUT /kept', { mappings: { properties: { body: SEMANTIC } } });
  await first.ok('PUT /kept/_doc/1', { body: 'ferry' });
  await first.kill('SIGKILL');
  const second = await serve({ data, args: ['--models', tempFolder()] });
  await second.ok('POST /_refresh');
  expect(
    (await second.ok('POST /kept/_search', { knn: { field: 'body', query_vector: plainEmbedding('ferry') } })).hits
      .max_score,
  ).toBeCloseTo(1, 5);
  for (const [route, body] of [
    ['PUT /kept/_doc/2', { body: 'ship' }],
    ['POST /kept/_search', { query: semantic('ship') }],
    ['PUT /new', { mappings: { properties: { body: SEMANTIC } } }],
  ])
    expect((await second.send(route, body)).json).toMatchObject({
      status: 404,
      error: { reason: expect.stringContaining('ballast model add') },
    });
  expect(await second.count('kept')).toBe(1);
});
