import type { OwnedValues } from '../values/owned-values.ts';
import type { ValueReader } from '../values/value-reader.ts';
import type { Bins } from './bins.ts';
import type { BucketTable } from './bucket-table.ts';

/** Cells for this many buckets stay in the processor's cache. */
export const MOST_DENSE_BUCKETS = 1 << 16;
/** Even the smallest segment can afford this many. */
const ALWAYS_DENSE_BUCKETS = 64;

/** With few enough owners and keys, a bucket's number is `owner * width + key - firstKey` and needs no lookup. */
export interface DenseLayout {
  readonly firstKey: number;
  readonly width: number;
  readonly size: number;
}

export function denseLayout(
  reader: ValueReader,
  bins: Bins | undefined,
  ownerLimit: number,
  docCount: number,
): DenseLayout | undefined {
  if (reader.min > reader.max) return { firstKey: 0, width: 0, size: 0 };
  if (!(bins ? bins.areNumbered : reader.isIntegral)) return undefined;
  const firstKey = bins ? bins.keyOf(reader.min) : reader.min;
  const lastKey = bins ? bins.keyOf(reader.max) : reader.max;
  if (!Number.isSafeInteger(firstKey) || !Number.isSafeInteger(lastKey)) return undefined;
  const width = lastKey - firstKey + 1;
  const size = width * ownerLimit;
  const isSmall = size <= Math.min(MOST_DENSE_BUCKETS, ALWAYS_DENSE_BUCKETS + docCount);
  return isSmall ? { firstKey, width: width | 0, size: size | 0 } : undefined;
}

export function placeAndCount(
  { firstKey, width }: DenseLayout,
  keys: OwnedValues,
  buckets: Int32Array,
  counts: Int32Array,
): void {
  const { count, values, owners } = keys;
  if (owners) {
    for (let i = 0; i < count; i++) counts[(buckets[i] = owners[i] * width + ((values[i] - firstKey) | 0))]++;
  } else {
    const base = keys.owner * width;
    for (let i = 0; i < count; i++) counts[(buckets[i] = base + ((values[i] - firstKey) | 0))]++;
  }
}

/** For one owner, where no child needs the buckets' numbers. Unrolling nearly halves its time. */
export function countKeys(
  { firstKey, width }: DenseLayout,
  { count, values, owner }: OwnedValues,
  counts: Int32Array,
): void {
  const base = owner * width;
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    counts[(values[i] - firstKey + base) | 0]++;
    counts[(values[i + 1] - firstKey + base) | 0]++;
    counts[(values[i + 2] - firstKey + base) | 0]++;
    counts[(values[i + 3] - firstKey + base) | 0]++;
  }
  for (; i < count; i++) counts[(values[i] - firstKey + base) | 0]++;
}

export function lookUp(
  table: BucketTable,
  { count, values, residuals, owners, owner }: OwnedValues,
  buckets: Int32Array,
): void {
  for (let i = 0; i < count; i++)
    buckets[i] = table.intern(owners ? owners[i] : owner, values[i], residuals ? residuals[i] : 0);
}

const RECENT_KEYS = 256;
const recentKeys = new Float64Array(RECENT_KEYS);
const recentBuckets = new Int32Array(RECENT_KEYS);

/** `lookUp` for one owner's numbered bins, of which a batch tends to have few. */
export function lookUpBins(table: BucketTable, { count, values, owner }: OwnedValues, buckets: Int32Array): void {
  recentKeys.fill(NaN);
  for (let i = 0; i < count; i++) {
    const slot = values[i] & (RECENT_KEYS - 1);
    if (recentKeys[slot] !== values[i]) recentBuckets[slot] = table.intern(owner, (recentKeys[slot] = values[i]), 0);
    buckets[i] = recentBuckets[slot];
  }
}

export function countEach(buckets: Int32Array, count: number, counts: Int32Array): void {
  for (let i = 0; i < count; i++) counts[buckets[i]]++;
}
