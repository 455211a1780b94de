import { jsonDouble } from '../../../json/java-number.ts';
import { quote } from '../../../json/stringify.ts';
import type { AggregationType } from '../aggregator.ts';
import { finishWithSource, NumberSource, type SourceOptions } from '../values/value-source.ts';
import { MetricAggregator, type Figures } from './metric-aggregator.ts';
import type { Statistic } from './statistics.ts';

/** A metric of numbers whose result is one `value`, which is null if `isDefined` says so. */
export function singleValueMetric(
  statistics: readonly Statistic[],
  value: (figures: Figures) => number,
  isDefined: (figures: Figures) => boolean,
): AggregationType<SourceOptions> {
  return {
    takesChildren: false,
    parse: (members) => finishWithSource(members),
    create(options, scope) {
      const source = new NumberSource(options, scope);
      const render = (figures: Figures): string => {
        if (!isDefined(figures)) return '"value":null';
        const asString = source.format ? `,"value_as_string":${quote(source.format(value(figures)))}` : '';
        return `"value":${jsonDouble(value(figures)).text}${asString}`;
      };
      return new MetricAggregator({ statistics, values: { value }, render }, source, scope);
    },
  };
}
