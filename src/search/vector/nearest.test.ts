import { describe, expect, test } from 'vitest';
import { asRemote, restlessJob, searchIn } from '../../../test/support/index-fixture.ts';
import { Random } from '../../../test/support/random.ts';
import { base64Of, nearest, recallOf, vectorIndex, withGraphs } from '../../../test/support/vector-fixture.ts';
import { SHAPES } from '../../../test/support/vector-shapes.ts';
import { plainDistance } from '../../index/mapping/fields/vector/values.ts';
import { Tally } from '../../runtime/memory.ts';

const SCORES = {
  euclidean: (distance) => 1 / (1 + distance),
  cosine: (distance) => (1 - distance) / 2,
  inner_product: (distance) => (distance > 0 ? 1 / (1 + distance) : 1 - distance),
};

const vectorsOf = (...rows) => rows.map((row) => Float32Array.from(row));
const idsOf = (hits) => hits.map(({ id }) => id);

describe('on a few documents', () => {
  const vectors = vectorsOf([1, 1], [2, 2], [3, 3]);
  const index = vectorIndex([vectors]);
  const search = (options, body = {}, target = index) =>
    searchIn(target, { query: { vector: { v: options } }, ...body });

  test('takes an array or base64, and a boost', async () => {
    const scores = async (options) => (await search(options)).hits.hits.map((hit) => hit._score);
    expect(await scores({ vector: [1, 1] })).toEqual([1, 0.33333334, 0.11111111]);
    expect(await scores({ vector: base64Of(vectors[0]), topk: 2, boost: 3 })).toEqual([3, 1]);
  });

  test('reaches as far as the request by default', async () => {
    const { hits } = await search({ vector: [1, 1] }, { from: 1, size: 1 });
    expect([hits.total.value, hits.hits[0]._id]).toEqual([2, '1']);
  });

  test('is filtered afterwards by a clause beside it', async () => {
    const must = { vector: { v: { vector: [1, 1], topk: 2 } } };
    const { hits } = await searchIn(index, { query: { bool: { must, filter: { range: { n: { gte: 1 } } } } } });
    expect(hits.hits.map((hit) => hit._id)).toEqual(['1']);
  });

  test.each([
    [{ vector: undefined }, 'requires a [vector]'],
    [{ vector: [1] }, 'has [1] dimensions'],
    [{ vector: [1, 'a'] }, 'must be an array of numbers'],
    [{ vector: [1, 1e39] }, 'not a finite float'],
    [{ vector: [0, 0] }, 'is zero', { metric: 'cosine' }],
    [{ topk: 0 }, '[topk] must be from 1'],
    [{ ef: 100_001 }, '[ef] must be from 0 to 100000'],
    [{ nprobe: -1 }, '[nprobe] must be from 0'],
    [{ k: 5 }, 'unknown field [k]'],
  ])('refuses %j: %s', async (options, message, mapping = {}) => {
    const error = await search({ vector: [1, 1], ...options }, {}, vectorIndex([vectors], mapping)).catch((e) => e);
    expect([error.status, (error.cause ?? error).message]).toEqual([400, expect.stringContaining(message)]);
  });

  test('scores vectors whose squares a float cannot hold', async () => {
    const extremes = vectorsOf([3e38, 3e38], [1e-40, 0], [3e38, -3e38]);
    const scores = async (metric, query) =>
      (await nearest(vectorIndex([extremes], { metric }), query)).map(({ score }) => score);
    expect(await scores('cosine', [1e-30, 1e-30])).toEqual([1, 0.85355, 0.5].map((value) => expect.closeTo(value, 4)));
    expect(await scores('inner_product', [2, 2])).toEqual([3.4028235e38, 1, 1]);
    expect(await scores('euclidean', [0, 0])).toEqual([1, 0, 0]);
  });
});

test.each(Object.keys(SCORES))('a scan gives the true neighbours and scores (%s)', async (metric) => {
  const random = new Random('exact', metric);
  for (const dimension of [3, 21, 130, 4096]) {
    const next = SHAPES.embeddings(random, dimension);
    const most = Math.min(3000, 100_000 / dimension);
    const segments = random.list(1, 3, () => random.list(9, most, () => random.maybe(0.8, next)));
    const isDeleted = (id) => id % 7 === 3;
    const index = asRemote(vectorIndex(segments, { metric, algorithm: 'FLAT' }, { isDeleted }));
    for (const from of [0, 5, random.int(0, most)]) {
      const [query, topk] = [next(), random.pick([1, 10, 400])];
      const scoreOf = (vector) => SCORES[metric](plainDistance(metric, query, vector));
      const scores = segments
        .flat()
        .map((vector, id) => (vector && !isDeleted(id) && id >= from ? scoreOf(vector) : -1));
      const best = scores.filter((score) => score >= 0).sort((a, b) => b - a);
      const filter = from > 0 ? { range: { n: { gte: from } } } : undefined;
      const hits = await nearest(index, query, { topk, filter }, restlessJob());
      expect(hits).toHaveLength(Math.min(topk, best.length));
      for (const [rank, { id, score }] of hits.entries()) {
        expect([score / scores[id], score / best[rank]]).toEqual([expect.closeTo(1, 3), expect.closeTo(1, 3)]);
      }
    }
  }
});

