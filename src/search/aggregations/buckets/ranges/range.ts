import { javaDouble } from '../../../../json/java-number.ts';
import { quote } from '../../../../json/stringify.ts';
import type { JsonScalar } from '../../../../json/value.ts';
import type { Members } from '../../../../request/members.ts';
import { toDouble } from '../../../../request/scalars.ts';
import type { Task } from '../../../../runtime/job.ts';
import { parseTimeZone } from '../../../../time/time-zone.ts';
import type { AggregationType, Collector, Scope } from '../../aggregator.ts';
import { readZoneId } from '../../histograms/date-histogram.ts';
import { inBlocks } from '../../in-blocks.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { finishWithSource, NumberSource, type SourceOptions } from '../../values/value-source.ts';
import type { BucketsPartial } from '../bucket-collector.ts';
import { compareDoubles } from '../bucket-order.ts';
import { FixedBuckets, type Label } from '../fixed-buckets.ts';
import { asBins, IN_NO_INTERVAL, IntervalSubsets, type Interval } from './intervals.ts';
import { checkRanges, endMember, keyOfEnds, readRanges, type RangeOptions } from './range-options.ts';

interface Options extends SourceOptions, RangeOptions {}

interface Range extends Interval {
  readonly key: string | undefined;
}

export const range: AggregationType<Options> = {
  takesChildren: true,
  parse: readOptions,

  create(options, scope) {
    const source = new NumberSource(options, scope);
    return new RangeAggregator(
      options,
      (end) => (typeof end === 'string' ? parseEnd(end, source) : toDouble(end)),
      source,
      scope,
    );
  },
};

export const dateRange: AggregationType<Options & { readonly zoneId: string }> = {
  takesChildren: true,
  parse: (members) => ({ zoneId: readZoneId(members), ...readOptions(members) }),

  create(options, scope) {
    const source = new NumberSource(options, scope, 'date', parseTimeZone(options.zoneId));
    // Even a number is read in the field's format.
    return new RangeAggregator(
      options,
      (end) => parseEnd(typeof end === 'number' ? Math.trunc(end) : end, source),
      source,
      scope,
    );
  },
};

function readOptions(members: Members): Options {
  return { ...readRanges(members, (given) => given), ...finishWithSource(members) };
}

function parseEnd(end: JsonScalar, source: NumberSource): number {
  return /^-?Infinity$/.test(String(end)) ? Number(end) : source.parse(end);
}

class RangeAggregator extends FixedBuckets {
  private readonly ranges: readonly Range[];
  private readonly binned: ReturnType<typeof asBins>;

  constructor(
    options: Options,
    valueOf: (end: JsonScalar) => number,
    private readonly source: NumberSource,
    scope: Scope,
  ) {
    checkRanges(options, scope);
    const ranges = options.ranges
      .map(({ key, from, to }) => ({
        key,
        from: from === undefined ? -Infinity : valueOf(from),
        to: to === undefined ? Infinity : valueOf(to),
      }))
      .sort((a, b) => compareDoubles(a.from, b.from) || compareDoubles(a.to, b.to));
    super(
      ranges.map((each) => labelOf(each, source)),
      options.keyed,
      scope,
      true,
    );
    this.ranges = ranges;
    this.binned = asBins(ranges);
  }

  /** Ranges that do not overlap are a histogram of uneven bins, and have its fast paths. */
  *collector(scope: SegmentScope, ownerLimit: number): Task<Collector<BucketsPartial>> {
    const { merged, ranges, binned } = this;
    const reader = yield* this.source.reader(scope);
    if (!binned || reader.isComputed)
      return yield* merged.subsetCollector(new IntervalSubsets(ranges, reader, scope), scope, ownerLimit);
    const { bins, intervalOf } = binned;
    function* resolve(partial: BucketsPartial): Task<BucketsPartial> {
      const { size, keys } = partial;
      yield* inBlocks(scope.job, size, (from, to) => {
        for (let bucket = from; bucket < to; bucket++) keys[bucket] = intervalOf[keys[bucket]];
      });
      return partial;
    }
    const accepts = (key: number): boolean => intervalOf[key] !== IN_NO_INTERVAL;
    return yield* merged.collector({ reader, bins, accepts, resolve }, scope, ownerLimit);
  }
}

function labelOf({ key, from, to }: Range, { format, isBoolean, isUnsigned }: NumberSource): Label {
  const spell = (end: number): string | undefined => (Number.isFinite(end) ? (format ?? javaDouble)(end) : undefined);
  const membersOf = (name: 'from' | 'to', end: number): string => {
    const text = format || isUnsigned ? spell(end) : undefined;
    // OpenSearch leaves booleans and unsigned longs unquoted.
    const asString = text === undefined ? '' : `"${name}_as_string":${isBoolean || !format ? text : quote(text)},`;
    return endMember(name, end) + asString;
  };
  return { key: key ?? keyOfEnds(spell(from), spell(to)), members: membersOf('from', from) + membersOf('to', to) };
}
