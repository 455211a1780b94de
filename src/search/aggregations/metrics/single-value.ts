import type { AggregationType } from '../aggregator.ts';
import { finishWithSource, NumberSource, type SourceOptions } from '../values/value-source.ts';
import { numberAggregator, type Figures } from './metric-aggregator.ts';
import { renderFigure, spellingOf } from './spelling.ts';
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
      const spell = spellingOf(source);
      const render = (figures: Figures): string =>
        renderFigure('value', isDefined(figures) ? value(figures) : undefined, spell);
      return numberAggregator({ statistics, values: { value }, render }, source, scope);
    },
  };
}