describe('on graphs', () => {
  const random = new Random('graphs');
  const next = SHAPES.embeddings(random, 64);
  // Sorted, so that a range of ids is a region of the space, and often one far from the query.
  const dense = Array.from({ length: 9000 }, next).sort((a, b) => a[0] - b[0]);
  const segments = [dense, random.list(4000, 4000, () => random.maybe(0.7, next))];
  const vectors = segments.flat();
  const isDeleted = (id) => id % 11 === 0;
  const index = withGraphs(vectorIndex(segments, {}, { isDeleted }));
  const queries = Array.from({ length: 20 }, next);

  test.each([0, 0.0003, 0.01, 0.1, 0.4, 0.9, 1])('a filter that passes %d gives all the hits it can', async (share) => {
    const scattered = [...vectors.keys()].filter(() => random.chance(share));
    const region = [...vectors.keys()].slice(0, share * vectors.length);
    for (const [ids, filter] of [
      [new Set(scattered), { terms: { n: scattered } }],
      [new Set(region), { range: { n: { lt: region.length } } }],
    ]) {
      const allowed = vectors.map((vector, id) => (ids.has(id) && !isDeleted(id) ? vector : undefined));
      const count = allowed.filter(Boolean).length;
      for (const options of [{ ef: 0, max_scan_num: 0 }, { ef: 20 }, { topk: 300 }]) {
        const hits = await nearest(index, queries[0], { filter, ...options });
        expect(new Set(idsOf(hits).filter((id) => allowed[id])).size).toBe(Math.min(options.topk ?? 10, count));
      }
      if (count >= 10) expect(await recallOf(index, allowed, queries, { filter, ef: 40 })).toBeGreaterThan(0.95);
    }
  });

  test('less effort finds less, unless the threshold makes a filtered search exact', async () => {
    const live = vectors.map((vector, id) => (isDeleted(id) ? undefined : vector));
    const recall = (target, options) => recallOf(target, live, queries, options);
    const hasty = { max_scan_num: 20, ef: 0 };
    expect(await recall(index, hasty)).toBeLessThan(await recall(index, { ef: 60 }));
    expect(await recall(index, { ef: 100_000, max_scan_num: 1_000_000 })).toBe(1);
    const { schema } = vectorIndex([[next()]], {}, { settings: { 'index.vector.exact_search_threshold': 10_000 } });
    expect(await recall({ ...index, schema }, hasty)).toBeLessThan(1);
    expect(await recall({ ...index, schema }, { ...hasty, filter: { exists: { field: 'n' } } })).toBe(1);
  });

  test('searches that take turns on a remote store find the same', async () => {
    const options = (i) => ({ ef: 30, filter: i % 2 ? { range: { n: { gte: 1000 } } } : undefined });
    const remote = asRemote(index);
    const together = await Promise.all(queries.map((query, i) => nearest(remote, query, options(i), restlessJob())));
    for (const [i, query] of queries.entries()) expect(together[i]).toEqual(await nearest(index, query, options(i)));
  });

  test('memory is charged in proportion to topk', async () => {
    const tally = new Tally();
    const query = { vector: { v: { vector: [...queries[0]], topk: 5000 } } };
    await searchIn(index, { query, size: 0 }, { job: restlessJob(tally) });
    expect(tally.bytes).toBeGreaterThan(20 * 5000);
  });
});

test.each(['GRAPH_SQ8', 'GRAPH_SQ4', 'GRAPH_PQ'])(
  '%s finds the same on a remote store, with exact scores',
  async (algorithm) => {
    const next = SHAPES.embeddings(new Random(algorithm), 50);
    const vectors = Array.from({ length: 5000 }, next);
    const index = withGraphs(vectorIndex([vectors], { algorithm }));
    const remote = asRemote(index);
    for (const filter of [undefined, { range: { n: { lt: 3000 } } }, { range: { n: { lt: 700 } } }]) {
      const query = next();
      const hits = await nearest(index, query, { ef: 20, filter });
      expect(await nearest(remote, query, { ef: 20, filter }, restlessJob())).toEqual(hits);
      const exact = hits.map(({ id }) => SCORES.euclidean(plainDistance('euclidean', query, vectors[id])));
      expect(hits.map(({ score }) => score)).toEqual(exact.map((score) => expect.closeTo(score, 6)));
    }
  },
);
