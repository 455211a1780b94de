import { illegalArgument } from '../../../common/errors.ts';
import { javaDouble } from '../../../json/java-number.ts';
import type { JsonScalar } from '../../../json/value.ts';
import { toDouble } from '../../../request/scalars.ts';
import type { AggregationType } from '../aggregator.ts';
import { EvenBins } from '../buckets/bins.ts';
import { finishWithSource, NumberSource, type SourceOptions } from '../values/value-source.ts';
import {
  checkBoundsNest,
  checkBoundsOrder,
  HistogramAggregator,
  readHistogramOptions,
  type Axis,
  type HistogramOptions,
} from './histogram-aggregator.ts';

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
    const source = new NumberSource(options, scope);
    if (interval === undefined)
      throw illegalArgument(`[interval] is required for histogram aggregation [${scope.name}]`);
    checkBoundsNest(extendedBounds, hardBounds);
    const bins = new EvenBins(interval, offset, false);
    const round = (value: number): number => bins.startOf(bins.keyOf(value));
    const { min = -Infinity, max = Infinity } = hardBounds;
    const axis: Axis = {
      binsFor: () => scope.job.once(() => bins),
      // OpenSearch compares a bucket's start with the bounds before it adds the offset.
      allows:
        min > -Infinity || max < Infinity ? (_, key) => key * interval >= min && key * interval <= max : undefined,
      extent: {
        min: extendedBounds.min === undefined ? undefined : round(extendedBounds.min),
        max: extendedBounds.max,
      },
      // Aiming at the middle of the next bucket keeps rounding errors from adding up.
      next: (start) => round(start + interval + interval / 2),
      spell: javaDouble,
    };
    return new HistogramAggregator(options, source, axis, scope);
  },
};

function finite(value: JsonScalar): number {
  const number = toDouble(value);
  if (Number.isFinite(number)) return number;
  throw illegalArgument(`expected a finite number but found [${value}]`);
}
