import type { AggregationTypes } from './aggregator.ts';
import { BUCKET_TYPES } from './buckets/bucket-types.ts';
import { METRIC_TYPES } from './metrics/metric-types.ts';
import { TERM_TYPES } from './terms/term-types.ts';

export const AGGREGATION_TYPES: AggregationTypes = { ...BUCKET_TYPES, ...METRIC_TYPES, ...TERM_TYPES };
