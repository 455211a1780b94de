import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from '@elastic/elasticsearch';
import { beforeAll, describe, expect, test } from 'vitest';
import { CLUSTER_URL } from '../support/backends.ts';
import { serve } from '../support/client.ts';
import { httpServer } from '../support/commands.ts';
import { Random } from '../support/random.ts';
import {
  colourModel,
  DIMENSIONS,
  modelsFolder,
  picture,
  plainEmbedding,
  textModel,
  TOPICS,
} from '../support/small-models.ts';

const closeTo = (vector, digits = 5) => vector.map((value) => expect.closeTo(value, digits));

let api;
let models;
beforeAll(async () => {
  models = modelsFolder({
    small: textModel(),
    colours: colourModel(),
    'e5-small': textModel('small', { 'tokenizer_config.json': { model_max_length: 8 } }),
    first: textModel('small', { '1_Pooling/config.json': { pooling_mode_cls_token: true } }),
    broken: textModel('small', { 'onnx/model.onnx': 'no network' }),
  });
  api = await serve({ args: ['--models', models] });
});
const infer = async (id, docs, on = api) =>
  (await on.ok(`POST /_ml/trained_models/${id}/_infer`, { docs })).inference_results;
const errorOf = async (route, body) => (await api.send(route, body)).json;
const failure = (status, reason) => ({ status, error: { reason: expect.stringContaining(reason) } });

describe('installed models', () => {
  test('a text gets the same vector whatever shares its batch', async () => {
    const random = new Random('batches');
    const texts = random.list(200, 200, () => random.list(0, 40, () => random.pick(TOPICS.flat())).join(' '));
    expect(
      await infer(
        'small',
        texts.map((text_field) => ({ text_field })),
      ),
    ).toEqual(texts.map((text) => ({ predicted_value: closeTo(plainEmbedding(text)) })));
  });

  test.each(['30d', '-1'])('a timeout of %s does not end the wait at once', async (timeout) => {
    const docs = Array.from({ length: 200 }, (_, i) => ({ text_field: `dog ${timeout} ${i}` }));
    const reply = await api.ok(`POST /_ml/trained_models/small/_infer?timeout=${timeout}`, { docs });
    expect(reply.inference_results).toHaveLength(200);
  });

  test('prefixes, pooling and truncation follow the model', async () => {
    const long = 'boat ship dog cat soup piano rain';
    expect(await infer('e5-small', { text_field: long })).toEqual([
      { predicted_value: closeTo(plainEmbedding(`query: ${long}`, { maxTokens: 8 })), is_truncated: true },
    ]);
    expect(await api.ok('POST /_inference/e5-small', { input: 'dog', input_type: 'ingest' })).toEqual({
      text_embedding: [{ embedding: closeTo(plainEmbedding('passage: dog')) }],
    });
    expect(await infer('first', [{ text_field: 'dog' }])).toEqual([
      { predicted_value: closeTo(plainEmbedding('dog', { pooling: 'cls' })) },
    ]);
    const inference_config = { text_embedding: { tokenization: { bert: { truncate: 'none' } } } };
    expect(
      await errorOf('POST /_ml/trained_models/e5-small/_infer', { docs: [{ text_field: long }], inference_config }),
    ).toMatchObject(failure(400, 'too long'));
  });

  test('the official client has its calls', async () => {
    const client = new Client({ node: api.url });
    const inference_config = { service: 'elasticsearch', service_settings: { model_id: 'small', num_threads: 1 } };
    expect(
      await client.inference.put({ task_type: 'text_embedding', inference_id: 'mine', inference_config }),
    ).toMatchObject({ service_settings: { dimensions: DIMENSIONS } });
    expect(
      (await client.inference.inference({ inference_id: 'mine', input: ['dog'] })).text_embedding[0].embedding,
    ).toEqual(closeTo(plainEmbedding('dog')));
    expect(
      (await client.ml.inferTrainedModel({ model_id: 'mine', docs: [{ text_field: 'dog' }] })).inference_results,
    ).toHaveLength(1);
    expect((await client.ml.getTrainedModels({ model_id: 's*' })).trained_model_configs).toMatchObject([
      { model_id: 'small', metadata: { is_default: true } },
    ]);
    await client.indices.create({
      index: 'uses-mine',
      mappings: { properties: { a: { type: 'semantic_text', inference_id: 'mine' } } },
    });
    await expect(client.inference.delete({ inference_id: 'mine' })).rejects.toThrow('[uses-mine]');
    await client.inference.delete({ inference_id: 'mine', force: true });
    await expect(client.inference.get({ inference_id: 'mine' })).rejects.toMatchObject({ statusCode: 404 });
  });

  test.each([
    ['nope', { docs: [{ text_field: 'a' }] }, 404, 'Could not find trained model [nope]'],
    ['..%2Fsmall', { docs: [{ text_field: 'a' }] }, 404, 'Could not find'],
    ['broken', { docs: [{ text_field: 'a' }] }, 400, 'the model [broken] cannot be run'],
    ['small', { docs: [{ text: 'a' }] }, 400, '[text_field]'],
    ['small', { docs: [] }, 400, 'from 1 to 1000'],
    ['small', { docs: [{ image: 'AAAA' }] }, 400, 'takes text, and no images'],
    ['colours', { docs: [{ image: 'AAAA' }] }, 400, 'not a JPEG'],
    ['colours', { docs: [{ image: 'file:///picture.png' }] }, 400, 'base64'],
    [
      'colours',
      { docs: [{ image: Buffer.from('\x89PNG\r\n\x1a\nrest', 'latin1').toString('base64') }] },
      400,
      'cannot be decoded',
    ],
    ['small', { docs: [{ text_field: 'a' }], inference_config: { ner: {} } }, 400, 'not supported'],
  ])('%s refuses %j', async (id, body, status, reason) => {
    expect(await errorOf(`POST /_ml/trained_models/${id}/_infer`, body)).toMatchObject(failure(status, reason));
  });

  test('queries are cached up to a number and an age', async () => {
    const own = await serve({ args: ['--models', models, '-E', 'ml.query_cache.size=2'] });
    const hitsAfter = async (on, texts, pause = 0) => {
      for (const text_field of texts) await infer('small', [{ text_field }], on).then(() => sleep(pause));
      return (await on.ok('GET /_ml/trained_models/small/_stats')).trained_model_stats[0].inference_stats
        .cache_hit_count;
    };
    expect(await hitsAfter(own, ['a', 'b', 'a', 'c', 'a', 'b'])).toBe(2);
    expect(
      await hitsAfter(await serve({ args: ['--models', models, '-E', 'ml.query_cache.max_age=5ms'] }), ['a', 'a'], 20),
    ).toBe(0);
  });
});

