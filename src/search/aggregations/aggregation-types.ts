import type { AggregationType } from './aggregator.ts';
import { dateHistogram } from './buckets/date-histogram.ts';
import { histogram } from './buckets/histogram.ts';
import { terms } from './buckets/terms.ts';
import { avg } from './metrics/avg.ts';
import { extendedStats } from './metrics/extended-stats.ts';
import { max } from './metrics/max.ts';
import { min } from './metrics/min.ts';
import { stats } from './metrics/stats.ts';
import { sum } from './metrics/sum.ts';
import { valueCount } from './metrics/value-count.ts';

export const AGGREGATION_TYPES: Readonly<Record<string, AggregationType<unknown>>> = {
  avg,
  date_histogram: dateHistogram,
  extended_stats: extendedStats,
  histogram,
  max,
  min,
  stats,
  sum,
  terms,
  value_count: valueCount,
};
