import type { AggregationType } from '../aggregator.ts';
import { finishWithSource, type SourceOptions } from '../values/value-source.ts';
import { countedSource } from './counted-source.ts';
import { MetricAggregator, type Metric } from './metric-aggregator.ts';
import { MetricCollector } from './metric-collector.ts';
import { COUNT } from './statistics.ts';

const VALUE_COUNT: Metric = {
  statistics: [COUNT],
  values: { value: (figures) => figures(COUNT) },
  render: (figures) => `"value":${figures(COUNT)}`,
};

export const valueCount: AggregationType<SourceOptions> = {
  takesChildren: false,
  parse: (members) => finishWithSource(members),
  create(options, scope) {
    const source = countedSource(options, scope);
    return new MetricAggregator(VALUE_COUNT, scope, function* (segment) {
      return new MetricCollector([COUNT], (yield* source(segment)).reader, segment, scope.paths);
    });
  },
};
