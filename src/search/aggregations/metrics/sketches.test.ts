import { describe, expect, test } from 'vitest';
import { Random } from '../../../../test/support/random.ts';
import { Tally, UNMETERED } from '../../../runtime/memory.ts';
import { DistinctCounters, precisionFor } from './cardinality/distinct-counters.ts';
import { fingerprint, hashNumber, hashTerm } from './cardinality/fingerprint.ts';
import { distancesFrom, quantile } from './quantiles/centroids.ts';
import { Digests } from './quantiles/digests.ts';
import { highDynamicRange, tDigest } from './quantiles/methods.ts';
import { sortDoubles } from './quantiles/sort-doubles.ts';

const COUNT = 100_000;
const PERCENTS = [0.1, 1, 5, 10, 25, 40, 50, 60, 75, 90, 95, 99, 99.9];

const normal = (random) => Math.sqrt(-2 * Math.log(1 - random.fraction())) * Math.cos(2 * Math.PI * random.fraction());
const DISTRIBUTIONS = {
  uniform: (random) => random.fraction(),
  normal: (random) => 100 + 10 * normal(random),
  'log-normal': (random) => Math.exp(3 * normal(random)),
  'two humps': (random) => (random.chance(0.3) ? 1e6 : 10) + random.fraction(),
  'half zeroes': (random) => (random.chance(0.5) ? 0 : random.fraction()),
  ascending: (_, i) => i,
  descending: (_, i) => 1 / (i + 1),
};

function digestOf(method, values, partCount, meter = UNMETERED) {
  const whole = new Digests(method, meter);
  whole.reserve(1);
  for (let from = 0, size = values.length / partCount; from < values.length; from += size) {
    const part = new Digests(method, UNMETERED);
    part.reserve(1);
    part.add({ count: size, values: values.subarray(from, from + size), owner: 0 });
    part.settle(0);
    whole.merge(0, part.of(0));
  }
  return whole.of(0);
}

/** How far, in percent of all values, a value's place among them is from the given one. */
function rankError(sorted, value, percent) {
  const firstWhere = (holds) => {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (holds(sorted[middle])) high = middle;
      else low = middle + 1;
    }
    return (100 * low) / sorted.length;
  };
  return Math.max(0, firstWhere((each) => each >= value) - percent, percent - firstWhere((each) => each > value));
}

describe.each(Object.entries(DISTRIBUTIONS))('%s values', (name, draw) => {
  const random = new Random('sketches', name);
  const values = Float64Array.from({ length: COUNT }, (_, i) => draw(random, i));
  const sorted = values.toSorted();

  test.each([
    [100, 1],
    [100, 40],
    [20, 8],
  ])('a t-digest of compression %i, from %i parts, is small and errs little', (compression, partCount) => {
    const [method, memory] = [tDigest(compression), new Tally()];
    const rows = digestOf(method, values, partCount, memory);
    expect(memory.bytes).toBeLessThan(500 * compression + 250);
    expect([method.percentile(rows, 0), method.percentile(rows, 100)]).toEqual([sorted[0], sorted.at(-1)]);
    for (const percent of PERCENTS) {
      const allowed = Math.sqrt(percent * (100 - percent)) / compression;
      const value = sorted[Math.floor((percent / 100) * COUNT)];
      expect(rankError(sorted, method.percentile(rows, percent), percent)).toBeLessThan(allowed);
      const rank = method.rank(rows, value);
      expect(rankError(sorted, value, rank)).toBeLessThan(allowed);
    }
  });

  test('the median deviation lies among the middle of the true ones', () => {
    const rows = digestOf(tDigest(1000), values, 2);
    const deviations = sorted.map((value) => Math.abs(value - sorted[COUNT / 2])).sort();
    const [low, high] = [0.499 * COUNT, 0.501 * COUNT].map(Math.round);
    const errorOfMedian = sorted[high] - sorted[low];
    const estimate = quantile(distancesFrom(rows, quantile(rows, 0.5)), 0.5);
    expect(estimate).toBeGreaterThanOrEqual(deviations[low] - errorOfMedian);
    expect(estimate).toBeLessThanOrEqual(deviations[high] + errorOfMedian);
  });

  test('are sorted as a typed array sorts them', () => {
    for (const count of [0, 1, 2, 25, 700, 4096, 5000]) {
      for (const outliers of [[], [1e300], [1e308, -1e308], [-Infinity], [NaN], [5e-324]]) {
        const some = Float64Array.of(...outliers, ...values.subarray(0, count));
        const expected = some.toSorted();
        sortDoubles(some, 0, some.length);
        expect(some.every((value, i) => Object.is(value, expected[i]))).toBe(true);
      }
    }
  });

  test('hdr keeps its digits', () => {
    const method = highDynamicRange(2);
    const rows = digestOf(method, values, 8);
    for (const percent of PERCENTS) {
      const value = sorted[Math.round((percent / 100) * COUNT) - 1];
      expect(Math.abs(method.percentile(rows, percent) - value)).toBeLessThanOrEqual(value / 100);
    }
  });
});

const HASHERS = {
  integers: (i) => hashNumber(i, 0),
  fractions: (i) => hashNumber(i / 1024, 0),
  'longs that round alike': (i) => hashNumber(2 ** 62 + 1024 * (i >> 9), i & 511),
  terms(i) {
    const term = Buffer.from(`user-${i}@example`);
    hashTerm(term, 0, term.length);
  },
};

describe.each(Object.entries(HASHERS))('distinct %s', (_, hash) => {
  /** Every value is in two of the parts. */
  function countOf(count, threshold, partCount, meter = UNMETERED) {
    const [parts, whole] = [UNMETERED, meter].map((each) => new DistinctCounters(precisionFor(threshold), each));
    parts.reserve(partCount);
    whole.reserve(1);
    for (let i = 0; i < count; i++) {
      hash(i);
      for (const part of [i % partCount, Math.floor((i * partCount) / count)])
        parts.add(part, fingerprint[0], fingerprint[1]);
    }
    for (const sketch of parts.sketches) if (sketch) whole.merge(0, sketch);
    return whole.count(0);
  }

  test.each([1, 100, 3000, 3073, 40_000])('are counted exactly up to a threshold of %i', (threshold) => {
    expect(countOf(threshold, threshold, 5)).toBe(threshold);
  });

  test.each([
    [100, 1 << 10],
    [3000, 1 << 14],
  ])(
    'past a threshold of %i are within three standard errors, in %i bytes, however they are split',
    (threshold, bytes) => {
      for (const count of [3100, 9000, 40_000, 150_000]) {
        const memory = new Tally();
        const estimate = countOf(count, threshold, 7, memory);
        expect(Math.abs(estimate / count - 1)).toBeLessThan((3 * 1.04) / Math.sqrt(bytes));
        expect(memory.bytes).toBeLessThan(bytes + 400);
        if (count < 10_000) expect(countOf(count, threshold, 1)).toBe(estimate);
      }
    },
  );
});
