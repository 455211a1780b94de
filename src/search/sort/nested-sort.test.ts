import { expect, it } from 'vitest';
import { asRemote, buildIndex, searchIn } from '../../../test/support/index-fixture.ts';
import { Random } from '../../../test/support/random.ts';

it('sorts by the objects that a plain filter finds, also where they reach into the next window', async () => {
  const random = new Random('nested sorts');
  const object = () => ({ n: random.list(0, 2, () => random.int(0, 9999)), on: random.chance(0.5) });
  const docs = random.list(900, 900, () => ({ o: random.list(0, 12, object) }));
  const properties = { o: { type: 'nested', properties: { n: { type: 'integer' }, on: { type: 'boolean' } } } };
  const index = buildIndex({ properties, segments: [docs] });
  const sum = (...values) => values.reduce((total, value) => total + value);
  for (const [mode, combine] of Object.entries({ min: Math.min, max: Math.max, sum })) {
    const sort = { 'o.n': { mode, missing: -1, nested: { path: 'o', filter: { term: { 'o.on': true } } } } };
    const { hits } = await searchIn(asRemote(index), { sort, size: docs.length, _source: false });
    const expected = docs.map(({ o }, id) => {
      const values = o.flatMap(({ n, on }) => (on ? n : []));
      return [`${id}`, values.length > 0 ? combine(...values) : -1];
    });
    expect(hits.hits.map((hit) => [hit._id, ...hit.sort])).toEqual(expected.sort((a, b) => a[1] - b[1]));
  }
});
