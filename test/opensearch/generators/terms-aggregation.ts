import { ALL_BUCKETS, type BucketKind } from './aggregation-kind.ts';
import { hasColumn } from './field.ts';

/** More than any field has values, which makes OpenSearch's counts exact. */
const SHARD_SIZE = 50_000;

export const terms: BucketKind = (random, { schema, shape }, maxBuckets) => {
  const size = random.sometimes(0.7, [1, 3, 20, 200]);
  if ((size ?? 10) > maxBuckets) return undefined;
  const field = schema.pickField(random, random.chance(0.4) ? (f) => f.family === 'keyword' : hasColumn);
  const direction = random.pick(['asc', 'desc']);

  // Sums of small integers are exact, so both servers see the same ties.
  const measured = schema.pickField(random, (f) => f.family === 'integer' && f.span !== undefined).path;
  const [metric, path] = random.pick([
    ['max', 'rank'],
    ['sum', 'rank'],
    ['value_count', 'rank.value'],
    ['stats', 'rank.avg'],
  ]);
  const byMetric = random.chance(0.2);
  const plainOrders = [{ _key: direction }, { _count: direction }, [{ _count: direction }, { _key: 'desc' }]];
  // Which empty terms OpenSearch shows depends on its deleted documents and its shards, and nested ones fill its heap.
  const mayShowEmpty = !shape.churn && shape.indices === 1 && maxBuckets === ALL_BUCKETS;

  return {
    buckets: size ?? 10,
    aggs: byMetric ? { rank: { [metric]: { field: measured } } } : undefined,
    options: {
      field: random.chance(0.03) ? 'unmapped' : field.path,
      size,
      shard_size: SHARD_SIZE,
      order: byMetric ? { [path]: direction } : random.sometimes(0.5, plainOrders),
      min_doc_count: random.sometimes(0.25, mayShowEmpty ? [0, 2, 10] : [2, 10]),
      missing: random.maybe(0.2, () => (field.family === 'boolean' ? 'false' : field.value(random))),
    },
  };
};
