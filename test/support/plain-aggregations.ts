import { createRounding, parseCalendarInterval, parseFixedInterval } from '../../src/time/rounding.ts';
import { parseTimeZone } from '../../src/time/time-zone.ts';

// The plain twin of the aggregations: loops over documents as objects. It leaves out `*_as_string` members.

const compare = (a, b) => (a < b ? -1 : a > b ? 1 : 0);
const valuesOf = (doc, { field, missing }) => {
  const values = [doc[field] ?? []].flat();
  const distinct = typeof values[0] === 'string' ? [...new Set(values)] : values;
  return distinct.length === 0 && missing !== undefined ? [missing] : distinct;
};

/** `allDocs` supply the terms of `min_doc_count: 0`. */
export function plainAggregations(aggs, docs, allDocs) {
  return Object.fromEntries(
    Object.entries(aggs ?? {}).map(([name, { aggs: children, ...definition }]) => {
      const [[type, options]] = Object.entries(definition);
      const bucketOf = (key, members, known = allDocs) => ({
        key,
        doc_count: members.length,
        ...plainAggregations(children, members, known),
      });
      if (type === 'terms') return [name, terms(options, docs, allDocs, bucketOf)];
      if (type.endsWith('histogram')) return [name, histogram(options, AXES[type](options), docs, bucketOf)];
      return [name, metric(type, options, docs)];
    }),
  );
}

function group(docs, keysOf) {
  const groups = new Map();
  for (const doc of docs) {
    for (const key of new Set(keysOf(doc))) {
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key).push(doc);
    }
  }
  return groups;
}

function sortBuckets(buckets, order) {
  const criteria = [...[order].flat(), { _key: 'asc' }].map((criterion) => Object.entries(criterion)[0]);
  const valueAt = (bucket, path) => {
    if (path === '_key') return bucket.key;
    const [name, key = 'value'] = path.split('.');
    return path === '_count' ? bucket.doc_count : (bucket[name][key] ?? { min: Infinity, max: -Infinity }[key]);
  };
  return buckets.sort((a, b) => {
    for (const [path, direction] of criteria) {
      const [left, right] = [valueAt(a, path), valueAt(b, path)];
      const absent = Number(left === undefined) - Number(right === undefined);
      const result = absent || compare(left, right) * (direction === 'desc' ? -1 : 1);
      if (result) return result;
    }
    return 0;
  });
}

function terms(options, docs, allDocs, bucketOf) {
  const { size = 10, min_doc_count = 1, order = { _count: 'desc' }, include, exclude } = options;
  const keysOf = (doc) =>
    valuesOf(doc, options).filter((key) => include?.includes(key) !== false && !exclude?.includes(key));
  const groups = group(docs, keysOf);
  if (min_doc_count === 0) {
    const known = allDocs.flatMap(keysOf);
    if (allDocs.length > 0 && typeof options.missing === 'string') known.push(...keysOf({}));
    for (const key of known) if (!groups.has(key)) groups.set(key, []);
  }
  const eligible = [...groups].filter(([, members]) => members.length >= min_doc_count);
  const buckets = sortBuckets(
    eligible.map(([key, members]) => bucketOf(key, members)),
    order,
  );
  return {
    doc_count_error_upper_bound: 0,
    sum_other_doc_count: buckets.slice(size).reduce((sum, { doc_count }) => sum + doc_count, 0),
    buckets: buckets.slice(0, size),
  };
}

const AXES = {
  histogram: ({ interval, offset = 0, hard_bounds, extended_bounds }) => {
    const round = (value) => Math.floor((value - offset) / interval) * interval + offset;
    return {
      round,
      next: (key) => key + interval,
      allows: (key) => !hard_bounds || (key - offset >= hard_bounds.min && key - offset <= hard_bounds.max),
      extent: extended_bounds ? [round(extended_bounds.min), round(extended_bounds.max)] : [],
    };
  },
  date_histogram: ({ calendar_interval, fixed_interval, time_zone = 'Z', hard_bounds, extended_bounds }) => {
    const interval = fixed_interval ? parseFixedInterval(fixed_interval) : parseCalendarInterval(calendar_interval);
    const { round, next } = createRounding(interval, parseTimeZone(time_zone), 0);
    return {
      round,
      next,
      allows: (key) => !hard_bounds || (key >= round(hard_bounds.min) && key < round(hard_bounds.max)),
      extent: extended_bounds ? [round(extended_bounds.min), round(extended_bounds.max)] : [],
    };
  },
};

function histogram(options, { round, next, allows, extent }, docs, bucketOf) {
  const { min_doc_count = 0, order = [] } = options;
  const groups = group(docs, (doc) => valuesOf(doc, options).map(Number).map(round).filter(allows));
  const buckets = [...groups]
    .filter(([, members]) => members.length >= min_doc_count)
    .map(([key, members]) => bucketOf(key, members));
  if (min_doc_count === 0) {
    const last = Math.max(...groups.keys(), ...extent);
    for (let key = Math.min(...groups.keys(), ...extent); key <= last; key = next(key))
      if (!groups.has(key)) buckets.push(bucketOf(key, [], []));
  }
  return { buckets: sortBuckets(buckets, order) };
}

function metric(type, options, docs) {
  const values = docs.flatMap((doc) => valuesOf(doc, options)).map(Number);
  const count = values.length;
  if (type === 'value_count') return { value: count };
  const sum = values.reduce((total, value) => total + value, 0);
  const ifAny = (value) => (count > 0 ? value : null);
  const stats = {
    count,
    min: ifAny(values.reduce((a, b) => Math.min(a, b), Infinity)),
    max: ifAny(values.reduce((a, b) => Math.max(a, b), -Infinity)),
    avg: ifAny(sum / count),
    sum,
  };
  if (type === 'stats') return stats;
  if (type !== 'extended_stats') return { value: stats[type] };
  return { ...stats, sum_of_squares: ifAny(values.reduce((total, value) => total + value * value, 0)) };
}
