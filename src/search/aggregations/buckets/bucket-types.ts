import type { AggregationTypes } from '../aggregator.ts';
import { dateHistogram } from '../histograms/date-histogram.ts';
import { histogram } from '../histograms/histogram.ts';

export const BUCKET_TYPES: AggregationTypes = {
  date_histogram: dateHistogram,
  histogram,
};
