import { DoubleList, IntList } from '../../../codec/lists.ts';
import { illegalArgument } from '../../../common/errors.ts';
import { quote } from '../../../json/stringify.ts';
import type { JsonScalar } from '../../../json/value.ts';
import { Members } from '../../../request/members.ts';
import type { Job, Task } from '../../../runtime/job.ts';
import { NO_BUCKET, type Aggregator, type Collector, type Scope } from '../aggregator.ts';
import type { Bins } from '../buckets/bins.ts';
import type { BucketsPartial } from '../buckets/bucket-collector.ts';
import {
  bindOrder,
  readMinDocCount,
  readOrder,
  type BucketOrder,
  type OrderCriterion,
} from '../buckets/bucket-order.ts';
import { MergedBuckets } from '../buckets/merged-buckets.ts';
import { selectFirst } from '../buckets/select-first.ts';
import { inBlocks } from '../in-blocks.ts';
import type { Output } from '../output.ts';
import type { SegmentScope } from '../segment-scope.ts';
import type { ValueReader } from '../values/value-reader.ts';

export interface Bounds<Value> {
  readonly min: Value | undefined;
  readonly max: Value | undefined;
}

/** The options that histograms of numbers and of dates share. */
export interface HistogramOptions<Bound> {
  readonly minDocCount: number;
  readonly keyed: boolean;
  readonly order: readonly OrderCriterion[];
  readonly extendedBounds: Bounds<Bound>;
  readonly hardBounds: Bounds<Bound>;
}

export function readHistogramOptions<Bound>(
  members: Members,
  parseBound: (value: JsonScalar) => Bound,
): HistogramOptions<Bound> {
  const readBounds = (name: string): Bounds<Bound> => {
    const bounds = new Members(members.object(name) ?? {}, name, 'x_content_parse_exception');
    return members.within(name, () => {
      const [min, max] = ['min', 'max'].map((end) => {
        const value = bounds.any(end) === null ? undefined : bounds.scalar(end);
        return value === undefined ? undefined : parseBound(value);
      });
      bounds.finish();
      return { min, max };
    });
  };
  return {
    minDocCount: readMinDocCount(members) ?? 0,
    keyed: members.boolean('keyed') ?? false,
    order: readOrder(members) ?? [],
    extendedBounds: readBounds('extended_bounds'),
    hardBounds: readBounds('hard_bounds'),
  };
}

export function checkBoundsOrder(name: string, { min = -Infinity, max = Infinity }: Bounds<number>): void {
  if (min > max) throw illegalArgument(`[${name}.min][${min}] cannot be greater than [${name}.max][${max}]`);
}

export function checkBoundsNest(extended: Bounds<number>, hard: Bounds<number>): void {
  if ((extended.min ?? Infinity) >= (hard.min ?? -Infinity) && (extended.max ?? -Infinity) <= (hard.max ?? Infinity))
    return;
  const spell = ({ min, max }: Bounds<number>): string => `[${min ?? ''}--${max ?? ''}]`;
  throw illegalArgument(
    `Extended bounds have to be inside hard bounds, hard bounds: ${spell(hard)}, extended bounds: ${spell(extended)}`,
  );
}

/** Where a histogram's buckets start. */
export interface Axis {
  readerFor(scope: SegmentScope): Task<ValueReader>;
  binsFor(reader: ValueReader, scope: SegmentScope): Task<Bins>;
  /** Whether a bin is inside the hard bounds. Undefined if there are none. */
  readonly allows: ((bins: Bins, key: number) => boolean) | undefined;
  /** Empty buckets are shown from the one that starts at `min`, and while they start no later than `max`. */
  readonly extent: Bounds<number>;
  next(start: number): number;
  spell(start: number): string;
  /** Set if keys are shown as text too. */
  readonly format: ((start: number) => string) | undefined;
}

const BUCKETS_BETWEEN_BREAKS = 64;
const MOST_KEPT_HEADS = 4096;

export class HistogramAggregator implements Aggregator<BucketsPartial> {
  readonly typeName: string;
  private readonly job: Job;
  private readonly merged: MergedBuckets;
  private readonly order: BucketOrder;
  /** The buckets of the owner that is being rendered, by ascending start, and their places in the response's order. */
  private readonly starts: DoubleList;
  private readonly buckets: IntList;
  private readonly ranking: IntList;
  /** The text of buckets up to their counts, by their starts, if there are several owners to share it. */
  private readonly heads: Map<number, string> | undefined;

