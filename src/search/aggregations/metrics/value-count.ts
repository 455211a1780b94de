import type { Task } from '../../../runtime/job.ts';
import { fieldIn } from '../../plan/value-plans.ts';
import type { AggregationType } from '../aggregator.ts';
import type { SegmentScope } from '../segment-scope.ts';
import type { ValueReader } from '../values/value-reader.ts';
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
    const isOfPoints = scope.contexts.some(({ index }) => fieldIn(index, options.field)?.family === 'geo');
    const fields = isOfPoints ? [] : mappedFields(options.field, scope);
    if (fields.length > 0 && fields.every(({ family }) => family === 'number'))
      return new MetricAggregator(VALUE_COUNT, new NumberSource(options, scope), scope);
    // Terms are counted as their ordinals, and any number can stand for one that is in no column.
    const reader = (segment: SegmentScope): Task<ValueReader> => {
      const isConstant = 'constant' in (fieldIn(segment.context.index, options.field) ?? {});
      const standIn = options.missing !== undefined || isConstant ? 0 : undefined;
      return scope.job.once(() => segment.reader(options.field, standIn));
    };
    return new MetricAggregator(VALUE_COUNT, { reader }, scope);
  },
};
