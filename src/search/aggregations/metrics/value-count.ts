import { INDEX_FIELD } from '../../../index/mapping/schema.ts';
import type { AggregationType } from '../aggregator.ts';
import { finishWithSource, mappedFields, NumberSource, type SourceOptions } from '../values/value-source.ts';
import { MetricAggregator, type Metric } from './metric-aggregator.ts';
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
    const fields = mappedFields(options.field, scope);
    if (fields.length > 0 && fields.every(({ family }) => family === 'number'))
      return new MetricAggregator(VALUE_COUNT, new NumberSource(options, scope), scope);
    // Terms are counted as their ordinals, and any number can stand for one that is in no column.
    const standIn = options.missing !== undefined || options.field === INDEX_FIELD ? 0 : undefined;
    return new MetricAggregator(
      VALUE_COUNT,
      { reader: (segment) => scope.job.once(() => segment.reader(options.field, standIn)) },
      scope,
    );
  },
};
