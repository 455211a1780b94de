import { illegalArgument } from '../../../common/errors.ts';
import { quote } from '../../../json/stringify.ts';
import type { Task } from '../../../runtime/job.ts';
import { allocate } from '../../../runtime/memory.ts';
import { parseTimeZone } from '../../../time/time-zone.ts';
import { NO_BUCKET, type AggregationType, type Aggregator, type Collector, type Scope } from '../aggregator.ts';
import type { BucketsPartial } from '../buckets/bucket-collector.ts';
import { MergedBuckets } from '../buckets/merged-buckets.ts';
import { PostponedRows } from '../buckets/postponed-rows.ts';
import { selectFirst } from '../buckets/select-first.ts';
import type { Output } from '../output.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { NO_DOUBLES, NO_INTS } from '../values/no-values.ts';
import { finishWithSource, NumberSource, type SourceOptions } from '../values/value-source.ts';
import { readZoneId } from './date-histogram.ts';
import { DATE_UNITS, DateScales } from './date-scales.ts';
import { collectWidening } from './widening-collector.ts';

interface Options extends SourceOptions {
  readonly mostBuckets: number;
  readonly finestUnit: number;
  readonly zoneId: string;
}

const UNIT_NAMES = DATE_UNITS.map(({ name }) => name);
const UNITS_BETWEEN_BREAKS = 256;

export const autoDateHistogram: AggregationType<Options> = {
  takesChildren: true,

  parse(members) {
    const mostBuckets = members.integer('buckets') ?? 10;
    members.within('buckets', () => {
      if (mostBuckets <= 0) throw illegalArgument('buckets must be greater than 0');
    });
    const finest =
      members.any('minimum_interval') === null ? undefined : members.choice('minimum_interval', UNIT_NAMES);
    return {
      mostBuckets,
      finestUnit: UNIT_NAMES.indexOf(finest ?? 'second'),
      zoneId: readZoneId(members),
      ...finishWithSource(members),
    };
  },

  create(options, scope) {
    const zone = parseTimeZone(options.zoneId);
    const source = new NumberSource(options, scope, 'date', zone);
    const units = DATE_UNITS.slice(options.finestUnit);
    const limit = Math.floor(
      scope.maxBuckets / Math.max(1, ...units.slice(0, -1).flatMap(({ multiples }) => multiples)),
    );
    if (options.mostBuckets > limit) throw illegalArgument(`buckets must be less than ${limit}`);
    const scales = new DateScales(units, zone, options.mostBuckets);
    const first = new AutoAggregator(scales, source, scope);
    if (scope.nestedPath === undefined || !first.hasChildren) return first;
    return new TwoPassAggregator(first, (levels) => new AutoAggregator(scales, source, scope, levels), scope);
  },
};

/** Merges buckets of whatever units the segments have used. Once all are in, it joins them into those that are shown. */
class AutoAggregator implements Aggregator<BucketsPartial> {
  readonly typeName: string;
  private readonly fine: MergedBuckets;
  /** Their keys count from 0 in each owner. */
  private shown: MergedBuckets;
  private ownerCount = 0;
  /** By owner: its level, the start of its first unit, and how many units there are up to its last. */
  levels = NO_INTS;
  private firstStarts = NO_DOUBLES;
  private unitCounts = NO_INTS;

  constructor(
    private readonly scales: DateScales,
    private readonly source: NumberSource,
    private readonly scope: Scope,
    private readonly knownLevels?: Int32Array,
  ) {
    this.typeName = scope.type;
    this.shown = this.fine = new MergedBuckets(scope, false, false);
  }

  get hasChildren(): boolean {
    return !this.fine.children.isEmpty;
  }

  *collector(scope: SegmentScope, ownerLimit: number): Task<Collector<BucketsPartial>> {
    return yield* collectWidening(
      yield* this.source.reader(scope, true),
      this.scales,
      this.fine,
      scope,
      ownerLimit,
      this.knownLevels,
    );
  }

  absorb(partial: BucketsPartial, owners: Int32Array, ownerCount: number): Task<void> {
    this.ownerCount = Math.max(this.ownerCount, ownerCount);
    return this.fine.absorb(partial, owners);
  }

  export(): BucketsPartial {
    return this.fine.export();
  }

