import { describe, expect, test } from 'vitest';
import { asRemote, buildIndex, restlessJob, searchIn } from '../../../../test/support/index-fixture.ts';
import { Random } from '../../../../test/support/random.ts';
import { partitionOfLong } from './partitions.ts';

const random = new Random('terms');
const VALUES = {
  k: () => random.pick(['a', 'ab', 'b', 'c', 'cd']),
  wide: () => `w${random.int(100, 999)}`,
  i: () => random.int(-3, 12),
  d: () => random.int(1, 9) / 4,
};
const docs = Array.from({ length: 5000 }, (_, id) => ({
  id: [id],
  one: [id % 7],
  ...Object.fromEntries(Object.entries(VALUES).map(([name, value]) => [name, [...new Set(random.list(0, 2, value))]])),
})).map((doc) => ({ ...doc, x: doc.k, 'flat.k': doc.k }));
const isDeleted = (id) => id > 4500 && id % 5 === 0;
const live = docs.filter(({ id }) => !isDeleted(id[0]));
const types = { k: 'keyword', wide: 'keyword', i: 'integer', d: 'double', id: 'long', one: 'byte', flat: 'flattened' };
const contents = {
  properties: {
    ...Object.fromEntries(Object.entries(types).map(([name, type]) => [name, { type }])),
    x: { type: 'text', fielddata: true },
  },
  segments: [docs.slice(0, 4400), docs.slice(4400)].map((part) =>
    part.map(({ 'flat.k': k, ...doc }) => ({ ...doc, flat: { a: 'z', k, z: 'a' } })),
  ),
  isDeleted,
};
const index = buildIndex(contents);
const sorted = buildIndex({
  ...contents,
  settings: { 'index.search.turbo.enabled': true, 'index.sort.field': 'one', 'index.cluster.field': 'one' },
});

/** Each way to run: on one thread or several, with turbo, and with pages that have to be waited for. */
async function aggregate(a, query = { match_all: {} }) {
  const [target, idleThreads] = [random.pick([index, asRemote(index), sorted]), random.int(0, 2)];
  return (await searchIn(target, { size: 0, query, aggs: { a } }, { idleThreads })).aggregations.a;
}

/** The documents of each combination of values. */
function groups(matches, readers, countsRepeats = false) {
  const found = new Map();
  for (const doc of matches) {
    const extend = (keys, read) =>
      keys.flatMap((key) => (countsRepeats ? read(doc) : [...new Set(read(doc))]).map((value) => [...key, value]));
    for (const key of readers.reduce(extend, [[]])) {
      const name = JSON.stringify(key);
      (found.get(name) ?? found.set(name, { key, docs: [] }).get(name)).docs.push(doc);
    }
  }
  return [...found.values()];
}

const compare = (a, b) => (a === b ? 0 : a === null || (b !== null && a < b) ? -1 : 1);
const byKey = (signs) => (a, b) => signs.reduce((order, sign, i) => order || sign * compare(a.key[i], b.key[i]), 0);
const sumOfIds = (some) => some.reduce((sum, { id }) => sum + id[0], 0);
const IDS = { ids: { sum: { field: 'id' } } };
const SOURCES = [
  ...['k', 'wide', 'i', 'd', 'x', 'one', 'flat.k'].map((field) => [{ field }, (doc) => doc[field]]),
  [{ script: 'doc.k' }, ({ k }) => k],
  [{ field: 'wide', script: '_value.substring(2)' }, ({ wide }) => wide.map((word) => word.slice(2))],
  [{ field: 'i', script: '_value * _value' }, ({ i }) => i.map((value) => value * value)],
];

