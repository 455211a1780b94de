import type { AggregationTypes } from '../aggregator.ts';
import { avg } from './avg.ts';
import { cardinality } from './cardinality/cardinality.ts';
import { extendedStats } from './extended-stats.ts';
import { geoBounds } from './geo-bounds.ts';
import { geoCentroid } from './geo-centroid.ts';
import { matrixStats } from './matrix-stats.ts';
import { max } from './max.ts';
import { min } from './min.ts';
import { medianAbsoluteDeviation } from './quantiles/median-absolute-deviation.ts';
import { percentileRanks, percentiles } from './quantiles/percentiles.ts';
import { stats } from './stats.ts';
import { sum } from './sum.ts';
import { topHits } from './top-hits/top-hits.ts';
import { valueCount } from './value-count.ts';
import { weightedAvg } from './weighted-avg.ts';

export const METRIC_TYPES: AggregationTypes = {
  avg,
  cardinality,
  extended_stats: extendedStats,
  geo_bounds: geoBounds,
  geo_centroid: geoCentroid,
  matrix_stats: matrixStats,
  max,
  median_absolute_deviation: medianAbsoluteDeviation,
  min,
  percentile_ranks: percentileRanks,
  percentiles,
  stats,
  sum,
  top_hits: topHits,
  value_count: valueCount,
  weighted_avg: weightedAvg,
};
