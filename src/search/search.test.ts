import { describe, expect, it } from 'vitest';
import { asRemote, buildIndex, restlessJob, runTask, searchIn } from '../../test/support/index-fixture.ts';
import { plainScorer, PROPERTIES, randomDocument, randomQuery } from '../../test/support/plain-search.ts';
import { Random } from '../../test/support/random.ts';
import { parseJson } from '../json/parse.ts';
import { stringifyJson } from '../json/stringify.ts';
import { Params } from '../request/params.ts';
import { Job } from '../runtime/job.ts';
import { createMemoryPool, MemoryAccount } from '../runtime/memory.ts';
import { Planner } from './queries/planner.ts';
import { PartSearch } from './search-part.ts';
import { parseSearchRequest } from './search-request.ts';
import { searchPart } from './search.ts';
import { dealPart } from './stripes.ts';
import { hitOrder } from './sort/ranked-hit.ts';

const requestOf = (body) => parseSearchRequest(parseJson(stringifyJson(body)), new Params({}, '/_search'));
const limits = { maxClauses: 1024, maxBuckets: 0 };
/** Part 0 leads, as the thread that was asked does. */
async function partOf(index, request, number, count) {
  const part = { first: 0, number, count };
  if (number > 0) return runTask(searchPart(request, [index], part, { job: restlessJob(), limits }));
  const own = new PartSearch(request, [index], restlessJob(), limits);
  await runTask(own.plan());
  return runTask(own.run({ ...dealPart(part), isLeader: true }));
}

describe('a search', () => {
  const setup = new Random('documents');
  const docs = setup.list(7000, 7000, (id) => randomDocument(setup, id));
  const starts = [0, 4500, 4501, 4800];
  const isDeleted = (id) => (id < 2000 && id % 7 === 0) || (id > 4500 && id < 4800 && id % 2 === 0);
  const segments = starts.map((start, i) => docs.slice(start, starts[i + 1]));
  const index = buildIndex({ properties: PROPERTIES, segments, isDeleted });

  it('finds and scores what a plain loop does', async () => {
    const score = plainScorer(docs);
    let selective = 0;
    for (let run = 0; run < 90; run++) {
      const query = randomQuery(new Random('query', run), run % 10 === 0 ? 3 : run % 3);
      const expected = score(query).map((each, id) => (isDeleted(id) ? undefined : each));
      const { total, hits } = await partOf(index, requestOf({ query, size: docs.length }), 0, 1);
      const found = new Map(hits.map(({ segment, doc, score }) => [starts[segment] + doc, score]));
      const wrong = expected.findIndex((each, id) =>
        each === undefined ? found.has(id) : !(Math.abs(found.get(id) - each) <= 1e-4 * each),
      );
      expect(found.get(wrong), `document ${wrong} in ${stringifyJson(query)}`).toBe(expected[wrong]);
      expect(total).toBe(found.size);
      expect((await partOf(index, requestOf({ query, size: 0 }), 0, 1)).total).toBe(found.size);
      if (found.size > 0 && found.size < docs.length / 2) selective++;
    }
    expect(selective).toBeGreaterThan(20);
  });

  it('has the same best hits when it skips documents as when it counts them all', async () => {
    for (let run = 0; run < 300; run++) {
      const random = new Random('pruned', run);
      const body = { query: randomQuery(random, run % 4), size: random.pick([1, 3, 10, 100]), _source: false };
      const limit = random.pick([0, 5, 1000]);
      // An aggregation has to see every match.
      const all = await searchIn(index, { ...body, aggs: { n: { value_count: { field: 'serial' } } } });
      const count = all.aggregations.n.value;
      const total = { value: Math.min(count, limit), relation: count > limit ? 'gte' : 'eq' };
      const { hits } = await searchIn(index, { ...body, track_total_hits: limit }, { job: new Job() });
      expect(hits, stringifyJson(body)).toEqual({ ...all.hits, total });
    }
  });

  it('gives the same answer from a store that it has to wait for', async () => {
    for (let run = 0; run < 60; run++) {
      const random = new Random('remote', run);
      const sort = random.sometimes(0.5, ['tag', { count: 'desc' }, { tag: { missing: 'm' } }, { serial: 'desc' }]);
      const body = { query: randomQuery(random, 2), sort, version: true, track_total_hits: random.pick([true, 3]) };
      const { hits } = await searchIn(index, body, { job: new Job() });
      expect((await searchIn(asRemote(index), body)).hits, stringifyJson(body)).toEqual(hits);
    }
  });

  it('is refused when it outgrows its memory, and leaves the next one unharmed', async () => {
    const query = { bool: { should: [{ match_phrase: { body: 'w0 w1' } }, { range: { count: { gt: 0 } } }] } };
    const { hits } = await searchIn(index, { query });
    for (const sort of [undefined, 'tag']) {
      const job = restlessJob(new MemoryAccount(createMemoryPool('test', 256 * 1024, 1), 0));
      await expect(searchIn(index, { query, sort, size: 5000 }, { job })).rejects.toMatchObject({
        status: 429,
        cause: { type: 'circuit_breaking_exception' },
      });
      expect((await searchIn(index, { query })).hits).toEqual(hits);
    }
  });

  it('gives way between the clauses that it plans', () => {
    const { query } = requestOf({ query: { bool: { should: Array(50).fill({ terms: { count: [1, 2] } }) } } });
    const planner = new Planner(index, restlessJob(), { now: 0, size: 10, ...limits });
    expect([...planner.planRoot(query, 1)].length).toBeGreaterThanOrEqual(50);
  });

  it('counts each field that a pattern names as a clause', async () => {
    const query = { bool: { should: Array(200).fill({ exists: { field: '*' } }) } };
    await expect(partOf(index, requestOf({ query }), 0, 1)).rejects.toThrow('maxClauseCount');
  });
});

describe('a search in parts', () => {
  it('finds what it finds whole', async () => {
    const random = new Random('parts');
    const templates = random.list(997, 997, (i) => {
      const { title, tag, count } = randomDocument(random, i);
      return stringifyJson({ title, tag, count }).slice(1);
    });
    const docs = random.list(72_000, 72_000, (id) => `{"serial":${id >> 3},${random.pick(templates)}`);
    const segments = [docs.slice(0, 70_000), docs.slice(70_000, 71_000), docs.slice(71_000)];
    const index = buildIndex({ properties: PROPERTIES, segments, isDeleted: (id) => id > 71_000 && id % 3 === 0 });
    for (let run = 0; run < 50; run++) {
      const sort = random.sometimes(0.5, ['tag', { serial: 'desc' }, { _doc: 'desc' }, ['count', '_score']]);
      const size = random.pick([0, 10]);
      const request = requestOf({
        query: randomQuery(random, 2),
        sort,
        size,
        track_total_hits: random.pick([true, 50]),
      });
      const whole = await partOf(index, request, 0, 1);
      const count = random.int(2, 5);
      const parts = [];
      for (let number = 0; number < count; number++) parts.push(await partOf(index, request, number, count));
      const capped = (total) => Math.min(total, request.countUpTo + 1);
      expect(capped(parts.reduce((sum, { total }) => sum + total, 0))).toBe(capped(whole.total));
      const hits = parts.flatMap((part) => part.hits).sort(hitOrder(request.sort));
      expect(hits.slice(0, size)).toEqual(whole.hits);
    }
  });
});
