import type { AggregationNode } from '../aggregator.ts';
import { avgBucket } from './avg-bucket.ts';
import { bucketScript } from './bucket-script.ts';
import { bucketSelector } from './bucket-selector.ts';
import { bucketSort } from './bucket-sort.ts';
import { cumulativeSum } from './cumulative-sum.ts';
import { derivative } from './derivative.ts';
import { maxBucket, minBucket } from './extreme-bucket.ts';
import { movingAvg } from './moving-avg.ts';
import { movingFn } from './moving-fn.ts';
import { percentilesBucket } from './percentiles-bucket.ts';
import type { PipelineOptions, PipelineType } from './pipeline.ts';
import { serialDiff } from './serial-diff.ts';
import { extendedStatsBucket, statsBucket } from './stats-bucket.ts';
import { sumBucket } from './sum-bucket.ts';

export const PIPELINE_TYPES: Readonly<Record<string, PipelineType<PipelineOptions>>> = {
  avg_bucket: avgBucket,
  bucket_script: bucketScript,
  bucket_selector: bucketSelector,
  bucket_sort: bucketSort,
  cumulative_sum: cumulativeSum,
  derivative,
  extended_stats_bucket: extendedStatsBucket,
  max_bucket: maxBucket,
  min_bucket: minBucket,
  moving_avg: movingAvg,
  moving_fn: movingFn,
  percentiles_bucket: percentilesBucket,
  serial_diff: serialDiff,
  stats_bucket: statsBucket,
  sum_bucket: sumBucket,
};

export function isPipeline({ type }: Pick<AggregationNode, 'type'>): boolean {
  return Object.hasOwn(PIPELINE_TYPES, type);
}

export function hasPipelines(nodes: readonly AggregationNode[]): boolean {
  return nodes.some((node) => isPipeline(node) || hasPipelines(node.children));
}

/** The tree that aggregators are made from. */
export function withoutPipelines(nodes: readonly AggregationNode[]): AggregationNode[] {
  return nodes.flatMap((node) => (isPipeline(node) ? [] : { ...node, children: withoutPipelines(node.children) }));
}

export function pathsOf({ options }: AggregationNode): readonly string[] {
  return (options as PipelineOptions).paths;
}
