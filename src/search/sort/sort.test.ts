import { describe, expect, it } from 'vitest';
import { buildIndex, searchIn } from '../../../test/support/index-fixture.ts';
import { PROPERTIES, randomDocument, VALUE_MAKERS } from '../../../test/support/plain-search.ts';
import { Random } from '../../../test/support/random.ts';
import { stringifyJson } from '../../json/stringify.ts';

const FIELDS = ['tag', 'flag', 'serial', 'count', 'wide', 'price'];
const INTEGER_BITS = { flag: 32, count: 32, serial: 64, wide: 64 };
const compare = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

function randomKey(random) {
  const order = random.pick(['asc', 'desc']);
  if (random.chance(0.25)) return [random.pick(['_score', '_doc', '_index']), { order }];
  const field = random.pick(FIELDS);
  const standIns = field === 'tag' ? ['a', 'u', VALUE_MAKERS.tag(random)] : [VALUE_MAKERS[field](random)];
  const modes = ['count', 'price', 'wide'].includes(field) ? ['sum', 'avg', 'median'] : [];
  const missing = random.sometimes(0.6, ['_first', '_last', ...standIns]);
  return [field, { order, missing, mode: random.sometimes(0.5, ['min', 'max', ...modes]) }];
}

/** What a document sorts by. Integers are bigints, and a missing keyword is null. */
function sortValue(doc, [field, { order, missing = '_last', mode = order === 'asc' ? 'min' : 'max' }]) {
  if (!FIELDS.includes(field)) return doc[field];
  const bits = INTEGER_BITS[field];
  const values = doc[field].map((value) => (bits ? BigInt(value) : value)).sort(compare);
  if (values.length === 0) {
    if (missing !== '_first' && missing !== '_last') return bits ? BigInt(missing) : missing;
    if (field === 'tag') return null;
    return (missing === '_last') === (order === 'asc') ? 2n ** BigInt(bits - 1) - 1n : -(2n ** BigInt(bits - 1));
  }
  if (mode === 'min' || mode === 'max' || values.length === 1) return values.at(mode === 'max' ? -1 : 0);
  const taken = mode === 'median' ? values.slice((values.length - 1) >> 1, (values.length >> 1) + 1) : values;
  const sum = taken.reduce((total, value) => total + value);
  if (mode === 'sum') return BigInt.asIntN(64, sum);
  // In 24ths, and lifted above zero so that the division rounds down and halves go up.
  return ((sum * 24n) / BigInt(taken.length) + 12n + 24n * 2n ** 64n) / 24n - 2n ** 64n;
}

describe('sorting', () => {
  const setup = new Random('sorted documents');
  const indices = [];
  const docs = [];
  for (const [name, sizes] of [
    ['b', [4300, 1, 200]],
    ['a', [300]],
  ]) {
    const segments = sizes.map((size) => setup.list(size, size, (i) => randomDocument(setup, i)));
    const isDeleted = (id) => id % 11 === 3;
    indices.push(buildIndex({ name, properties: PROPERTIES, segments, isDeleted }));
    for (const [id, doc] of segments.flat().entries())
      if (!isDeleted(id)) docs.push({ ...doc, _index: name, _doc: id, _score: doc.price[0] > 20 ? 3 : 1 });
  }
  const query = { bool: { must: { match_all: {} }, should: { range: { price: { gt: 20, boost: 2 } } } } };

  it('equals Array.sort for any keys, across segments and indices', async () => {
    for (let run = 0; run < 60; run++) {
      const random = new Random('sort', run);
      const keys = [...random.list(0, 2, () => randomKey(random)), randomKey(random)];
      if (keys.length === 1 && keys[0][0] === '_score') keys[0][1].order = 'asc';
      const [from, size] = [random.pick([0, 0, 7]), random.pick([1, 10, 300])];
      const rows = docs.map((doc) => ({ doc, values: keys.map((key) => sortValue(doc, key)) }));
      rows.sort((a, b) => {
        for (const [i, [, { order, missing }]] of keys.entries()) {
          const [x, y] = [a.values[i], b.values[i]];
          if (x === y) continue;
          if (x === null || y === null) return (x === null) === (missing === '_first') ? -1 : 1;
          return compare(x, y) * (order === 'asc' ? 1 : -1);
        }
        return 0;
      });
      const sort = keys.map(([field, options]) => ({ [field]: options }));
      const body = { query, sort, from, size, _source: false, track_total_hits: random.chance(0.3) };
      const { hits } = await searchIn(indices, body);
      expect(
        hits.hits.map(({ _index, _id, sort }) => `${_index}/${_id} ${sort}`),
        stringifyJson(body),
      ).toEqual(rows.slice(from, from + size).map(({ doc, values }) => `${doc._index}/${doc._doc} ${values}`));
    }
  });
});
