import { describe, expect, test } from 'vitest';
import { asRemote, buildIndex, restlessJob, searchIn } from '../../../test/support/index-fixture.ts';
import { Random } from '../../../test/support/random.ts';
import { DataMiss } from '../../runtime/job.ts';
import { bindScript } from './document-script.ts';

const random = new Random('scripting');
const docs = Array.from({ length: 5000 }, (_, id) => ({
  id,
  n: random.list(0, 3, () => random.int(0, 99)),
  tag: random.sometimes(0.7, ['a', 'bb', 'ccc']),
}));
const isDeleted = (id) => id % 11 === 0;
const index = buildIndex({
  properties: { id: { type: 'long' }, n: { type: 'integer' }, tag: { type: 'keyword' } },
  segments: [docs.slice(0, 4500), docs.slice(4500)],
  isDeleted,
});

describe('a script in a search', () => {
  test.each([
    ['in memory', () => index],
    ['on a store that it must wait for', () => asRemote(index)],
  ])('sees the values of live documents %s', async (_, open) => {
    const source = `
      if (doc.id.value % 11 == 0) throw new IllegalStateException('deleted');
      long sum = doc.tag.empty ? 0 : doc.tag.value.length();
      for (n in doc.n) sum += n;
      sum + params._source.id / 10000.0`;
    const query = { script_score: { query: { script: { script: 'doc.n.size() != 1' } }, script: { source } } };
    const { hits } = await searchIn(open(), { query, size: 50 });
    const expected = docs
      .filter(({ id, n }) => !isDeleted(id) && n.length !== 1)
      .map(({ id, n, tag = '' }) => ({ id, score: n.reduce((a, b) => a + b, tag.length) + id / 10000 }))
      .sort((a, b) => b.score - a.score);
    expect(hits.total.value).toBe(expected.length);
    expect(hits.hits.map(({ _id, _score }) => [Number(_id), Math.fround(_score)])).toEqual(
      expected.slice(0, 50).map(({ id, score }) => [id, Math.fround(score)]),
    );
  });

  test('breaks off a slow window, and gets further with each repetition', () => {
    const spec = {
      source: 'int sum = 0; for (int i = 0; i < 20000; i++) sum++; sum + doc.id.value',
      lang: 'painless',
      params: '{}',
    };
    const setting = { index, job: restlessJob(), now: 0, surroundings: { storedScripts: new Map() } };
    const run = bindScript(spec, 'score', setting).in(index.segments[0]);
    const wanted = [...Array(60).keys()];
    let [results, breaks] = [undefined, 0];
    while (!results && breaks <= wanted.length) {
      try {
        results = wanted.map((doc) => run(doc, 0).value);
      } catch (error) {
        expect(error).toBeInstanceOf(DataMiss);
        breaks++;
      }
    }
    expect(results).toEqual(wanted.map((id) => 20000 + id));
    expect(breaks).toBeGreaterThan(0);
  });
});
