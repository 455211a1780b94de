import { describe, expect, test } from 'vitest';
import { asRemote, buildIndex, searchIn } from '../../../../test/support/index-fixture.ts';
import {
  essentials,
  FIELDS,
  randomDoc,
  searchInParts,
  someValue,
} from '../../../../test/support/random-aggregations.ts';
import { Random } from '../../../../test/support/random.ts';
import { stringifyJson } from '../../../json/stringify.ts';

const HOUR = 3_600_000;
const source = new Random('documents for buckets');
const docs = Array.from({ length: 7000 }, (_, id) => randomDoc(source, id));
const properties = Object.fromEntries(Object.entries(FIELDS).map(([name, { type }]) => [name, { type }]));
const valuesOf = (doc, field) => [doc[field] ?? []].flat();
const within =
  (field, from = -Infinity, to = Infinity) =>
  (doc) =>
    valuesOf(doc, field).some((value) => value >= from && value < to);

function rangeQuery(random, fields = ['time', 'serial', 'several', 'price']) {
  const field = random.pick(fields);
  const [gte, lt] = [someValue(random, field), someValue(random, field)].sort((a, b) => a - b);
  return [{ range: { [field]: { gte, lt } } }, within(field, gte, lt)];
}

/** The units up to a day, which are enough for dates that lie within seven weeks. */
function autoBuckets(given, most) {
  if (given.length === 0) return [];
  const times = given.map(({ time }) => time);
  for (const [unit, ...multiples] of [
    [1000, 1, 5, 10, 30],
    [60_000, 1, 5, 10, 30],
    [HOUR, 1, 3, 12],
    [24 * HOUR, 1, 7],
  ]) {
    const [first, last] = [Math.min(...times), Math.max(...times)].map((time) => Math.floor(time / unit));
    const multiple = multiples.find((each) => last - first < each * most);
    if (!multiple) continue;
    const starts = Array.from({ length: (last - first) / multiple + 1 }, (_, i) => (first + i * multiple) * unit);
    return starts.map((start) => given.filter(within('time', start, start + multiple * unit)));
  }
}

/** Each gives a definition, and the plain way to sort documents into its buckets. */
const KINDS = {
  filter(random) {
    const [query, matches] = rangeQuery(random);
    return [query, (given) => [given.filter(matches)]];
  },
  filters(random) {
    const all = random.list(1, random.pick([3, 20]), () => rangeQuery(random));
    const tests = [...all.map(([, matches]) => matches), (doc) => !all.some(([, matches]) => matches(doc))];
    return [
      { filters: all.map(([query]) => query), other_bucket: true },
      (given) => tests.map((each) => given.filter(each)),
    ];
  },
  adjacency_matrix(random) {
    const [a, b] = [rangeQuery(random), rangeQuery(random)];
    const split = (given) => [given.filter(a[1]), given.filter(a[1]).filter(b[1]), given.filter(b[1])];
    return [{ filters: { a: a[0], b: b[0] } }, (given) => split(given).filter(({ length }) => length > 0)];
  },
  missing(random) {
    const field = random.pick(['tag', 'rare', 'small']);
    return [{ field }, (given) => [given.filter((doc) => valuesOf(doc, field).length === 0)]];
  },
  range(random) {
    const field = random.pick(['time', 'time', 'small', 'several', 'price']);
    const cuts = [...new Set(random.list(2, 11, () => someValue(random, field)))].sort((a, b) => a - b);
    const reach = random.pick([1, 1, 2]);
    const ranges = cuts.map((from, i) => ({ from, to: cuts[i + reach] })).filter((_, i) => i !== 1);
    return [{ field, ranges }, (given) => ranges.map(({ from, to }) => given.filter(within(field, from, to)))];
  },
  auto_date_histogram(random) {
    const buckets = random.int(8, 12);
    return [{ field: 'time', buckets }, (given) => autoBuckets(given, buckets)];
  },
  terms: () => [
    { field: 'run', order: { _key: 'asc' }, size: 2 },
    (given) =>
      [...new Set(given.map(({ run }) => run))].slice(0, 2).map((key) => given.filter(({ run }) => run === key)),
  ],
  diversified_sampler(random) {
    const [size, most] = [random.pick([5, 300]), random.pick([2, 150])];
    const sample = (given, seen = new Map()) =>
      given.filter(({ run }) => seen.set(run, (seen.get(run) ?? 0) + 1).get(run) <= most).slice(0, size);
    return [{ field: 'run', shard_size: size, max_docs_per_value: most }, (given) => [sample(given)]];
  },
};

/** A tree, and the counts and sums that it must give. */
function randomTree(random, depth) {
  if (depth === 0) return [{ sum: { field: 'serial' } }, (given) => given.reduce((sum, { serial }) => sum + serial, 0)];
  const type = random.pick(Object.keys(KINDS));
  const [options, split] = KINDS[type](random);
  const [a, plain] = type.endsWith('sampler') || random.chance(0.85) ? randomTree(random, depth - 1) : [];
  return [{ [type]: options, aggs: a && { a } }, (given) => split(given).map((each) => [each.length, plain?.(each)])];
}

const figuresOf = (result) =>
  result?.value ?? (result && (result.buckets ?? [result]).map(({ doc_count, a }) => [doc_count, figuresOf(a)]));

