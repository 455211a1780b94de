import { jsonDouble } from '../../../json/java-number.ts';
import { quote } from '../../../json/stringify.ts';
import type { AggregationType } from '../aggregator.ts';
import { finishWithSource, NumberSource, type SourceOptions } from '../values/value-source.ts';
import { MetricAggregator, type Figures, type Metric } from './metric-aggregator.ts';
import { COUNT, MAX, MIN, SUM } from './statistics.ts';

export const STATS_VALUES: Metric['values'] = {
  count: (figures) => figures(COUNT),
  min: (figures) => figures(MIN),
  max: (figures) => figures(MAX),
  avg: (figures) => figures(SUM) / figures(COUNT),
  sum: (figures) => figures(SUM),
};

const DOUBLES = ['min', 'max', 'avg', 'sum'];

export const stats: AggregationType<SourceOptions> = {
  takesChildren: false,
  parse: (members) => finishWithSource(members),
  create(options, scope) {
    const source = new NumberSource(options, scope);
    const render = (figures: Figures): string => renderStats(figures, source);
    return new MetricAggregator({ statistics: [COUNT, MIN, MAX, SUM], values: STATS_VALUES, render }, source, scope);
  },
};

export function renderStats(figures: Figures, source: NumberSource): string {
  if (figures(COUNT) === 0) return '"count":0,"min":null,"max":null,"avg":null,"sum":0.0';
  let text = `"count":${figures(COUNT)}`;
  for (const name of DOUBLES) text += `,"${name}":${jsonDouble(STATS_VALUES[name](figures)).text}`;
  if (source.format)
    for (const name of DOUBLES) text += `,"${name}_as_string":${formatted(STATS_VALUES[name](figures), source)}`;
  return text;
}

/** OpenSearch writes the "strings" of these aggregations as JSON booleans where the field is one. */
export function formatted(value: number, { format = String, isBoolean }: NumberSource): string {
  return isBoolean ? format(value) : quote(format(value));
}
