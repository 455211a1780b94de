import { beforeAll, describe, expect, test } from 'vitest';
import { Random } from '../support/random.ts';
import { createIndex, ndjson, PREFIX } from './harness/calls.ts';
import { usePair } from './harness/pair.ts';
import { SEED } from './harness/run.ts';

const COUNT = 60;
const floats = (random) => random.list(6, 6, () => random.int(-4000, 4000) / 1000);
const bytes = (random) => random.list(6, 6, () => random.int(-128, 127));

function withVectors(index, properties) {
  const { route, body } = createIndex(index, { properties });
  return { route, body: { ...body, settings: { ...body.settings, 'index.knn': true } } };
}

// With so few documents and so wide a beam, both servers are exact.
const mappingOf = (data_type, space_type) => ({
  type: 'knn_vector',
  dimension: data_type === 'binary' ? 48 : 6,
  data_type,
  method: { name: 'hnsw', engine: 'lucene', space_type, parameters: { m: 32, ef_construction: 200 } },
});

describe.each([
  ['float', 'l2', floats],
  ['float', 'cosinesimil', floats],
  ['float', 'innerproduct', floats],
  ['byte', 'l2', bytes],
  ['binary', 'hamming', bytes],
])('%s vectors under %s', (type, space, next) => {
  const pair = usePair();
  const index = `${PREFIX}knn`;
  const random = new Random(SEED, type, space);
  const search = (query) => ({ route: `POST /${index}/_search`, body: { query, size: COUNT } });
  const filter = () => random.maybe(0.5, () => ({ range: { n: { gte: random.int(0, COUNT) } } }));

  beforeAll(async () => {
    const v = mappingOf(type, space);
    await pair.succeed(withVectors(index, { v, n: { type: 'long' }, parts: { type: 'nested', properties: { v } } }));
    const docs = Array.from({ length: COUNT }, (_, n) => [
      { index: { _id: `${n}` } },
      { n, v: n % 9 ? next(random) : undefined, parts: random.list(0, 3, () => ({ v: next(random) })) },
    ]);
    await pair.succeed({
      route: `POST /${index}/_bulk?refresh=true`,
      body: ndjson([...docs.flat(), { delete: { _id: '7' } }]),
    });
  });

  test('have the same mapping', () =>
    expect(pair.succeed({ route: `GET /${index}/_mapping` })).resolves.toBeUndefined());

  test('have the same neighbours', async () => {
    // Many bit vectors are equally near, and either server may keep any of those at the cut.
    const k = () => (type === 'binary' ? COUNT : random.int(1, 12));
    const options = () => ({ vector: next(random), k: k(), filter: filter(), method_parameters: { ef_search: 500 } });
    const nested = (more) => ({
      nested: { path: 'parts', score_mode: 'max', query: { knn: { 'parts.v': { ...options(), ...more } } } },
    });
    const queries = random.list(12, 12, () => [
      { knn: { v: { ...options(), boost: random.sometimes(0.3, [2]) } } },
      { bool: { must: { knn: { v: options() } }, filter: filter() } },
      nested({}),
    ]);
    const answers = await pair.agreeOnAll(queries.flat().map(search));
    expect(answers.filter(({ body }) => body.hits.hits.length > 0).length).toBeGreaterThan(20);
  });

  test('are scored the same by scripts', async () => {
    const spaces =
      type === 'binary'
        ? ['hamming']
        : ['l2', 'l1', 'linf', 'innerproduct', ...(type === 'float' ? ['cosinesimil'] : [])];
    const functions = type === 'binary' ? ['hamming'] : ['l2Squared', 'l1Norm', 'cosineSimilarity'];
    const scripts = [
      ...spaces.map((space_type) => ({
        lang: 'knn',
        source: 'knn_score',
        params: { field: 'v', query_value: next(random), space_type },
      })),
      ...functions.map((name) => ({
        source: `doc['v'].size() == 0 ? 0 : 1.0 + ${name}(params.q, doc['v'])`,
        params: { q: next(random) },
      })),
    ];
    const answers = await pair.agreeOnAll(
      scripts.map((script) => search({ script_score: { query: { match_all: {} }, script } })),
    );
    expect(answers.map(({ status }) => status)).toEqual(scripts.map(() => 200));
  });

  // OpenSearch's walk may miss a few.
  test.runIf(type === 'float')('have the same bounds for a radius', async () => {
    const radii = { l2: [40, 0.025], cosinesimil: [0.5, 0.7], innerproduct: [8, 9] }[space];
    for (const radius of [{ max_distance: radii[0] }, { min_score: radii[1] }]) {
      const calls = random.list(6, 6, () => search({ knn: { v: { vector: next(random), ...radius } } }));
      const idsFrom = async (side) =>
        (await Promise.all(calls.map((call) => side.send(call)))).flatMap(({ body }, i) =>
          body.hits.hits.map(({ _id }) => `${i} ${_id}`),
        );
      const [expected, actual] = await Promise.all([pair.reference, pair.subject].map(idsFrom));
      expect(actual).toEqual(expect.arrayContaining(expected));
      expect(expected.length).toBeGreaterThan(0.8 * actual.length);
    }
  });

  test.runIf(space === 'cosinesimil')('are refused in the same ways', async () => {
    const vector = next(random);
    const answers = await pair.agreeOnAll([
      ...[
        { k: 0 },
        { k: 10_001 },
        {},
        { k: 1, min_score: 1 },
        { k: 1, vector: [1] },
        { k: 1, vector: vector.map(() => 0) },
        { k: 1, other: 1 },
      ].map((options) => search({ knn: { v: { vector, ...options } } })),
      ...['n', 'missing'].map((field) => search({ knn: { [field]: { vector, k: 1 } } })),
      ...[[1], vector.map(() => 0), vector.map(() => 'a')].map((v) => ({
        route: `PUT /${index}/_doc/bad`,
        body: { v },
      })),
      ...[{ dimension: undefined }, { dimension: 0 }, { data_type: 'long' }, { method: { engine: 'lucene' } }].map(
        (change) => withVectors(`${PREFIX}refused`, { v: { ...mappingOf(type, space), ...change } }),
      ),
    ]);
    expect(answers.filter(({ status }) => status !== 400)).toEqual([]);
  });
});
