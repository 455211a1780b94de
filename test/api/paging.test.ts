import { readdirSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { CLUSTER_URL, engineTest } from '../support/backends.ts';
import { tempFolder } from '../support/ballast.ts';
import { bulkOf, folderOf, serve } from '../support/client.ts';

const data = tempFolder();
const idsOf = ({ hits }) => hits.hits.map(({ _id }) => _id);
let server;

/** Two segments of documents whose scores and sort values tie often. */
async function load(index) {
  const make = (n) => ({ n: n % 5 === 0 ? null : n % 7, text: `word ${'pad '.repeat(n % 3)}` });
  for (const first of [0, 2500]) await server.ok(`POST /${index}/_bulk?refresh`, bulkOf(2500, make, first));
}

beforeAll(async () => {
  server = await serve({ data });
});

describe('a scroll', () => {
  test.each([
    ['relevance', undefined],
    ['a field', [{ n: 'desc' }]],
    ['document', ['_doc']],
  ])('by %s gives what one search gave when it started, whatever is written meanwhile', async (name, sort) => {
    const index = `scroll-${name.at(-1)}`;
    await load(index);
    const body = { query: { match: { text: 'word' } }, sort, _source: false };
    const expected = idsOf(await server.ok(`POST /${index}/_search`, { ...body, size: 5000 }));
    let page = await server.ok(`POST /${index}/_search?scroll=1m`, { ...body, size: 700 });
    await server.ok(
      `POST /${index}/_bulk?refresh`,
      bulkOf(3000, () => ({ text: 'other' })),
    );
    await server.ok(`POST /${index}/_forcemerge?max_num_segments=1`);
    const found = [];
    for (
      ;
      page.hits.hits.length > 0;
      page = await server.ok('POST /_search/scroll', { scroll: '1m', scroll_id: page._scroll_id })
    ) {
      expect(page.hits.total).toEqual({ value: 5000, relation: 'eq' });
      found.push(...idsOf(page));
    }
    expect(found).toEqual(expected);
    expect(await server.ok(`DELETE /_search/scroll/${page._scroll_id}`)).toEqual({ succeeded: true, num_freed: 1 });
    if (!CLUSTER_URL)
      await expect
        .poll(() => readdirSync(folderOf(data, index)).filter((file) => file.endsWith('.seg')))
        .toHaveLength(1);
  });

  test('ends when its time is up, and when its index is deleted', async () => {
    await server.ok('PUT /brief/_doc/1?refresh', {});
    const statusOf = async ({ _scroll_id }) =>
      (await server.send('POST /_search/scroll', { scroll_id: _scroll_id })).status;
    const brief = await server.ok('POST /brief/_search?scroll=0ms');
    await expect.poll(() => statusOf(brief)).toBe(404);
    const lasting = await server.ok('POST /brief/_search?scroll=1h');
    expect(await statusOf(lasting)).toBe(200);
    await server.ok('DELETE /brief');
    expect(await statusOf(lasting)).toBe(404);
  });
});

describe('a point in time', () => {
  beforeAll(() => Promise.all([load('pit-a'), load('pit-b')]));

  engineTest(
    "from Elasticsearch's route pages through ties, with sort values that JavaScript has rounded",
    async () => {
      const { id } = await server.ok('POST /pit-*/_pit?keep_alive=1m');
      await server.ok('PUT /pit-a/_doc/late?refresh', { n: 1 });
      const found = new Set();
      for (let hits, after; hits?.length !== 0; after = hits.at(-1)?.sort) {
        ({ hits } = (
          await server.ok('POST /_search', { pit: { id }, sort: 'n', size: 900, search_after: after })
        ).hits);
        for (const { _index, _id } of hits) found.add(`${_index}/${_id}`);
      }
      expect([found.size, found.has('pit-a/late')]).toEqual([10_000, false]);
      await server.ok('DELETE /_pit', { id });
      expect((await server.send('POST /_search', { pit: { id } })).status).toBe(404);
    },
  );

  engineTest("from OpenSearch's route is listed, searched with any body, and deleted", async () => {
    const { pit_id: id } = await server.ok('POST /pit-b/_search/point_in_time?keep_alive=1m');
    expect((await server.ok('GET /_search/point_in_time/_all')).pits).toMatchObject([
      { pit_id: id, keep_alive: 60_000 },
    ]);
    const values = Array.from({ length: 20_000 }, (_, i) => `${i}`);
    const { hits, pit_id } = await server.ok('POST /_search', {
      pit: { id },
      query: { ids: { values } },
      sort: 'n',
      size: 1,
    });
    expect([pit_id, hits.total.value, hits.hits[0].sort]).toEqual([id, 5000, [0]]);
    expect((await server.send('POST /pit-b/_search', { pit: { id } })).status).toBe(400);
    await server.ok('DELETE /_search/point_in_time', { pit_id: [id] });
    expect((await server.ok('GET /_search/point_in_time/_all')).pits).toEqual([]);
  });
});

test('each search of an _msearch succeeds or fails by itself', async () => {
  await server.ok('PUT /many/_doc/1?refresh', { n: 1 });
  const { responses } = await server.ok('POST /many/_msearch', [
    {},
    { size: 0 },
    { index: 'absent' },
    {},
    '',
    { sort: 'absent' },
  ]);
  expect(responses.map(({ status, hits }) => [status, hits?.total.value])).toEqual([
    [200, 1],
    [404, undefined],
    [400, undefined],
  ]);
});

engineTest('a search whose time is up says so', async () => {
  await load('timed');
  const search = (timeout) =>
    server.ok('POST /timed/_search', { timeout, query: { match_phrase: { text: 'word pad' } } });
  expect(await search('1h')).toMatchObject({ timed_out: false, hits: { total: { value: 3333 } } });
  expect(await search('1nanos')).toMatchObject({ timed_out: true, hits: { hits: [] } });
});

engineTest('a table keeps the name of an index in its cell', async () => {
  await server.ok('PUT /cat%0Arow/_doc/1?refresh', {});
  expect((await server.send('GET /_cat/indices/cat*?v&h=i,dc')).text).toBe('i            dc\ncat\\u000arow  1\n');
  expect((await server.send('GET /_cat/indices/absent')).status).toBe(404);
});
