import { illegalArgument } from '../../../common/errors.ts';
import { javaDouble } from '../../../json/java-number.ts';
import type { JsonScalar } from '../../../json/value.ts';
import { toDouble } from '../../../request/scalars.ts';
import type { AggregationType } from '../aggregator.ts';
import { EvenBins } from '../buckets/bins.ts';
import { finishWithSource, NO_FIELD, NumberSource, type SourceOptions } from '../values/value-source.ts';
import {
  checkBoundsNest,
  checkBoundsOrder,
  HistogramAggregator,
  readHistogramOptions,
  type Axis,
  type HistogramOptions,
} from './histogram-aggregator.ts';
import { rangeFieldOf, rangeReader } from './range-source.ts';

interface Options extends SourceOptions, HistogramOptions<number> {
  readonly interval: number | undefined;
  readonly offset: number;
}

export const histogram: AggregationType<Options> = {
  takesChildren: true,

  parse(members) {
    const shared = readHistogramOptions(members, finite);
    members.within('extended_bounds', () => checkBoundsOrder('extended_bounds', shared.extendedBounds));
    members.within('hard_bounds', () => checkBoundsOrder('hard_bounds', shared.hardBounds));
    const interval = members.double('interval');
    members.within('interval', () => {
      if (interval !== undefined && finite(interval) <= 0)
        throw illegalArgument('[interval] must be >0 for histogram aggregation');
    });
    const offset = members.double('offset') ?? 0;
    members.within('offset', () => finite(offset));
    return { ...shared, interval, offset, ...finishWithSource(members) };
  },

  create(options, scope) {
    const { interval, offset, extendedBounds, hardBounds } = options;
    const isOfRanges = rangeFieldOf(options, scope) !== undefined;
    const source = new NumberSource(isOfRanges ? { ...options, field: NO_FIELD } : options, scope);
    if (interval === undefined)
      throw illegalArgument(`[interval] is required for histogram aggregation [${scope.name}]`);
    checkBoundsNest(extendedBounds, hardBounds);
    const bins = new EvenBins(interval, offset, false);
    const round = (value: number): number => bins.startOf(bins.keyOf(value));
    const { min = -Infinity, max = Infinity } = hardBounds;
    const middleOf = (value: number): number => round(value) + interval / 2;
    const walk = { min, max, valueOf: middleOf, next: (middle: number) => middleOf(middle + interval) };
    const axis: Axis = {
      readerFor: (segment) =>
        isOfRanges ? rangeReader(options.field, walk, scope.maxBuckets, segment) : source.reader(segment),
      binsFor: () => scope.job.once(() => bins),
      // OpenSearch compares a bucket's start with the bounds before it adds the offset.
      allows:
        !isOfRanges && (min > -Infinity || max < Infinity)
          ? (_, key) => key * interval >= min && key * interval <= max
          : undefined,
      extent: {
        min: extendedBounds.min === undefined ? undefined : round(extendedBounds.min),
        max: extendedBounds.max,
      },
      // Aiming at the middle of the next bucket keeps rounding errors from adding up.
      next: (start) => round(start + interval + interval / 2),
      spell: javaDouble,
      format: source.format ?? (source.isUnsigned ? javaDouble : undefined),
    };
    return new HistogramAggregator(options, axis, scope);
  },
};

function finite(value: JsonScalar): number {
  const number = toDouble(value);
  if (Number.isFinite(number)) return number;
  throw illegalArgument(`expected a finite number but found [${value}]`);
}