describe('the processor', () => {
  const simulate = async (inference, _source) =>
    (
      await api.ok('POST /_ingest/pipeline/_simulate', {
        pipeline: { processors: [{ inference: { model_id: 'small', ...inference } }] },
        docs: [{ _source }],
      })
    ).docs[0];
  const dog = closeTo(plainEmbedding('dog'));

  test('has both forms', async () => {
    expect((await simulate({ tag: 't' }, { text_field: 'dog' })).doc._source.ml).toEqual({
      inference: { t: { predicted_value: dog, model_id: 'small' } },
    });
    const input_output = [
      { input_field: 'a', output_field: 'out.a' },
      { input_field: 'b', output_field: 'v' },
    ];
    expect((await simulate({ input_output, ignore_missing: true }, { a: 'dog' })).doc._source).toEqual({
      a: 'dog',
      out: { a: dog, model_id: 'small' },
    });
    expect((await simulate({ input_output }, { a: 'dog' })).error.reason).toContain('[b] does not exist');
    expect((await simulate({ input_output: input_output[0] }, { a: 7 })).error.reason).toContain('cannot be cast');
    const both = { processors: [{ inference: { model_id: 'small', input_output, target_field: 'x' } }] };
    expect(await errorOf('PUT /_ingest/pipeline/both', both)).toMatchObject(failure(400, 'together with'));
  });

  test('fills a vector field on every way in, beside other pipelines', async () => {
    const pipeline = {
      processors: [
        { inference: { model_id: 'small', field_map: { content: 'text_field' }, target_field: 'out' } },
        { script: { source: "ctx.v = ctx.out.predicted_value; ctx.remove('out');" } },
      ],
    };
    await api.ok('PUT /_ingest/pipeline/embed', pipeline);
    await api.ok('PUT /_ingest/pipeline/mark', { processors: [{ set: { field: 'marked', value: true } }] });
    expect(await api.ok('GET /_ingest/pipeline/embed')).toEqual({ embed: pipeline });
    const mappings = { properties: { v: { type: 'dense_vector', dims: DIMENSIONS } } };
    await api.ok('PUT /named', { mappings });
    await api.ok('PUT /usual', { mappings, settings: { default_pipeline: 'embed', final_pipeline: 'mark' } });
    await api.ok('PUT /named/_doc/1?pipeline=embed', { content: 'dog' });
    const { json } = await api.send('POST /_bulk?pipeline=mark&refresh', [
      ...[{ index: { _index: 'named', _id: 2, pipeline: 'embed' } }, { content: 'dog' }],
      ...[{ index: { _index: 'named', _id: 3, pipeline: 'embed' } }, { other: 'dog' }],
      ...[{ index: { _index: 'named', _id: 4 } }, { content: 'dog' }],
    ]);
    expect(json.items.map(({ index }) => index.status)).toEqual([201, 400, 201]);
    await api.ok('POST /_reindex?refresh', {
      source: { index: 'named', _source: ['content'] },
      dest: { index: 'usual' },
    });
    await api.ok('POST /usual/_update/4?refresh', { doc: { content: 'soup' } });
    const sources = async (index) =>
      (await api.ok(`POST /${index}/_mget`, { ids: ['1', '2', '4'] })).docs.map(({ _source }) => _source);
    const plain = { content: 'dog', v: dog };
    expect(await sources('named')).toEqual([plain, plain, { content: 'dog', marked: true }]);
    expect((await sources('usual')).slice(1)).toEqual([
      { ...plain, marked: true },
      { content: 'soup', v: closeTo(plainEmbedding('soup')), marked: true },
    ]);
    const knn = {
      field: 'v',
      k: 1,
      query_vector_builder: { text_embedding: { model_id: 'small', model_text: 'bread' } },
    };
    expect((await api.ok('POST /usual/_search', { query: { knn } })).hits.hits.map(({ _id }) => _id)).toEqual(['4']);

    await api.ok('PUT /_ingest/pipeline/embed', { processors: [] });
    await api.ok('PUT /named/_doc/5?pipeline=embed', { content: 'dog' });
    expect((await api.ok('GET /named/_doc/5'))._source).toEqual({ content: 'dog' });
  });

  test('embeds images, which an image or a text then finds', async () => {
    const input_output = { input_field: 'image', output_field: 'v' };
    await api.ok('PUT /_ingest/pipeline/look', {
      processors: [{ inference: { model_id: 'colours', input_output } }, { remove: { field: 'image' } }],
    });
    await api.ok('PUT /pictures', { mappings: { properties: { v: { type: 'dense_vector', dims: 3 } } } });
    for (const [id, colour, format] of [
      ['red', [200, 0, 0], 'png'],
      ['green', [30, 200, 0], 'jpeg'],
      ['blue', [0, 60, 80], 'webp'],
    ])
      await api.ok(`PUT /pictures/_doc/${id}?pipeline=look&refresh`, {
        image: `data:image/${format};base64,${(await picture(colour, format)).toString('base64')}`,
      });
    expect((await api.ok('GET /pictures/_doc/blue'))._source.v).toEqual(closeTo([0, 0.6, 0.8], 1));
    const nearest = async (query_vector_builder) =>
      (await api.ok('POST /pictures/_search', { knn: { field: 'v', k: 1, query_vector_builder } })).hits.hits[0]._id;
    expect(
      await nearest({
        image_embedding: { model_id: 'colours', model_image: (await picture([250, 40, 40])).toString('base64') },
      }),
    ).toBe('red');
    expect(await nearest({ text_embedding: { model_id: 'colours', model_text: 'something green' } })).toBe('green');
  });
});

