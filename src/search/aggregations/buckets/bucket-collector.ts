import type { Task } from '../../../runtime/job.ts';
import { allocate, withRoom } from '../../../runtime/memory.ts';
import type { Batch } from '../../match/batch.ts';
import type { Children, Collector } from '../aggregator.ts';
import { inBlocks } from '../in-blocks.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { NO_DOUBLES, NO_INTS } from '../values/no-values.ts';
import { OwnedValues, type KeyFilter } from '../values/owned-values.ts';
import { Rows } from '../values/rows.ts';
import type { ValueReader } from '../values/value-reader.ts';
import type { Bins } from './bins.ts';
import { BucketTable } from './bucket-table.ts';
import { WindowTally } from './window-tally.ts';

/** Buckets by number. Those with a count of 0 only hold a place. */
export interface BucketsPartial {
  readonly size: number;
  readonly owners: Int32Array;
  readonly keys: Float64Array;
  /** May end early, where the rest are 0. */
  readonly residuals: Float64Array;
  readonly counts: Int32Array | Float64Array;
  readonly children: readonly unknown[];
}

/** How one segment's documents are sorted into buckets. */
export interface Grouping<Partial> {
  readonly reader: ValueReader;
  /** Undefined if values are their own keys. */
  readonly bins?: Bins;
  /** Whether longs that round to the same double have buckets of their own. */
  readonly isExact?: boolean;
  readonly accepts?: KeyFilter;
  /** Gives keys a meaning outside the segment. */
  resolve(partial: BucketsPartial): Task<Partial>;
}

/** Cells for this many buckets stay in the processor's cache. */
const MOST_DENSE_BUCKETS = 1 << 16;
/** Even the smallest segment can afford this many. */
const ALWAYS_DENSE_BUCKETS = 64;

/** With few enough owners and keys, a bucket's number is `owner * width + key - firstKey` and needs no lookup. */
interface DenseLayout {
  readonly firstKey: number;
  readonly width: number;
  readonly size: number;
}

/** More than `limit` buckets are refused. */
export function* collectBuckets<Partial>(
  grouping: Grouping<Partial>,
  children: Children,
  scope: SegmentScope,
  ownerLimit: number,
  limit: number,
): Task<Collector<Partial>> {
  const dense = denseLayout(grouping, ownerLimit, scope.segment.docCount);
  const inner = children.isEmpty ? undefined : yield* children.collector(scope, dense?.size ?? Infinity);
  return new BucketCollector(grouping, dense ?? new BucketTable(scope, limit), inner, scope);
}

