import type { IntList } from '../../../codec/lists.ts';
import type { Job, Task } from '../../../runtime/job.ts';
import { allocate } from '../../../runtime/memory.ts';
import type { Batch } from '../../match/batch.ts';
import type { PlanContext } from '../../plan/plan.ts';
import { Spans } from '../../spans/spans.ts';
import { NO_BUCKET, type Children } from '../aggregator.ts';
import { collectSpans } from '../collect-spans.ts';
import { inBlocks } from '../in-blocks.ts';
import { SegmentScope } from '../segment-scope.ts';
import type { Rows } from '../values/rows.ts';

// A bucket that remembers its documents need run its sub-aggregations only if it is shown. Spans are so few that this
// always pays. For the rows of batches it pays if the sub-aggregations would have very many buckets.

/** Documents of one segment with their buckets, as plain data. */
export interface Deferred {
  readonly index: number;
  readonly segment: number;
  readonly chunks: readonly Chunk[];
  /** What each bucket that the chunks name has become by being merged. Undefined until it has been. */
  readonly merged?: Int32Array;
}

/** Ascending spans. Without `ends`, each is one document. */
export interface Chunk {
  readonly starts: Int32Array;
  readonly ends: Int32Array | undefined;
  readonly buckets: Int32Array;
}

/** What is left of the memory that one aggregation may spend on remembering rows. */
export interface Allowance {
  bytes: number;
}

const ROWS_PER_CHUNK = 1 << 16;

export function chunkOf({ starts, ends, owners, count }: Spans): Chunk {
  return {
    starts: starts.values.subarray(0, count),
    ends: ends.values.subarray(0, count),
    buckets: owners.values.subarray(0, count),
  };
}

/** Remembers batches' rows. */
export class DeferredRows {
  private readonly filled: Chunk[] = [];
  private docs: Int32Array = new Int32Array(0);
  private buckets: Int32Array = new Int32Array(0);
  private count = 0;

  constructor(
    private readonly allowance: Allowance,
    private readonly docCount: number,
    private readonly job: Job,
  ) {}

  /** Returns false, and takes none, if there is no room or some document is in several buckets. */
  take({ count, positions, owners, owner }: Rows, { docs }: Batch): boolean {
    if (positions) for (let row = 1; row < count; row++) if (positions[row] <= positions[row - 1]) return false;
    // A search need not visit windows in ascending order.
    const fits = this.count + count <= this.docs.length && (this.count === 0 || this.docs[this.count - 1] < docs[0]);
    if (!fits && !this.startChunk()) return false;
    const { docs: kept, count: first } = this;
    if (positions) for (let row = 0; row < count; row++) kept[first + row] = docs[positions[row]];
    else kept.set(docs.subarray(0, count), first);
    if (owners) this.buckets.set(owners.subarray(0, count), first);
    else this.buckets.fill(owner, first, first + count);
    this.count += count;
    return true;
  }

  finish(): readonly Chunk[] {
    const { docs, buckets, count } = this;
    if (count > 0)
      this.filled.push({ starts: docs.subarray(0, count), ends: undefined, buckets: buckets.subarray(0, count) });
    this.count = 0;
    return this.filled;
  }

  private startChunk(): boolean {
    const rows = Math.min(ROWS_PER_CHUNK, this.docCount);
    if (this.allowance.bytes < 8 * rows) return false;
    this.allowance.bytes -= 8 * rows;
    this.finish();
    this.docs = allocate(this.job, Int32Array, rows);
    this.buckets = allocate(this.job, Int32Array, rows);
    return true;
  }
}

export function defer(
  chunks: readonly Chunk[],
  { context, segment }: SegmentScope,
  contexts: readonly PlanContext[],
): Deferred {
  return { index: contexts.indexOf(context), segment: context.index.segments.indexOf(segment), chunks };
}

/** `numbers` gives each bucket's new number. */
export function renumber(deferred: Deferred, numbers: Int32Array, job: Job): Deferred {
  job.charge((deferred.merged ?? numbers).byteLength);
  return { ...deferred, merged: deferred.merged?.map((bucket) => numbers[bucket] ?? NO_BUCKET) ?? numbers };
}

/** Runs the sub-aggregations of the `shown` buckets, of which there are `bucketCount` in all. */
export function* collectDeferred(
  deferred: readonly Deferred[],
  shown: IntList,
  bucketCount: number,
  children: Children,
  contexts: readonly PlanContext[],
  job: Job,
): Task<void> {
  const buckets = shown.values.subarray(0, shown.length);
  const places = allocate(job, Int32Array, bucketCount).fill(NO_BUCKET);
  for (let place = 0; place < buckets.length; place++) places[buckets[place]] = place;
  for (const each of deferred) {
    const context = contexts[each.index];
    const scope = new SegmentScope(context, context.index.segments[each.segment], job);
    const owners = renumber(each, places, job).merged as Int32Array;
    const collector = yield* children.collector(scope, buckets.length);
    const spans = new Spans(scope);
    for (const chunk of each.chunks) {
      spans.clear(buckets.length);
      yield* inBlocks(job, chunk.starts.length, (from, to) => addOwned(chunk, from, to, owners, spans));
      if (spans.count > 0) yield* collectSpans(collector, spans, scope);
    }
    yield* children.absorb(yield* collector.finish(), buckets, bucketCount);
    scope.close();
  }
}

function addOwned({ starts, ends, buckets }: Chunk, from: number, to: number, owners: Int32Array, spans: Spans): void {
  for (let i = from; i < to; i++) {
    const owner = owners[buckets[i]];
    if (owner !== NO_BUCKET) spans.add(starts[i], ends ? ends[i] : starts[i] + 1, owner);
  }
}
