import type { IntList } from '../../../codec/lists.ts';
import type { Job, Task } from '../../../runtime/job.ts';
import { allocate } from '../../../runtime/memory.ts';
import type { PlanContext } from '../../plan/plan.ts';
import { Spans } from '../../spans/spans.ts';
import { NO_BUCKET, type Children } from '../aggregator.ts';
import { collectSpans } from '../collect-spans.ts';
import { inBlocks } from '../in-blocks.ts';
import { SegmentScope } from '../segment-scope.ts';

// Spans are so few that a bucket can remember its documents. Its sub-aggregations then run only if it is shown.

/** Spans of one segment with their buckets, as plain data. */
export interface DeferredSpans {
  readonly index: number;
  readonly segment: number;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly buckets: Int32Array;
}

export function defer(
  { starts, ends, owners, count }: Spans,
  { context, segment }: SegmentScope,
  contexts: readonly PlanContext[],
): DeferredSpans {
  return {
    index: contexts.indexOf(context),
    segment: context.index.segments.indexOf(segment),
    starts: starts.values.subarray(0, count),
    ends: ends.values.subarray(0, count),
    buckets: owners.values.subarray(0, count),
  };
}

/** Runs the sub-aggregations of the `shown` buckets, of which there are `bucketCount` in all. */
export function* collectDeferred(
  deferred: readonly DeferredSpans[],
  shown: IntList,
  bucketCount: number,
  children: Children,
  contexts: readonly PlanContext[],
  job: Job,
): Task<void> {
  const buckets = shown.values.subarray(0, shown.length);
  const places = allocate(job, Int32Array, bucketCount).fill(NO_BUCKET);
  for (let place = 0; place < buckets.length; place++) places[buckets[place]] = place;
  for (const { index, segment, starts, ends, buckets: owners } of deferred) {
    const scope = new SegmentScope(contexts[index], contexts[index].index.segments[segment], job);
    const spans = new Spans(scope);
    spans.ownerCount = buckets.length;
    yield* inBlocks(job, starts.length, (from, to) => {
      for (let i = from; i < to; i++)
        if (owners[i] !== NO_BUCKET && places[owners[i]] !== NO_BUCKET)
          spans.add(starts[i], ends[i], places[owners[i]]);
    });
    if (spans.count > 0) {
      const collector = yield* children.collector(scope, buckets.length);
      yield* collectSpans(collector, spans, scope);
      yield* children.absorb(yield* collector.finish(), buckets, bucketCount);
    }
    scope.close();
  }
}
