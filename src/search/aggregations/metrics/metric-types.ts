import type { AggregationTypes } from '../aggregator.ts';
import { avg } from './avg.ts';
import { extendedStats } from './extended-stats.ts';
import { max } from './max.ts';
import { min } from './min.ts';
import { stats } from './stats.ts';
import { sum } from './sum.ts';
import { valueCount } from './value-count.ts';

export const METRIC_TYPES: AggregationTypes = {
  avg,
  extended_stats: extendedStats,
  max,
  min,
  stats,
  sum,
  value_count: valueCount,
};