describe('a remote provider', () => {
  const KEY = 'sk-very-secret';
  let url;
  let requests = [];
  /** Each answers one request in place of the provider. */
  let faults = [];
  beforeAll(async () => {
    url = await httpServer((request, body, response) => {
      const { input, model } = JSON.parse(body);
      requests.push({ input, model, authorization: request.headers.authorization });
      if (faults.length > 0) return faults.shift()(response);
      if (input.includes('poison'))
        return response.writeHead(400).end(JSON.stringify({ error: { message: `bad input for ${KEY}` } }));
      response.end(
        JSON.stringify({ data: input.map((text, index) => ({ index, embedding: plainEmbedding(text) })).reverse() }),
      );
    });
    await api.ok(
      'PUT /_inference/text_embedding/remote',
      definition({ max_batch_size: 16, max_retries: 2, timeout: '1s' }),
    );
  });
  const definition = (more = {}) => ({
    service: 'openai',
    service_settings: { url: `${url}/v1/embeddings`, api_key: KEY, model_id: 'm', ...more },
  });
  const busy = (response) => response.writeHead(429, { 'retry-after': '0' }).end('{}');

  test('gets batches, and one bad text fails alone', async () => {
    await api.ok('PUT /remote', {
      mappings: { properties: { body: { type: 'semantic_text', inference_id: 'remote' } } },
    });
    const texts = Array.from({ length: 64 }, (_, i) => (i === 40 ? 'poison' : `${i === 9 ? 'dog' : 'boat'} ${i}`));
    [requests, faults] = [[], [busy, (response) => response.destroy()]];
    const { json, text } = await api.send(
      'POST /remote/_bulk?refresh',
      texts.flatMap((body, _id) => [{ index: { _id } }, { body }]),
    );
    expect(json.items.filter(({ index }) => index.error).map(({ index }) => [index._id, index.status])).toEqual([
      ['40', 400],
    ]);
    expect(text).not.toContain(KEY);
    expect(Math.max(...requests.map(({ input }) => input.length))).toBe(16);
    expect(requests[0]).toMatchObject({ model: 'm', authorization: `Bearer ${KEY}` });
    expect(
      (await api.ok('POST /remote/_search', { query: { semantic: { field: 'body', query: 'cat' } } })).hits.hits[0]._id,
    ).toBe('9');
  });

  test.each([
    ['stays busy', [busy, busy, busy], 429, 'answered [429]'],
    ['is silent', [() => {}], 504, 'did not answer within [1000ms]'],
    [
      'refuses the key',
      [(response) => response.writeHead(401).end(`{"error":"${KEY.slice(0, 9)}"}`)],
      502,
      'the key was refused',
    ],
    [
      'answers nonsense',
      [(response) => response.end('{"data":[{"embedding":["a"]}]}')],
      502,
      'did not answer with an embedding',
    ],
  ])('that %s is an error', async (input, given, status, reason) => {
    faults = given;
    expect(await errorOf('POST /_inference/text_embedding/remote', { input })).toMatchObject(failure(status, reason));
    expect(faults).toEqual([]);
  });

  test('keeps its key to itself, and is tried before it is stored', async () => {
    const routes = [
      'GET /_inference',
      'GET /_inference/remote',
      'GET /_cluster/state',
      ...(CLUSTER_URL ? ['GET /.ballast-system/_doc/state'] : []),
    ];
    const shown =
      (await Promise.all(routes.map((route) => api.ok(route)))).map((json) => JSON.stringify(json)).join() +
      api.output();
    expect(shown).toContain(`${url}/v1/embeddings`);
    for (const spelling of [KEY, Buffer.from(KEY).toString('base64url')]) expect(shown).not.toContain(spelling);
    faults = [(response) => response.writeHead(404).end('no such model')];
    expect(await errorOf('PUT /_inference/text_embedding/second', definition())).toMatchObject(
      failure(400, 'no such model'),
    );
    expect(await errorOf('GET /_inference/second')).toMatchObject(failure(404, 'second'));
    expect(await errorOf('PUT /_inference/text_embedding/remote', definition())).toMatchObject(
      failure(400, 'already exists'),
    );
    expect(await errorOf('PUT /_inference/text_embedding/small', definition())).toMatchObject(
      failure(400, 'another model'),
    );
    expect(await errorOf('PUT /_inference/rerank/second', definition())).toMatchObject(failure(400, 'not supported'));
  });
});
