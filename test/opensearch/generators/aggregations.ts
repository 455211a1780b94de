import type { JsonOutputObject } from '../../../src/json/value.ts';
import type { Random } from '../../support/random.ts';
import { ALL_BUCKETS, type BucketKind } from './aggregation-kind.ts';
import type { Corpus } from './corpus.ts';
import { dateHistogram, histogram } from './histogram-aggregations.ts';
import { METRICS } from './metric-aggregations.ts';
import { terms } from './terms-aggregation.ts';

const BUCKETS: Record<string, BucketKind> = { terms, histogram, date_histogram: dateHistogram };

/** Aggregations with buckets at most `depth` deep. Each is named for its type, which the tolerances rely on. */
export function randomAggregations(
  random: Random,
  corpus: Corpus,
  depth: number,
  maxBuckets = ALL_BUCKETS,
): JsonOutputObject {
  return Object.fromEntries(
    random.list(1, 2, (i) => {
      const [type, kind] = random.pick(Object.entries(BUCKETS));
      const parent = depth > 0 && random.chance(0.85) ? kind(random, corpus, maxBuckets) : undefined;
      if (!parent) {
        const [metric, metricKind] = random.pick(Object.entries(METRICS));
        return [`${metric}_${i}`, { [metric]: metricKind(random, corpus) }];
      }
      const children = random.maybe(0.6, () =>
        randomAggregations(random, corpus, depth - 1, maxBuckets / parent.buckets),
      );
      const aggs = (children ?? parent.aggs) && { ...children, ...parent.aggs };
      return [`${type}_${i}`, { [type]: parent.options, aggs }];
    }),
  );
}
