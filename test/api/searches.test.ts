import { beforeAll, describe, expect, test } from 'vitest';
import { bulkOf, serve } from '../support/client.ts';

const DOCS = 280_000;
let server;

beforeAll(async () => {
  server = await serve({ args: ['--memory', '128mb', '-E', 'thread_pool.search.size=3'] });
  await server.ok('PUT /large', { mappings: { properties: { tag: { type: 'keyword' } } } });
  for (let first = 0; first < DOCS; first += 20_000) {
    await server.ok(
      'POST /large/_bulk',
      bulkOf(20_000, (n) => ({ n, tag: `t${n % 7}` }), first),
    );
  }
  await server.ok('POST /large/_refresh');
});

describe('a large search', () => {
  test('is right when threads share it', async () => {
    const aggs = {
      tags: {
        terms: { field: 'tag' },
        aggs: { steps: { histogram: { field: 'n', interval: 7000 }, aggs: { n: { stats: { field: 'n' } } } } },
      },
    };
    const query = { bool: { must_not: { term: { n: 3 } } } };
    const { hits, aggregations } = await server.ok('POST /large/_search', {
      query,
      aggs,
      sort: { n: 'desc' },
      size: 2,
      track_total_hits: true,
    });
    expect([hits.total.value, ...hits.hits.map(({ _id }) => _id)]).toEqual([DOCS - 1, `${DOCS - 1}`, `${DOCS - 2}`]);
    const steps = aggregations.tags.buckets.flatMap((tag) => tag.steps.buckets);
    expect(steps).toHaveLength(7 * 40);
    expect(steps.reduce((sum, { n }) => sum + n.sum, 0)).toBe((DOCS * (DOCS - 1)) / 2 - 3);
  });

  test('is refused once it passes its share of memory, which it then gives back', async () => {
    const byId = { terms: { field: '_id' }, aggs: { n: { extended_stats: { field: 'n' } } } };
    const { status, json } = await server.send('POST /large/_search', { aggs: { a: byId, b: byId, c: byId } });
    expect([status, json.error.root_cause[0].type]).toEqual([429, 'circuit_breaking_exception']);
    expect((await server.ok('POST /large/_search', { size: 5000 })).hits.hits).toHaveLength(5000);
  });
});

describe('what is not supported, or is past a limit', () => {
  const nested = (depth) =>
    depth === 0
      ? { match_all: {} }
      : { bool: { should: [nested(depth - 1), { term: { n: depth } }], must_not: { term: { n: 0 } } } };

  test.each([
    [{ derived: {} }, '[derived]'],
    [{ query: { match: { tag: { query: 'a', cutoff_frequency: 1 } } } }, '[cutoff_frequency]'],
    [{ query: { percolate: { field: 'a' } } }, '[percolate]'],
    [{ query: nested(64) }, 'depth'],
    [{ query: { ids: { values: Array(65_537).fill('1') } } }, 'index.max_terms_count'],
    [{ query: { bool: { should: Array(1025).fill({ term: { n: 1 } }) } } }, 'maxClauseCount'],
    [{ _source: Array(1025).fill('a*') }, 'patterns'],
    [{ track_total_hits: -2 }, '[track_total_hits]'],
  ])('gets a 400 that names it: %#', async (body, name) => {
    const { status, json } = await server.send('POST /large/_search', body);
    expect([status, json.error.root_cause[0].reason]).toEqual([400, expect.stringContaining(name)]);
  });

  test('does not include the deepest query that is allowed', async () => {
    expect((await server.ok('POST /large/_count', { query: nested(63) })).count).toBe(DOCS - 1);
  });
});

test('a vector field can be declared again with its defaults spelt out', async () => {
  const field = { type: 'vector', dimension: 2, indexing: true };
  await server.ok('PUT /vectors', { settings: { 'index.vector': true }, mappings: { properties: { field } } });
  await server.ok('PUT /vectors/_mapping', { properties: { field: { ...field, algorithm: 'GRAPH', efc: 200 } } });
  expect((await server.send('PUT /vectors/_mapping', { properties: { field: { ...field, efc: 100 } } })).status).toBe(
    400,
  );
});

test('health waits for an index, and statistics count it', async () => {
  expect((await server.send('GET /_cluster/health/awaited?timeout=1ms')).status).toBe(408);
  const health = server.ok('GET /_cluster/health/awaited?wait_for_status=green&wait_for_nodes=%3E%3D1');
  await server.ok('PUT /awaited', { settings: { number_of_shards: 3, number_of_replicas: 0 } });
  expect(await health).toMatchObject({ status: 'green', active_primary_shards: 3, timed_out: false });
  expect((await server.ok('GET /large,awaited/_stats'))._all.primaries.docs).toEqual({ count: DOCS, deleted: 0 });
});
