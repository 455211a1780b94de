import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder, restlessJob, runTask, schemaOf } from '../../../test/support/index-fixture.ts';
import { Random } from '../../../test/support/random.ts';
import { nearest, recallOf, vectorIndex, withGraph, withGraphs } from '../../../test/support/vector-fixture.ts';
import { SHAPES } from '../../../test/support/vector-shapes.ts';
import { Tally } from '../../runtime/memory.ts';
import { buildGraph, fieldsNeedingGraphs } from './graphs.ts';

const METRICS = ['euclidean', 'cosine', 'inner_product'];

function sample(shape, count, dimension = 32) {
  const next = SHAPES[shape](new Random(shape), dimension);
  return { vectors: Array.from({ length: count }, next), queries: Array.from({ length: 25 }, next), next };
}

const contentsOf = (index) => index.segments[0].graph('v').contents;
const bytesOf = ({ name }) => readFileSync(join(folder, name));

test('graphs are wanted for large GRAPH fields that have none', () => {
  const field = { type: 'vector', dimension: 384, indexing: true };
  const properties = { a: field, few: field, done: field, flat: { ...field, algorithm: 'FLAT' }, huge: field };
  const schema = schemaOf({ ...properties, off: { ...field, indexing: false } }, { 'index.vector': true });
  const vectorCounts = Object.entries({ a: 5000, few: 500, done: 5000, flat: 5000, off: 5000, huge: 2e7 });
  expect(fieldsNeedingGraphs({ vectorCounts, graphs: [{ field: 'done' }] }, schema).map(({ name }) => name)).toEqual([
    'a',
  ]);
});

describe.each(METRICS)('recall under %s', (metric) => {
  test.each([...Object.keys(SHAPES).map((shape) => [shape, 32]), ['embeddings', 2]])(
    '%s in %i dimensions',
    async (shape, dimension) => {
      const { vectors, queries } = sample(shape, dimension === 2 ? 4000 : 2500, dimension);
      const index = withGraphs(vectorIndex([vectors], { metric }));
      expect(await recallOf(index, vectors, queries, { ef: 40 })).toBeGreaterThan(0.93);
    },
  );
});

describe.each([
  ['GRAPH_SQ8', 'int8', 72],
  ['GRAPH_SQ4', 'int4', 40],
  ['GRAPH_PQ', 'product', 26],
])('%s', (algorithm, encoding, size) => {
  test.each([
    ['embeddings', 'euclidean'],
    ['offset', 'cosine'],
    ['many lengths', 'inner_product'],
    ['clusters', 'euclidean'],
    ['duplicates', 'cosine'],
    ['outliers', 'euclidean'],
  ])('keeps its recall on %s under %s', async (shape, metric) => {
    const { vectors, queries } = sample(shape, 3000, 60);
    const index = withGraphs(vectorIndex([vectors], { metric, algorithm }));
    expect(contentsOf(index).codes).toMatchObject({ encoding, records: { size } });
    expect(await recallOf(index, vectors, queries, { ef: 40 })).toBeGreaterThan(0.9);
  });
});

test('product codes have the centroids and fragments that the mapping asks for', () => {
  const mapping = { algorithm: 'GRAPH_PQ', centroid_num: 7, fragment_num: 5 };
  const { codes } = contentsOf(withGraphs(vectorIndex([sample('embeddings', 1000).vectors], mapping)));
  expect(codes).toMatchObject({ records: { size: 15 }, product: { fragmentCount: 5, coarse: { count: 7 } } });
});

test('codes are kept only where they tell neighbours apart', () => {
  const hasCodes = (shape) => 'codes' in contentsOf(withGraphs(vectorIndex([sample(shape, 1500).vectors])));
  expect(['offset', 'outliers', 'duplicates', 'tight clusters'].map(hasCodes)).toEqual([true, true, true, false]);
});

