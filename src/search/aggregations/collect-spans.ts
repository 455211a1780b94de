import type { Task } from '../../runtime/job.ts';
import { allocate } from '../../runtime/memory.ts';
import { WINDOW_SIZE } from '../../segment/format.ts';
import { borrowBatch, startStep } from '../match/batch.ts';
import type { Spans } from '../spans/spans.ts';
import type { Collector } from './aggregator.ts';
import type { SegmentScope } from './segment-scope.ts';
import { Rows } from './values/rows.ts';

/** A few milliseconds of collecting. */
export const VALUES_PER_STEP = 1 << 19;

/** Has a collector take spans of documents: whole if it can, and otherwise as batches. */
export function collectSpans(collector: Collector<unknown>, spans: Spans, scope: SegmentScope): Task<void> {
  return collector.takeSpans?.(spans) ?? replaySpans(collector, spans, scope);
}

/** The plain twin of every `takeSpans`. `scores` has one for each document, if they matter. */
export function replaySpans(
  collector: Collector<unknown>,
  spans: Spans,
  scope: SegmentScope,
  scores?: Float64Array,
): Task<void> {
  const [starts, ends, spanOwners] = [spans.starts.values, spans.ends.values, spans.owners.values];
  const owners = allocate(scope, Int32Array, WINDOW_SIZE);
  const rows = new Rows();
  rows.ownerCount = spans.ownerCount;
  let [firstSpan, firstDoc, docsDone, mostDocs] = [0, 0, 0, WINDOW_SIZE];
  return scope.job.repeat(() => {
    if (firstSpan === spans.count) return false;
    startStep(scope.segment.arena);
    const batch = borrowBatch();
    const docs = batch.clear();
    let [span, doc] = [firstSpan, Math.max(firstDoc, starts[firstSpan])];
    let isUndivided = true;
    for (const windowEnd = (doc | (WINDOW_SIZE - 1)) + 1; span < spans.count && starts[span] < windowEnd; span++) {
      doc = Math.max(doc, starts[span]);
      const end = Math.min(ends[span], windowEnd, doc + mostDocs - batch.count);
      isUndivided &&= spanOwners[span] === spanOwners[firstSpan];
      owners.fill(spanOwners[span], batch.count, batch.count + end - doc);
      for (let at = batch.count; doc < end; batch.count = at) docs[at++] = doc++;
      if (doc < ends[span]) break;
    }
    if (scores) batch.scores.set(scores.subarray(docsDone, docsDone + batch.count));
    scope.startBatch();
    // Nested buckets on fields with many values multiply a batch's work, and `collect` cannot give way.
    mostDocs = Math.max(1, Math.min(WINDOW_SIZE, Math.floor(VALUES_PER_STEP / collector.prepare(batch, isUndivided))));
    if (batch.count > mostDocs) return true;
    rows.count = batch.count;
    rows.owner = spanOwners[firstSpan];
    rows.owners = isUndivided ? undefined : owners;
    collector.collect(rows);
    [firstSpan, firstDoc] = [span, doc];
    docsDone += batch.count;
    return true;
  });
}
