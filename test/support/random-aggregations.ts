import { parseJson } from '../../src/json/parse.ts';
import { stringifyJson } from '../../src/json/stringify.ts';
import { Params } from '../../src/request/params.ts';
import { PartSearch } from '../../src/search/search-part.ts';
import { parseSearchRequest } from '../../src/search/search-request.ts';
import { dealPart } from '../../src/search/stripes.ts';
import { restlessJob, runTask } from './index-fixture.ts';

const HOUR = 3_600_000;
const START = Date.UTC(2021, 1, 20);

// Fractions are quarters, so that sums are exact in any order.
export const FIELDS = {
  serial: { type: 'integer', value: (_, id) => id, intervals: [500, 5000] },
  run: { type: 'keyword', value: (_, id) => `run-${Math.floor(id / 2500)}` },
  tag: { type: 'keyword', most: 3, value: (random) => random.pick(['a', 'b', 'c', 'é', '', 'x"y']) },
  word: { type: 'keyword', most: 1, value: (random) => `w${random.int(0, 400)}` },
  small: { type: 'integer', value: (random) => random.int(-5, 20), intervals: [1, 2.5, 10] },
  several: { type: 'long', most: 4, value: (random) => random.int(-3, 8), intervals: [1, 4] },
  scattered: { type: 'long', most: 1, value: (random) => random.int(-9, 9) * 10_000, intervals: [25_000] },
  wide: { type: 'long', most: 2, value: (random) => random.pick([-1n, 1n]) * (2n ** 60n + BigInt(random.int(1, 5))) },
  price: { type: 'double', most: 2, value: (random) => random.int(-20, 40) / 4, intervals: [0.5, 5] },
  rare: { type: 'float', most: 1, isRare: true, value: (random) => random.int(1, 9) / 4, intervals: [1] },
  time: { type: 'date', value: (_, id) => START + id * 600_000 },
  visits: { type: 'date', most: 2, value: (random) => START + random.int(0, 1500) * HOUR },
};
export const NAMES = Object.keys(FIELDS);
const NUMBERS = NAMES.filter((name) => FIELDS[name].intervals);

export function randomDoc(random, id) {
  const doc = {};
  for (const [name, { most, isRare, value }] of Object.entries(FIELDS)) {
    if (isRare && (id < 5000 || random.chance(0.9))) continue;
    doc[name] = most ? random.list(0, most, () => value(random, id)) : value(random, id);
  }
  return doc;
}

export const someValue = (random, field) => FIELDS[field].value(random, random.int(0, 7000));

export function randomMetric(random) {
  const type = random.pick(['min', 'max', 'sum', 'avg', 'value_count', 'stats', 'extended_stats']);
  const field = random.pick(type === 'value_count' ? NAMES : NUMBERS);
  return { [type]: { field, missing: random.maybe(0.2, () => someValue(random, field)) } };
}

function randomTerms(random, hasDeletions, favourites) {
  const field = random.pick(
    favourites.length > 0 && random.chance(0.7)
      ? favourites
      : NAMES.filter((name) => name !== 'serial' && name !== 'time'),
  );
  const values = () => random.list(0, 6, () => someValue(random, field));
  return {
    field,
    size: random.sometimes(0.7, [1, 3, 30]),
    min_doc_count: random.sometimes(0.3, hasDeletions ? [2, 50] : [0, 0, 2, 50]),
    missing: random.maybe(field === 'wide' ? 0 : 0.25, () => someValue(random, field)),
    include: random.maybe(0.1, values),
    exclude: random.maybe(0.15, values),
  };
}

function randomHistogram(random, field, options) {
  const [min, max] = [someValue(random, field), someValue(random, field)].sort((a, b) => a - b);
  return {
    field,
    ...options,
    min_doc_count: random.sometimes(0.4, [1, 30]),
    // As in OpenSearch, a date's stand-in is read as the zone's local time, even if it is a number.
    missing: random.maybe(options.time_zone ? 0 : 0.2, () => someValue(random, field)),
    ...random.sometimes(0.4, [{ hard_bounds: { min, max } }, { extended_bounds: { min, max } }]),
  };
}

const BUCKETS = {
  terms: randomTerms,
  histogram(random) {
    const field = random.pick(NUMBERS);
    const interval = random.pick(FIELDS[field].intervals);
    return randomHistogram(random, field, { interval, offset: random.sometimes(0.3, [interval / 2, -interval / 4]) });
  },
  date_histogram: (random) =>
    randomHistogram(random, random.pick(['time', 'visits']), {
      ...random.pick([{ calendar_interval: 'week' }, { calendar_interval: 'month' }, { fixed_interval: '100h' }]),
      time_zone: random.sometimes(0.6, ['America/New_York', '+05:30']),
    }),
};

export function randomTree(random, depth, hasDeletions, favourites = []) {
  if (depth === 0 || random.chance(0.15)) return randomMetric(random);
  const type = random.pick(['terms', 'terms', 'histogram', 'date_histogram']);
  const direction = random.pick(['asc', 'desc']);
  const path = random.sometimes(0.5, ['_key', '_count', 'rank.avg', 'rank.min', 'rank.sum']);
  const aggs = {
    ...random.maybe(0.8, () => ({ inner: randomTree(random, depth - 1, hasDeletions, favourites) })),
    ...(path?.startsWith('rank') && { rank: { stats: { field: random.pick(NUMBERS) } } }),
  };
  const order = path && [{ [path]: direction }, ...random.list(0, 1, () => ({ _key: 'desc' }))];
  return { [type]: { ...BUCKETS[type](random, hasDeletions, favourites), order }, aggs };
}

/** Leaves out what is only worked out from other members. */
export function essentials(value) {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(essentials);
  const kept = Object.entries(value).filter(([name]) => !/_as_string|^variance|^std_/.test(name));
  return Object.fromEntries(kept.map(([name, member]) => [name, essentials(member)]));
}

export async function searchInParts(index, body, count) {
  const request = parseSearchRequest(parseJson(stringifyJson(body)), new Params({}, '/_search'));
  const parts = [];
  for (let number = 0; number < count; number++) {
    const part = new PartSearch(structuredClone(request), [index], restlessJob(), { maxClauses: 9, maxBuckets: 1e6 });
    await runTask(part.plan());
    await runTask(part.run({ ...dealPart({ first: 0, number, count }), isLeader: number === 0 }));
    parts.push(part.aggregations);
  }
  const [first, ...others] = parts;
  for (const other of others) await runTask(first.absorb(structuredClone(await runTask(other.export()))));
  return parseJson(stringifyJson(await runTask(first.render(false))));
}