  constructor(
    private readonly options: HistogramOptions<unknown>,
    private readonly axis: Axis,
    scope: Scope,
  ) {
    this.typeName = scope.type;
    this.job = scope.job;
    this.heads = scope.ancestors.length > 0 ? new Map() : undefined;
    this.merged = new MergedBuckets(scope, options.minDocCount <= 1, axis.allows !== undefined);
    this.order = bindOrder(options.order, this.merged);
    this.starts = new DoubleList(scope.job);
    this.buckets = new IntList(scope.job);
    this.ranking = new IntList(scope.job);
  }

  *collector(scope: SegmentScope, ownerLimit: number): Task<Collector<BucketsPartial>> {
    const { allows } = this.axis;
    const reader = yield* this.axis.readerFor(scope);
    const bins = yield* this.axis.binsFor(reader, scope);
    function* resolve(partial: BucketsPartial): Task<BucketsPartial> {
      const { size, keys, counts } = partial;
      yield* inBlocks(scope.job, size, (from, to) => {
        for (let bucket = from; bucket < to; bucket++)
          if (counts[bucket] > 0) keys[bucket] = bins.startOf(keys[bucket]);
      });
      return partial;
    }
    const accepts = allows && ((key: number) => allows(bins, key));
    return yield* this.merged.collector({ reader, bins, accepts, resolve }, scope, ownerLimit);
  }

  absorb(partial: BucketsPartial, owners: Int32Array): Task<void> {
    return this.merged.absorb(partial, owners);
  }

  export(): BucketsPartial {
    return this.merged.export();
  }

  *render(owner: number, out: Output): Task<void> {
    const { merged, starts, buckets, ranking } = this;
    const { keyed } = this.options;
    yield* this.listBuckets(owner, out);
    yield* this.rankBuckets();
    out.write(keyed ? '"buckets":{' : '"buckets":[');
    for (let i = 0; i < ranking.length; i++) {
      const bucket = buckets.values[ranking.values[i]];
      const opening = this.openingOf(starts.values[ranking.values[i]], merged.countOf(bucket));
      yield* merged.render(bucket, i > 0 ? `,${opening}` : opening, out);
    }
    out.write(keyed ? '}' : ']');
  }

  bucketAfter(key: number): string {
    const bucket = `${this.openingOf(this.axis.next(key), 0)}}`;
    return this.options.keyed ? `{${bucket}}` : `[${bucket}]`;
  }

  private openingOf(start: number, count: number): string {
    const { heads } = this;
    let head = heads?.get(start);
    if (head === undefined) {
      const key = this.axis.spell(start);
      const label = this.axis.format && quote(this.axis.format(start));
      const name = this.options.keyed ? `${label ?? quote(key)}:` : '';
      const members = [
        name,
        label ? `{"key_as_string":${label},` : '{',
        '"key":',
        Number.isFinite(start) ? key : quote(key),
        ',"doc_count":',
      ];
      head = members.join('');
      if (heads && heads.size < MOST_KEPT_HEADS) heads.set(start, head);
    }
    return head + count;
  }

  private *listBuckets(owner: number, out: Output): Task<void> {
    const { axis, starts, buckets, ranking, job } = this;
    const { keys } = this.merged.table;
    const fillsGaps = this.options.minDocCount === 0;
    const { values: found, length: count } = yield* this.merged.list(owner, this.options.minDocCount);
    out.countBuckets(count);
    // The list runs from the last bucket that was made to the first, and they are often made in order.
    const listed = found.subarray(0, count).reverse();
    if (!listed.every((bucket, i) => i === 0 || keys[listed[i - 1]] < keys[bucket]))
      yield* selectFirst(found, count, count, (a, b) => keys[a] - keys[b], job);

    starts.length = buckets.length = ranking.length = 0;
    const lastStart = axis.extent.max ?? -Infinity;
    let gap = (fillsGaps ? axis.extent.min : undefined) ?? NaN;
    for (let at = 0; at < count || gap <= lastStart;) {
      const isGap = at === count || gap < keys[found[at]];
      if (isGap) out.countBuckets(1);
      const start = isGap ? gap : keys[found[at]];
      ranking.push(starts.length);
      starts.push(start);
      buckets.push(isGap ? NO_BUCKET : found[at++]);
      if (fillsGaps) gap = axis.next(start);
      if (starts.length % BUCKETS_BETWEEN_BREAKS === 0 && job.sliceIsOver()) yield;
    }
  }

  private *rankBuckets(): Task<void> {
    const { compareValues, keySign } = this.order;
    const { values: places, length: count } = this.ranking;
    const buckets = this.buckets.values;
    if (compareValues)
      yield* selectFirst(
        places,
        count,
        count,
        (a, b) => compareValues(buckets[a], buckets[b]) || keySign * (a - b),
        this.job,
      );
    else if (keySign < 0) places.subarray(0, count).reverse();
  }
}
