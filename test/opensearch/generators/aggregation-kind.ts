import type { JsonOutputObject } from '../../../src/json/value.ts';
import type { Random } from '../../support/random.ts';
import type { Corpus } from './corpus.ts';

/** What a top-level aggregation may use. Nested ones get less. */
export const ALL_BUCKETS = 1500;

export type MetricKind = (random: Random, corpus: Corpus) => JsonOutputObject;

export interface BucketAggregation {
  readonly options: JsonOutputObject;
  /** About how many buckets it makes, at most. */
  readonly buckets: number;
  /** Sub-aggregations that the options refer to. */
  readonly aggs?: JsonOutputObject;
}

/** Returns undefined if it cannot stay within `maxBuckets`. */
export type BucketKind = (random: Random, corpus: Corpus, maxBuckets: number) => BucketAggregation | undefined;