  *settle(): Task<void> {
    const { ownerCount } = this;
    const { job } = this.scope;
    const fine = this.fine.export();
    const { size, owners, keys: starts } = fine;
    this.levels = allocate(job, Int32Array, ownerCount);
    this.firstStarts = allocate(job, Float64Array, ownerCount);
    this.unitCounts = allocate(job, Int32Array, ownerCount);
    const keys = allocate(job, Float64Array, size);
    const order = allocate(job, Int32Array, size).map((_, bucket) => bucket);
    yield* selectFirst(order, size, size, (a, b) => owners[a] - owners[b] || starts[a] - starts[b], job);
    for (let from = 0, to = 0; from < size; from = to) {
      while (to < size && owners[order[to]] === owners[order[from]]) to++;
      yield* this.join(owners[order[from]], order.subarray(from, to), keys);
      if (job.sliceIsOver()) yield;
    }
    this.shown = new MergedBuckets(this.scope, true, false);
    const sameOwners = allocate(job, Int32Array, ownerCount).map((_, owner) => owner);
    yield* this.shown.absorb({ ...fine, keys, residuals: NO_DOUBLES }, sameOwners);
  }

  *render(owner: number, out: Output): Task<void> {
    const { shown, scales } = this;
    const { format } = this.source;
    const isKnown = owner !== NO_BUCKET && owner < this.ownerCount;
    const [level, unitCount] = isKnown ? [this.levels[owner], this.unitCounts[owner]] : [0, 0];
    const multiple = scales.multipleFor(level, unitCount);
    const count = Math.ceil(unitCount / multiple);
    out.countBuckets(count);
    out.write('"buckets":[');
    for (let key = 0, start = this.firstStarts[owner]; key < count; key++) {
      for (let i = 0; i < multiple && key > 0; i++) start = scales.roundings[level].next(start);
      const bucket = shown.table.has(owner, key, 0) ? shown.bucketOf(owner, key) : NO_BUCKET;
      const label = format ? `"key_as_string":${quote(format(start))},` : '';
      yield* shown.render(
        bucket,
        `${key > 0 ? ',' : ''}{${label}"key":${start},"doc_count":${shown.countOf(bucket)}`,
        out,
      );
    }
    out.write(`],"interval":"${multiple}${scales.units[level].letter}"`);
  }

  /** Chooses an owner's interval, and sets the key that each of its fine buckets, which ascend, is shown under. */
  private *join(owner: number, buckets: Int32Array, keys: Float64Array): Task<void> {
    const { scales } = this;
    const { table } = this.fine;
    const [min, max] = [table.keys[buckets[0]], table.keys[buckets[buckets.length - 1]]];
    const coarsest = buckets.reduce((level, bucket) => Math.max(level, table.residualOf(bucket)), 0);
    const level = (this.levels[owner] = scales.levelFor(min, max, coarsest));
    const rounding = scales.roundings[level];
    let next = rounding.next((this.firstStarts[owner] = rounding.round(min)));
    let unit = 0;
    for (const bucket of buckets) {
      for (; next <= table.keys[bucket]; next = rounding.next(next))
        if (++unit % UNITS_BETWEEN_BREAKS === 0 && this.scope.job.sliceIsOver()) yield;
      keys[bucket] = unit;
    }
    const multiple = scales.multipleFor(level, (this.unitCounts[owner] = unit + 1));
    for (const bucket of buckets) keys[bucket] = Math.floor(keys[bucket] / multiple);
  }
}

/**
 * For nested objects. A `reverse_nested` inside counts a document once in each bucket, so buckets of finer units cannot
 * be joined afterwards. The first pass finds the units, and the second collects in them.
 */
class TwoPassAggregator extends PostponedRows implements Aggregator {
  readonly typeName = 'auto_date_histogram';

  constructor(
    private pass: AutoAggregator,
    private readonly secondPass: (levels: Int32Array) => AutoAggregator,
    scope: Scope,
  ) {
    super(scope);
  }

  *settle(): Task<void> {
    yield* this.run();
    this.pass = this.secondPass(this.pass.levels);
    yield* this.run();
  }

  render(owner: number, out: Output): Task<void> {
    return this.pass.render(owner, out);
  }

  private *run(): Task<void> {
    yield* this.feed(this.pass);
    yield* this.pass.settle();
  }
}
