import { illegalArgument } from '../../../common/errors.ts';
import { extendedStatsMetric } from '../metrics/extended-stats.ts';
import type { Figures, Metric } from '../metrics/metric-aggregator.ts';
import { COUNT, MAX, MIN, SUM, SUM_OF_SQUARES } from '../metrics/statistics.ts';
import { statsMetric } from '../metrics/stats.ts';
import { siblingPipeline, sumOf, type Sample } from './sibling.ts';
import type { Outcome } from './stage.ts';

export const statsBucket = siblingPipeline(({ format }) => summarizerOf('stats_bucket', statsMetric({ format })));

export const extendedStatsBucket = siblingPipeline<{ sigma: number }>(
  ({ format }, { sigma }) => summarizerOf('extended_stats_bucket', extendedStatsMetric(sigma, { format })),
  (members) => {
    const sigma = members.double('sigma') ?? 2;
    if (sigma >= 0) return { sigma };
    throw illegalArgument('sigma must be a non-negative double');
  },
);

function summarizerOf(typeName: string, metric: Metric): (sample: Sample) => Outcome {
  return ({ values }) => {
    const known = new Map([
      [COUNT, values.length],
      [MIN, values.reduce((a, b) => Math.min(a, b), Infinity)],
      [MAX, values.reduce((a, b) => Math.max(a, b), -Infinity)],
      [SUM, sumOf(values)],
      [SUM_OF_SQUARES, sumOf(values.map((value) => value * value))],
    ]);
    const figures: Figures = (statistic) => known.get(statistic) ?? NaN;
    return {
      typeName,
      members: metric.render(figures),
      valueAt: (key = '') => (Object.hasOwn(metric.values, key) ? metric.values[key](figures) : undefined),
    };
  };
}
