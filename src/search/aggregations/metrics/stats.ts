import { jsonDouble } from '../../../json/java-number.ts';
import type { AggregationType } from '../aggregator.ts';
import { finishWithSource, NumberSource, type SourceOptions } from '../values/value-source.ts';
import { numberAggregator, type Figures, type Metric } from './metric-aggregator.ts';
import { looseSpellingOf, type Spelt } from './spelling.ts';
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
    return numberAggregator(statsMetric(source), source, scope);
  },
};

export function statsMetric(source: Spelt): Metric {
  return {
    statistics: [COUNT, MIN, MAX, SUM],
    values: STATS_VALUES,
    render: (figures) => renderStats(figures, source),
  };
}

export function renderStats(figures: Figures, source: Spelt): string {
  if (figures(COUNT) === 0) return '"count":0,"min":null,"max":null,"avg":null,"sum":0.0';
  let text = `"count":${figures(COUNT)}`;
  for (const name of DOUBLES) text += `,"${name}":${jsonDouble(STATS_VALUES[name](figures)).text}`;
  const spell = looseSpellingOf(source);
  if (spell) for (const name of DOUBLES) text += `,"${name}_as_string":${spell(STATS_VALUES[name](figures))}`;
  return text;
}
