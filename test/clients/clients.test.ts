import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { spawnBallast, tempFolder } from '../support/ballast.ts';
import { embed, readGlosses, wordsOf, type Gloss } from './glosses.ts';
import { CLIENTS, type GlossClient } from './official-clients.ts';
import { bestScores, bm25, euclideanScores, groupBy } from './plain-answers.ts';

interface Hit {
  _id: string;
  _score: number;
  _source: Gloss;
}

const glosses = readGlosses();
const early = glosses.filter((_, i) => i % 5 !== 0);
const late = glosses.filter((_, i) => i % 5 === 0);

describe.each(Object.keys(CLIENTS))('%s', (name) => {
  const data = tempFolder();
  let server: Awaited<ReturnType<typeof spawnBallast>>;
  let client: GlossClient;

  async function start(): Promise<void> {
    server = await spawnBallast({ data });
    client = CLIENTS[name](server.url);
  }

  afterAll(() => client.close());

  describe('after a bulk load', () => {
    beforeAll(async () => {
      await start();
      await client.createIndex();
      expect(await client.load(early)).toMatchObject({ successful: early.length, failed: 0 });
      await client.refresh();
    });

    testAnswers(() => client, early);
  });

  describe('after a further load and kill -9', () => {
    beforeAll(async () => {
      expect(await client.load(late)).toMatchObject({ successful: late.length, failed: 0 });
      await server.kill('SIGKILL');
      await client.close();
      await start();
      await client.refresh();
    });

    testAnswers(() => client, glosses);
  });
});

function testAnswers(client: () => GlossClient, loaded: Gloss[]): void {
  test('every document comes back as it was sent', async () => {
    const { hits } = await client().search({ size: loaded.length, sort: ['id'] });
    expect(hits.total).toEqual({ value: loaded.length, relation: 'eq' });
    expect(hits.hits.map((hit: Hit) => hit._source)).toEqual(loaded.toSorted((a, b) => (a.id < b.id ? -1 : 1)));
    expect(await client().get(loaded[0].id)).toEqual(loaded[0]);
  });

  test('a missing document is an error with status 404', async () => {
    await expect(client().get('absent')).rejects.toMatchObject({ name: 'ResponseError', statusCode: 404 });
  });

  test.each(['water', 'small tropical tree', 'the act of moving'])('"%s" is ranked by BM25', async (gloss) => {
    const scores = bm25(loaded, gloss);
    const { hits } = await client().search({ query: { match: { gloss } } });
    expect(hits.total.value).toBe(scores.size);
    expect(hits.hits.map((hit: Hit) => hit._score)).toEqual(bestScores(scores, 10).map((s) => expect.closeTo(s, 3)));
    for (const hit of hits.hits) expect(hit._score).toBeCloseTo(scores.get(hit._id)!, 3);
  });

  test('a phrase combines with filters', async () => {
    const expected = loaded
      .filter(({ gloss }) => ` ${wordsOf(gloss).join(' ')} `.includes(' of a '))
      .filter(({ synonyms, partOfSpeech }) => synonyms >= 2 && partOfSpeech !== 'adj');
    const bool = {
      must: { match_phrase: { gloss: 'of a' } },
      filter: { range: { synonyms: { gte: 2 } } },
      must_not: { term: { partOfSpeech: 'adj' } },
    };
    const { hits } = await client().search({ query: { bool }, size: loaded.length, _source: false });
    expect(expected.length).toBeGreaterThan(50);
    expect(hits.hits.map((hit: Hit) => hit._id).sort()).toEqual(expected.map(({ id }) => id).sort());
  });

  test('months hold terms, which hold averages', async () => {
    const parts = {
      terms: { field: 'partOfSpeech', order: { _key: 'asc' } },
      aggs: { mean: { avg: { field: 'synonyms' } } },
    };
    const { aggregations } = await client().search({
      size: 0,
      query: { range: { added: { gte: '2020-01-15' } } },
      aggs: { months: { date_histogram: { field: 'added', calendar_interval: 'month' }, aggs: { parts } } },
    });
    const inRange = loaded.filter(({ added }) => added >= '2020-01-15');
    const months = groupBy(inRange, ({ added }) => added.slice(0, 7)).map(([month, inMonth]) => ({
      key: Date.parse(month),
      doc_count: inMonth.length,
      parts: {
        buckets: groupBy(inMonth, ({ partOfSpeech }) => partOfSpeech).map(([key, members]) => ({
          key,
          doc_count: members.length,
          mean: { value: expect.closeTo(members.reduce((sum, { synonyms }) => sum + synonyms, 0) / members.length, 9) },
        })),
      },
    }));
    expect(months.length).toBeGreaterThan(12);
    expect(aggregations.months.buckets).toMatchObject(months);
  });

  test('vector queries find the nearest neighbours, with their true scores', async () => {
    const queries = late.slice(0, 30).map(({ gloss }) => embed(`${gloss} at sea`));
    let found = 0;
    for (const vector of queries) {
      const scores = euclideanScores(loaded, vector);
      const tenthBest = bestScores(scores, 10)[9];
      const { hits } = await client().search({ query: { vector: { embedding: { vector, topk: 10, ef: 200 } } } });
      expect(new Set(hits.hits.map((hit: Hit) => hit._id)).size).toBe(10);
      for (const hit of hits.hits) expect(hit._score).toBeCloseTo(scores.get(hit._id)!, 4);
      found += hits.hits.filter((hit: Hit) => scores.get(hit._id)! >= tenthBest).length;
    }
    expect(found / (10 * queries.length)).toBeGreaterThanOrEqual(0.95);
  });
}
