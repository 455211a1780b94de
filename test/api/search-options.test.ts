import { beforeAll, expect, test } from 'vitest';
import { engineTest } from '../support/backends.ts';
import { bulkOf, serve } from '../support/client.ts';

const DOCS = 5000;
/** A few groups hold most of the best documents, so that collapsing needs several rounds. */
const groupOf = (n) => (n >= 100 ? Math.floor(n / 1000) : 10 + (n % 7));
let server;

beforeAll(async () => {
  server = await serve({});
  for (const first of [0, DOCS / 2])
    await server.ok(
      'POST /rows/_bulk?refresh',
      bulkOf(DOCS / 2, (n) => ({ n, group: groupOf(n) }), first),
    );
});

const search = (body) => server.ok('POST /rows/_search', body);
const idsOf = ({ hits }) => hits.hits.map(({ _id }) => Number(_id));
const byNumber = { function_score: { field_value_factor: { field: 'n' } } };

test('collapsing shows the best hit of each group, with more of the group inside', async () => {
  const inner_hits = { name: 'least', sort: ['n'], size: 1 };
  const found = await search({ query: byNumber, from: 3, size: 4, collapse: { field: 'group', inner_hits } });
  expect(idsOf(found)).toEqual([1999, 999, 99, 98]);
  expect(found.hits.total.value).toBe(DOCS);
  const groups = found.hits.hits.map(({ fields, inner_hits: { least } }) => [
    fields.group[0],
    least.hits.total.value,
    ...idsOf(least),
  ]);
  expect(groups).toEqual([
    [1, 1000, 1000],
    [0, 900, 100],
    [11, 15, 1],
    [10, 15, 0],
  ]);
});

test('rescoring changes the order inside its window alone', async () => {
  const rescore_query = { terms: { n: [4997, 4990], boost: 100 } };
  expect(
    idsOf(await search({ query: byNumber, size: 4, rescore: { window_size: 5, query: { rescore_query } } })),
  ).toEqual([4997, 4999, 4998, 4996]);
});

test('terminate_after stops at the first matches', async () => {
  const found = await search({ query: byNumber, size: 1, terminate_after: 3000 });
  expect([found.terminated_early, found.hits.total.value, ...idsOf(found)]).toEqual([true, 3000, 2999]);
  expect((await search({ terminate_after: DOCS })).terminated_early).toBe(false);
});

test('named queries and looked-up terms', async () => {
  await server.ok('PUT /lists/_doc/odd', { all: [{ n: [1, 3] }, { n: 5 }] });
  const should = [
    { terms: { n: { index: 'lists', id: 'odd', path: 'all.n' }, _name: 'odd' } },
    { range: { n: { lt: 2, _name: 'small' } } },
  ];
  const { hits } = await search({ query: { bool: { should } }, sort: 'n' });
  expect(hits.hits.map(({ matched_queries }) => matched_queries.toSorted().join())).toEqual([
    'small',
    'odd,small',
    'odd',
    'odd',
  ]);
});

test.each([undefined, 'n'])('slices by %s hold every document once, whenever each was opened', async (field) => {
  const seen = [];
  for (let id = 0; id < 3; id++) {
    let page = await server.ok('POST /rows/_search?scroll=1m', {
      slice: { id, max: 3, field },
      size: 700,
      _source: false,
    });
    expect(page.hits.total.value).toBeGreaterThan(DOCS / 4);
    for (
      ;
      page.hits.hits.length > 0;
      page = await server.ok('POST /_search/scroll', { scroll: '1m', scroll_id: page._scroll_id })
    )
      seen.push(...idsOf(page));
    await server.ok('POST /rows/_forcemerge?max_num_segments=1');
  }
  expect(seen.sort((a, b) => a - b)).toEqual(Array.from({ length: DOCS }, (_, n) => n));
});

engineTest.each([
  [{ collapse: { field: 'absent' } }, 'no mapping found'],
  [{ collapse: { field: 'group', inner_hits: {} } }, 'need a [name]'],
  [{ collapse: { field: 'group' }, sort: 'n', search_after: [1] }, 'must be the same'],
  [{ slice: { id: 0, max: 2 } }, 'outside of a scroll'],
  [{ terminate_after: -1 }, 'must be > 0'],
])('%j is refused', async (body, reason) => {
  const { status, json } = await server.send('POST /rows/_search', body);
  expect([status, json.error.root_cause[0].reason]).toEqual([400, expect.stringContaining(reason)]);
});