const isDeleted = (id) => id > 5000 && id % 97 === 0;
const live = docs.filter((_, id) => !isDeleted(id));
const indexWith = (settings) =>
  buildIndex({ properties, settings, segments: [docs.slice(0, 4700), docs.slice(4700)], isDeleted });
const indices = {
  unsorted: indexWith({}),
  'with turbo': indexWith({ 'sort.field': 'time', 'search.turbo.enabled': true }),
};

describe.each(Object.entries(indices))('buckets, %s', (name, index) => {
  test('equal a plain loop', async () => {
    for (let round = 0; round < 50; round++) {
      const random = new Random(name, round);
      const [a, plain] = randomTree(random, random.int(1, 3));
      const [filter, matches] = round % 3 ? rangeQuery(random) : [{ match_all: {} }, () => true];
      const body = {
        size: 0,
        query: { constant_score: { filter } },
        aggs: { a: round % 7 ? a : { global: {}, aggs: { a } } },
      };
      const expected = round % 7 ? plain(live.filter(matches)) : [[live.length, plain(live)]];
      const found =
        round % 2 ? await searchInParts(index, body, 2) : (await searchIn(asRemote(index), body)).aggregations;
      expect(figuresOf(essentials(found).a), stringifyJson(body)).toEqual(expected);
    }
  });
});

test('auto_date_histogram chooses its unit by the live matches of a large segment alone', async () => {
  const all = Array.from({ length: 100_000 }, (_, n) => ({ time: n * 30_000, n }));
  const isGone = (n) => n >= 20_000 && n % 30_000 > 50;
  const long = { type: 'long' };
  const index = buildIndex({ properties: { time: { type: 'date' }, n: long }, segments: [all], isDeleted: isGone });
  const random = new Random('previews');
  for (let round = 0; round < 20; round++) {
    const gte = random.pick([0, 8000, 8200, 19_000, 24_000]);
    const lt = gte + random.pick([2, 200, 7000, 100_000]);
    const body = {
      size: 0,
      query: { range: { n: { gte, lt } } },
      aggs: { a: { auto_date_histogram: { field: 'time' } } },
    };
    const matches = all.filter(({ n }) => n >= gte && n < lt && !isGone(n));
    const { buckets } = (await searchIn(index, body)).aggregations.a;
    const expected = matches.length > 0 ? autoBuckets(matches, 10).map(({ length }) => length) : [];
    expect(
      buckets.map(({ doc_count }) => doc_count),
      stringifyJson(body),
    ).toEqual(expected);
  }
});

test.each(['auto_date_histogram', 'range', 'filter'])('%s on a sort key reads no document', async (type) => {
  const from = docs[900].time;
  const options = {
    auto_date_histogram: { field: 'time' },
    range: { field: 'time', ranges: [{ from }] },
    filter: { range: { time: { from } } },
  };
  const aggs = { a: { [type]: options[type], aggs: { b: { avg: { field: 'small' } } } } };
  const { profile } = await searchIn(indices['with turbo'], {
    size: 0,
    query: { range: { time: { lt: docs[4000].time } } },
    aggs,
    profile: true,
  });
  const [{ debug, children }] = profile.shards[0].aggregations;
  expect(debug.documents_by_path).toMatchObject({ search: 4000, scan: 0 });
  expect(children[0].debug.documents_by_path.scan).toBe(0);
});

test('nested objects are found across windows, and each document is counted once on the way back', async () => {
  const random = new Random('crates');
  const holds = Array.from({ length: 300 }, (_, n) => ({
    n,
    crates: random.list(0, n % 100 === 50 ? 2500 : 4, () => ({
      tins: random.list(0, 2, () => ({ size: random.int(0, 2) })),
    })),
  }));
  const tins = { type: 'nested', properties: { size: { type: 'long' } } };
  const index = buildIndex({
    properties: { n: { type: 'long' }, crates: { type: 'nested', properties: { tins } } },
    segments: [holds],
  });
  const up = {
    reverse_nested: { path: 'crates' },
    aggs: { a: { reverse_nested: {}, aggs: { a: { sum: { field: 'n' } } } } },
  };
  const ranges = [{ to: 1 }, { to: 2 }];
  const a = {
    nested: { path: 'crates.tins' },
    aggs: { a: { range: { field: 'crates.tins.size', ranges }, aggs: { a: up } } },
  };
  for (const gte of [0, 150, 299]) {
    const { aggregations } = await searchIn(asRemote(index), {
      size: 0,
      query: { range: { n: { gte } } },
      aggs: { a },
    });
    const crates = holds.slice(gte).flatMap((hold) => hold.crates.map((crate) => ({ ...crate, hold })));
    const allTins = crates.flatMap((crate) => crate.tins);
    const byRange = ranges.map(({ to }) => {
      const some = crates.filter((crate) => crate.tins.some(({ size }) => size < to));
      const roots = [...new Set(some.map(({ hold }) => hold.n))];
      const count = allTins.filter(({ size }) => size < to).length;
      return [count, [[some.length, [[roots.length, roots.reduce((sum, n) => sum + n, 0)]]]]];
    });
    expect(figuresOf(aggregations.a)).toEqual([[allTins.length, byRange]]);
  }
});
