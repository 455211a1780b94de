import { illegalArgument } from '../../../../common/errors.ts';
import type { GeoPoint } from '../../../../index/mapping/fields/geo/coordinates.ts';
import { arcDistance, metresIn, planeDistance } from '../../../../index/mapping/fields/geo/distance.ts';
import { parsePoint } from '../../../../index/mapping/fields/geo/parse-point.ts';
import { javaDouble } from '../../../../json/java-number.ts';
import { toDouble } from '../../../../request/scalars.ts';
import type { Task } from '../../../../runtime/job.ts';
import type { AggregationType, Collector, Scope } from '../../aggregator.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { PointSource } from '../../values/point-source.ts';
import { finishWithSource, type SourceOptions } from '../../values/value-source.ts';
import type { BucketsPartial } from '../bucket-collector.ts';
import { FixedBuckets, type Label } from '../fixed-buckets.ts';
import { IntervalSubsets } from './intervals.ts';
import { checkRanges, endMember, keyOfEnds, readRanges, type GivenRange, type RangeOptions } from './range-options.ts';

interface Options extends SourceOptions, RangeOptions<number> {
  readonly origin: GeoPoint;
  readonly unitMetres: number;
  readonly isPlane: boolean;
}

export const geoDistance: AggregationType<Options> = {
  takesChildren: true,

  parse(members) {
    const json = members.any('origin') ?? members.any('center');
    const unit = members.string('unit') ?? 'm';
    const options = {
      ...readRanges(members, readDistances),
      unitMetres: members.within('unit', () => metresIn(unit)),
      isPlane: members.choice('distance_type', ['arc', 'plane']) === 'plane',
      ...finishWithSource(members, ['script', 'value_type']),
    };
    if (json === undefined) throw illegalArgument('A [geo_distance] aggregation must define an [origin].');
    return { ...options, origin: members.within('origin', () => parsePoint(json)) };
  },

  create(options, scope) {
    checkRanges(options, scope);
    return new DistanceAggregator(options, scope);
  },
};

function readDistances({ key, from = 0, to = Infinity }: GivenRange): GivenRange<number> {
  const [near, far] = [toDouble(from), toDouble(to)];
  if (near >= 0 && far >= 0) return { key, from: near, to: far };
  throw illegalArgument(`A distance cannot be negative, but the range is from [${near}] to [${far}]`);
}

function labelOf({ key, from = 0, to = Infinity }: GivenRange<number>): Label {
  return {
    key: key ?? keyOfEnds(from === 0 ? undefined : javaDouble(from), to === Infinity ? undefined : javaDouble(to)),
    members: endMember('from', from) + endMember('to', to),
  };
}

/** Unlike other ranges, these are shown in the request's order. */
class DistanceAggregator extends FixedBuckets {
  private readonly source: PointSource;

  constructor(
    private readonly options: Options,
    scope: Scope,
  ) {
    super(options.ranges.map(labelOf), options.keyed, scope);
    this.source = new PointSource(options, scope);
  }

  *collector(scope: SegmentScope, ownerLimit: number): Task<Collector<BucketsPartial>> {
    const { ranges, origin, unitMetres, isPlane } = this.options;
    const distance = isPlane ? planeDistance : arcDistance;
    const reader = yield* this.source.reader(scope);
    const measure = (at: number): number =>
      distance(origin.lat, origin.lon, reader.values[at], reader.residuals?.[at] ?? 0) / unitMetres;
    const intervals = ranges.map(({ from = 0, to = Infinity }) => ({ from, to }));
    return yield* this.merged.subsetCollector(
      new IntervalSubsets(intervals, reader, scope, measure),
      scope,
      ownerLimit,
    );
  }
}