describe('equal plain loops', () => {
  test.each(SOURCES)('terms and rare_terms of %o', async (source, read) => {
    const all = groups(live.slice(0, 150), [read]).sort((a, b) => a.docs.length - b.docs.length || byKey([1])(a, b));
    const query = { range: { id: { lt: 150 } } };
    const shown = ({ buckets }) => buckets.map(({ key, doc_count, ids }) => [key, doc_count, ids.value]);
    const wanted = all.map(({ key, docs: some }) => [key[0], some.length, sumOfIds(some)]);
    const terms = { ...source, order: { _count: 'asc' }, size: 9 };
    expect(shown(await aggregate({ terms, aggs: IDS }, query))).toEqual(wanted.slice(0, 9));
    if (source.field === 'd' || (source.field === 'i' && source.script)) return;
    const rare = await aggregate({ rare_terms: { ...source, max_doc_count: 21 }, aggs: IDS }, query);
    expect(shown(rare)).toEqual(wanted.filter(([, count]) => count <= 21));
  });

  test('multi_terms', async () => {
    for (let round = 0; round < 6; round++) {
      const parts = random.list(2, 3, () => random.pick(SOURCES));
      const all = groups(
        live,
        parts.map(([, read]) => read),
      );
      all.sort((a, b) => b.docs.length - a.docs.length || byKey(parts.map(() => 1))(a, b));
      const { buckets } = await aggregate({ multi_terms: { terms: parts.map(([source]) => source) }, aggs: IDS });
      expect(buckets.map(({ key, ids }) => [key, ids.value])).toEqual(
        all.slice(0, 10).map(({ key, docs: some }) => [key, sumOfIds(some)]),
      );
    }
  });

  test('composite', async () => {
    const kinds = [
      ...SOURCES.map(([source, read]) => ['terms', source, read]),
      ['terms', { field: 'id' }, ({ id }) => id],
      ['histogram', { field: 'id', interval: 300 }, ({ id }) => [id[0] - (id[0] % 300)]],
    ];
    for (let round = 0; round < 12; round++) {
      const parts = random.list(1, 3, () => [...random.pick(kinds), random.pick([1, -1]), random.pick([true, false])]);
      const sources = parts.map(([type, source, , sign, missing_bucket], i) => ({
        [`s${i}`]: { [type]: { ...source, order: sign > 0 ? 'asc' : 'desc', missing_bucket } },
      }));
      const readers = parts.map(
        ([, , read, , takesAbsent]) =>
          (doc) =>
            takesAbsent && read(doc).length === 0 ? [null] : read(doc),
      );
      const all = groups(live, readers, true).sort(byKey(parts.map((part) => part[3])));
      const [first, size] = [random.pick([0, random.int(1, all.length)]), random.int(1, 60)];
      const after = first > 0 ? Object.fromEntries(all[first - 1].key.map((value, i) => [`s${i}`, value])) : undefined;
      const { buckets, after_key } = await aggregate({ composite: { sources, size, after }, aggs: IDS });
      expect(buckets.map(({ key, doc_count, ids }) => [Object.values(key), doc_count, ids.value])).toEqual(
        all.slice(first, first + size).map(({ key, docs: some }) => [key, some.length, sumOfIds(some)]),
      );
      expect(after_key).toEqual(buckets.at(-1)?.key);
    }
  });

  test.each(['k', 'x', 'i', 'flat.k'])('significant_terms of %s', async (field) => {
    const significant_terms = { field, percentage: {}, size: 20 };
    const { buckets } = await aggregate({
      terms: { field: 'one', size: 2, order: { _key: 'asc' } },
      aggs: { s: { significant_terms } },
    });
    for (const { key: owner, s } of buckets) {
      const isOwn = ({ one }) => one[0] === owner;
      const wanted = groups(live, [(doc) => doc[field]]).map(({ key, docs: some }) => {
        const count = some.filter(isOwn).length;
        return { key: key[0], doc_count: count, score: count / some.length, bg_count: some.length };
      });
      wanted.sort((a, b) => b.score - a.score || compare(a.key, b.key));
      expect(s).toEqual({ doc_count: live.filter(isOwn).length, bg_count: live.length, buckets: wanted });
    }
  });

  test.each([{ field: 'k' }, { field: 'flat.k' }, { field: 'x' }, { script: 'doc.k' }])(
    'patterns on %o',
    async (source) => {
      const terms = { ...source, include: '[ac].*', exclude: '.*d', missing: 'aa', min_doc_count: 0 };
      const { buckets } = await aggregate({ terms }, { match_none: {} });
      expect(buckets.map(({ key }) => key)).toEqual(['a', 'aa', 'ab', 'c']);
    },
  );

  test('partitions of longs', () => {
    const wrap = (value) => BigInt.asUintN(64, value);
    for (const value of [0n, -1n, 7n, 2n ** 32n, 2n ** 53n + 1n, -(2n ** 62n) - 3n, 2n ** 63n - 1n, 2n ** 64n - 1n]) {
      let hash = wrap(value);
      hash = wrap((hash ^ (hash >> 32n)) * 0x4cd6944c5cc20b6dn);
      hash = wrap((hash ^ (hash >> 29n)) * 0xfc12c5b19d3259e9n);
      const count = BigInt(random.int(2, 2 ** 31 - 1));
      const wanted = ((BigInt.asIntN(64, hash ^ (hash >> 32n)) % count) + count) % count;
      expect(partitionOfLong(Number(value), Number(value - BigInt(Number(value))), Number(count))).toBe(Number(wanted));
    }
  });
});

describe('scripts', () => {
  test('fail only for documents that are in a bucket', async () => {
    const aggs = { most: { max: { script: 'doc.i.value' } } };
    expect((await aggregate({ filter: { exists: { field: 'i' } }, aggs })).most.value).toBe(12);
    await expect(aggregate(aggs.most)).rejects.toMatchObject({ cause: { type: 'script_exception' } });
  });

  test('read scores, also where they run late', async () => {
    const query = { script_score: { query: { match_all: {} }, script: { source: 'doc.one.value + 1' } } };
    const sources = [{ s: { terms: { script: '_score', value_type: 'long' } } }];
    const { buckets } = await aggregate(
      { composite: { sources, size: 2 }, aggs: { s: { min: { script: '_score * 2' } } } },
      query,
    );
    expect(buckets.map(({ key, s }) => [key.s, s.value])).toEqual([
      [1, 2],
      [2, 4],
    ]);
  });
});

test('the memory of a composite page does not grow with the combinations', async () => {
  const peakOf = async (a) => {
    let [bytes, peak] = [0, 0];
    const job = restlessJob({ charge: (more) => (peak = Math.max(peak, (bytes += more))) });
    await searchIn(index, { size: 0, aggs: { a } }, { job });
    return peak;
  };
  const paged = (field) => ({
    composite: { sources: [{ a: { terms: { field, order: 'desc' } } }, { b: { terms: { field: 'i' } } }] },
  });
  expect(await peakOf(paged('id'))).toBeLessThan((await peakOf(paged('one'))) + 4096);
});

test('documents count as their _doc_count says', async () => {
  const properties = { k: { type: 'keyword' }, _doc_count: { type: 'long' } };
  const summed = buildIndex({ properties, segments: [[{ k: 'a', _doc_count: 7 }, { k: 'a' }, { k: 'b' }]] });
  const run = async (a) => (await searchIn(summed, { aggs: { a } })).aggregations.a.buckets.map((b) => b.doc_count);
  expect(await run({ composite: { sources: [{ k: { terms: { field: 'k' } } }] } })).toEqual([8, 1]);
  expect(await run({ rare_terms: { field: 'k', max_doc_count: 5 } })).toEqual([1]);
  await expect(run({ significant_terms: { field: 'k' } })).rejects.toMatchObject({ status: 400 });
});