function denseLayout(
  { reader, bins }: Grouping<unknown>,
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

class BucketCollector<Partial> implements Collector<Partial> {
  private counts: Int32Array;
  /** The key of all the batch's documents, or NaN. */
  private commonKey = NaN;
  private keyBuffer = NO_DOUBLES;
  private bucketBuffer = NO_INTS;
  private readonly tally: WindowTally;
  private readonly keys: OwnedValues;
  private readonly childRows = new Rows();

  constructor(
    private readonly grouping: Grouping<Partial>,
    private readonly layout: DenseLayout | BucketTable,
    private readonly children: Collector<readonly unknown[]> | undefined,
    private readonly scope: SegmentScope,
  ) {
    this.counts = allocate(scope, Int32Array, layout.size);
    this.tally = new WindowTally(scope);
    // Unwanted buckets cost nothing in a dense layout, which drops them at the end.
    this.keys = new OwnedValues(scope, true, layout instanceof BucketTable ? grouping.accepts : undefined);
  }

  prepare(batch: Batch, isUndivided: boolean): number {
    const { reader, bins } = this.grouping;
    if (reader.min > reader.max) return 0;
    this.commonKey = NaN;
    this.tally.size = 0;
    if (isUndivided && reader.peek(batch)) {
      const firstKey = bins ? bins.keyOf(reader.windowMin) : reader.windowMin;
      const lastKey = bins ? bins.keyOf(reader.windowMax) : reader.windowMax;
      if (firstKey === lastKey) this.commonKey = firstKey;
      else if (!this.children && this.tally.take(batch, reader, bins, firstKey, lastKey)) return 1;
    }
    if (!Number.isNaN(this.commonKey)) return 1 + (this.children?.prepare(batch, true) ?? 0);
    reader.load(batch);
    return reader.mostPerDoc * (1 + (this.children?.prepare(batch, false) ?? 0));
  }

  collect(rows: Rows): void {
    const { reader } = this.grouping;
    if (reader.min > reader.max) return;
    if (this.tally.size > 0) this.collectTally(rows);
    else if (Number.isNaN(this.commonKey)) this.collectEach(rows);
    else this.collectTogether(rows, this.commonKey);
    this.childRows.ownerCount = this.layout.size;
    if (this.childRows.count > 0) this.children?.collect(this.childRows);
  }

  *finish(): Task<Partial> {
    const { layout, counts } = this;
    const children = this.children ? yield* this.children.finish() : [];
    const { owners, keys, residuals } = layout instanceof BucketTable ? layout : yield* this.spellOut(layout);
    return yield* this.grouping.resolve({ size: layout.size, owners, keys, residuals, counts, children });
  }

  private collectTogether({ count, owner }: Pick<Rows, 'count' | 'owner'>, key: number): void {
    const { layout, childRows } = this;
    childRows.count = 0;
    if (this.grouping.accepts?.(key, 0) === false) return;
    const bucket =
      layout instanceof BucketTable
        ? layout.intern(owner, key, 0)
        : owner * layout.width + ((key - layout.firstKey) | 0);
    this.counts = withRoom(this.scope, this.counts, layout.size);
    this.counts[bucket] += count;
    childRows.count = count;
    childRows.positions = childRows.owners = undefined;
    childRows.owner = bucket;
  }

  private collectTally({ owner }: Rows): void {
    const { layout, counts: own } = this;
    const { size, firstKey, counts } = this.tally;
    if (layout instanceof BucketTable) {
      for (let i = 0; i < size; i++) if (counts[i] > 0) this.collectTogether({ count: counts[i], owner }, firstKey + i);
    } else {
      for (let i = 0, at = owner * layout.width + ((firstKey - layout.firstKey) | 0); i < size; i++)
        own[at++] += counts[i];
    }
  }

  private collectEach(rows: Rows): void {
    const { layout, childRows, scope } = this;
    const { reader, bins, isExact } = this.grouping;
    bins?.keysOf(reader.values, reader.count, (this.keyBuffer = withRoom(scope, this.keyBuffer, reader.count)));
    const keys = this.keys.join(
      rows,
      reader,
      bins ? this.keyBuffer : reader.values,
      isExact ? reader.residuals : undefined,
    );
    const buckets = (this.bucketBuffer = withRoom(scope, this.bucketBuffer, keys.count));
    if (layout instanceof BucketTable) {
      lookUp(layout, keys, buckets);
      this.counts = withRoom(scope, this.counts, layout.size);
      countEach(buckets, keys.count, this.counts);
    } else if (this.children || keys.owners) {
      placeAndCount(layout, keys, buckets, this.counts);
    } else {
      countKeys(layout, keys, this.counts);
    }
    childRows.count = keys.count;
    childRows.positions = keys.positions;
    childRows.owners = buckets;
  }

  private *spellOut({
    firstKey,
    width,
    size,
  }: DenseLayout): Task<Pick<BucketsPartial, 'owners' | 'keys' | 'residuals'>> {
    const { counts, scope } = this;
    const { accepts } = this.grouping;
    const owners = allocate(scope, Int32Array, size);
    const keys = allocate(scope, Float64Array, size);
    yield* inBlocks(scope.job, size, (from, to) => {
      for (let bucket = from; bucket < to; bucket++) {
        if (counts[bucket] === 0) continue;
        owners[bucket] = bucket / width;
        keys[bucket] = firstKey + (bucket % width);
        if (accepts && !accepts(keys[bucket], 0)) counts[bucket] = 0;
      }
    });
    return { owners, keys, residuals: NO_DOUBLES };
  }
}

function placeAndCount(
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
function countKeys({ firstKey, width }: DenseLayout, { count, values, owner }: OwnedValues, counts: Int32Array): void {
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

function lookUp(
  table: BucketTable,
  { count, values, residuals, owners, owner }: OwnedValues,
  buckets: Int32Array,
): void {
  for (let i = 0; i < count; i++)
    buckets[i] = table.intern(owners ? owners[i] : owner, values[i], residuals ? residuals[i] : 0);
}

function countEach(buckets: Int32Array, count: number, counts: Int32Array): void {
  for (let i = 0; i < count; i++) counts[buckets[i]]++;
}
