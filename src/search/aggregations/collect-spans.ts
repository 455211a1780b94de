import type { Task } from '../../runtime/job.ts';
import { allocate } from '../../runtime/memory.ts';
import { WINDOW_SIZE } from '../../segment/format.ts';
import { borrowBatch, startStep, type Batch } from '../match/batch.ts';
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
export function* replaySpans(
  collector: Collector<unknown>,
  spans: Spans,
  scope: SegmentScope,
  scores?: Float64Array,
): Task<void> {
  const owners = allocate(scope, Int32Array, WINDOW_SIZE);
  const rows = new Rows();
  rows.ownerCount = spans.ownerCount;
  let place: Place = { span: 0, doc: 0 };
  let [docsDone, mostDocs] = [0, WINDOW_SIZE];
  yield* scope.job.repeat(() => {
    if (place.span === spans.count) return false;
    startStep(scope.segment.arena);
    const batch = borrowBatch();
    const next = fillBatch(spans, place, mostDocs, batch, owners);
    const isUndivided = areAllEqual(owners, batch.count);
    if (scores) batch.scores.set(scores.subarray(docsDone, docsDone + batch.count));
    scope.startBatch();
    // Nested buckets on fields with many values multiply a batch's work, and `collect` cannot give way.
    mostDocs = Math.max(1, Math.min(WINDOW_SIZE, Math.floor(VALUES_PER_STEP / collector.prepare(batch, isUndivided))));
    if (batch.count > mostDocs) return true;
    rows.count = batch.count;
    rows.owner = owners[0];
    rows.owners = isUndivided ? undefined : owners;
    collector.collect(rows);
    place = next;
    docsDone += batch.count;
    return true;
  });
  scope.charge(-owners.byteLength);
}

interface Place {
  readonly span: number;
  /** The span's documents before this one have been taken. */
  readonly doc: number;
}

/** Takes documents of one window from a place on, and returns the place after them. */
function fillBatch(spans: Spans, { span, doc }: Place, mostDocs: number, batch: Batch, owners: Int32Array): Place {
  const {
    starts: { values: starts },
    ends: { values: ends },
    owners: { values: spanOwners },
    count: spanCount,
  } = spans;
  const docs = batch.clear();
  const windowEnd = (Math.max(doc, starts[span]) | (WINDOW_SIZE - 1)) + 1;
  let count = 0;
  for (; span < spanCount; span++) {
    for (doc = Math.max(doc, starts[span]); doc < ends[span] && doc < windowEnd && count < mostDocs; count++) {
      docs[count] = doc++;
      owners[count] = spanOwners[span];
    }
    if (doc < ends[span]) break;
  }
  batch.count = count;
  return { span, doc };
}

function areAllEqual(values: Int32Array, count: number): boolean {
  for (let i = 1; i < count; i++) if (values[i] !== values[0]) return false;
  return true;
}