test('each option changes the graph, which stays searchable at their extremes', async () => {
  const { vectors, queries } = sample('embeddings', 1200);
  const graphs = new Set();
  const variants = [{}, { neighbors: 255 }, { shrink: 0.1 }, { shrink: 10 }, { scaling: 0 }, { scaling: 2 }];
  for (const options of [...variants, { efc: 0 }, { efc: 100_000 }, { max_scan_num: 0 }]) {
    const index = withGraphs(vectorIndex([vectors], options));
    graphs.add(bytesOf(index.segments[0].entry.graphs[0].file).toString('latin1'));
    expect(await recallOf(index, vectors, queries, { ef: 30, max_scan_num: 350 })).toBeGreaterThan(0.7);
  }
  expect(graphs.size).toBe(9);
});

test.each([1, 2, 3, 700])('a graph of %i equal vectors finds them', async (count) => {
  const vector = new Float32Array(20).fill(1);
  const index = withGraphs(vectorIndex([Array(count).fill(vector)]));
  expect(await nearest(index, vector, { ef: 0 })).toHaveLength(Math.min(count, 10));
});

describe('a build', () => {
  const index = vectorIndex([sample('embeddings', 1000).vectors]);
  const build = (name, job) => buildGraph(folder, index.segments[0], index.schema.field('v'), name, job);

  test('gives the same bytes however it is sliced, and gives its memory back', async () => {
    const tally = new Tally();
    const sliced = await runTask(build('sliced', restlessJob(tally)));
    expect(bytesOf(sliced).equals(bytesOf(withGraphs(index).segments[0].entry.graphs[0].file))).toBe(true);
    expect(tally.bytes).toBe(0);
  });

  test('is refused by its meter before it starts', () => {
    const task = build('refused', restlessJob({ charge: () => expect.fail('no memory') }));
    expect(() => task.next()).toThrow('no memory');
  });

  test('leaves no file when it is aborted', () => {
    const task = build('aborted', restlessJob());
    while (!readdirSync(folder).includes('aborted')) task.next();
    expect(() => task.throw(new Error('abort'))).toThrow('abort');
    expect(readdirSync(folder)).not.toContain('aborted');
  });
});

describe('a build from a seed', () => {
  /** Drops some documents, puts new ones before and after the rest, and counts how often the build asks for a break. */
  function merge(old, oldVectors, random, lostShare, added, mapping) {
    const vectors = added.slice(0, added.length >> 1);
    const docMap = Int32Array.from(oldVectors, (vector) => (random.chance(lostShare) ? -1 : vectors.push(vector) - 1));
    vectors.push(...added.slice(added.length >> 1));
    const index = vectorIndex([vectors], mapping);
    let work = 0;
    const job = Object.assign(restlessJob(), { sliceIsOver: () => ++work < 0 });
    const segment = withGraph(index.segments[0], index.schema.field('v'), {
      seed: old && { segment: old.segments[0], docMap },
      job,
    });
    return { index: { ...index, segments: [segment] }, vectors, work };
  }

  test.each([
    ['embeddings', {}, 50, 0.04],
    ['embeddings', { scaling: 0 }, 8, 0.2],
    ['duplicates', {}, 8, 0.2],
  ])('keeps the recall of a fresh one: %s, %j, %i merges that replace %d', async (shape, mapping, rounds, share) => {
    const random = new Random('churn');
    const { vectors, next } = sample(shape, 2000);
    const queries = Array.from({ length: 100 }, next);
    let state = { index: withGraphs(vectorIndex([vectors], mapping)), vectors };
    for (let round = 0; round < rounds; round++) {
      state = merge(state.index, state.vectors, random, share, Array.from({ length: 2000 * share }, next), mapping);
    }
    const fresh = merge(undefined, state.vectors, random, 0, [], mapping);
    const recall = ({ index }) => recallOf(index, state.vectors, queries, { ef: 15 });
    expect(await recall(state)).toBeGreaterThan((await recall(fresh)) - 0.02);
    // Each insertion asks once, and about one node in seven is new or repaired.
    if (share < 0.1) expect(fresh.work - state.work).toBeGreaterThan(0.75 * state.vectors.length);
  });
});
