import { javaDouble } from '../../../json/java-number.ts';
import type { Aggregator, Scope } from '../aggregator.ts';
import { OwnedValues } from '../values/owned-values.ts';
import { PointSource } from '../values/point-source.ts';
import type { SourceOptions } from '../values/value-source.ts';
import { derivedCollector, type DerivedReader } from './derived.ts';
import { MetricAggregator, type Metric } from './metric-aggregator.ts';

/** For a metric whose statistics take pairs of a latitude and a longitude. */
export function pointAggregator(metric: Metric, options: SourceOptions, scope: Scope): Aggregator {
  const source = new PointSource(options, scope);
  return new MetricAggregator(metric, scope, function* (segment) {
    const points = yield* source.reader(segment);
    const pairs = new OwnedValues(segment, false);
    const reader: DerivedReader = {
      prepare(batch) {
        points.load(batch);
        return points.mostPerDoc;
      },
      join: (rows) => pairs.join(rows, points, points.values, points.residuals),
    };
    return derivedCollector(metric.statistics, reader, segment);
  });
}

export function renderPoint(lat: number, lon: number): string {
  return `{"lat":${javaDouble(lat)},"lon":${javaDouble(lon)}}`;
}
