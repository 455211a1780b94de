import type { AggregationTypes } from '../aggregator.ts';
import { autoDateHistogram } from '../histograms/auto-date-histogram.ts';
import { dateHistogram } from '../histograms/date-histogram.ts';
import { histogram } from '../histograms/histogram.ts';
import { adjacencyMatrix } from './filters/adjacency-matrix.ts';
import { filter } from './filters/filter.ts';
import { filters } from './filters/filters.ts';
import { geohashGrid } from './grids/geohash-grid.ts';
import { geotileGrid } from './grids/geotile-grid.ts';
import { geoDistance } from './ranges/geo-distance.ts';
import { ipRange } from './ranges/ip-range.ts';
import { dateRange, range } from './ranges/range.ts';
import { global } from './single/global.ts';
import { missing } from './single/missing.ts';
import { nested, reverseNested } from './single/nested.ts';
import { diversifiedSampler, sampler } from './single/sampler.ts';

export const BUCKET_TYPES: AggregationTypes = {
  adjacency_matrix: adjacencyMatrix,
  auto_date_histogram: autoDateHistogram,
  date_histogram: dateHistogram,
  date_range: dateRange,
  diversified_sampler: diversifiedSampler,
  filter,
  filters,
  geo_distance: geoDistance,
  geohash_grid: geohashGrid,
  geotile_grid: geotileGrid,
  global,
  histogram,
  ip_range: ipRange,
  missing,
  nested,
  range,
  reverse_nested: reverseNested,
  sampler,
};
