import type { Task } from '../../../runtime/job.ts';
import { allocate } from '../../../runtime/memory.ts';
import { NO_BUCKET, type Collector, type Mergeable, type Scope } from '../aggregator.ts';
import { inBlocks } from '../in-blocks.ts';
import { SegmentScope } from '../segment-scope.ts';
import { RowLog } from './row-log.ts';

/** A log of one segment, as plain data. */
interface SegmentRows {
  readonly index: number;
  readonly segment: number;
  readonly docs: Int32Array;
  readonly owners: Int32Array;
  readonly scores: Float64Array | undefined;
}

/** Keeps all the rows that it is given, for an aggregation that must go through them more than once. */
export class PostponedRows implements Mergeable<readonly SegmentRows[]> {
  private readonly segments: SegmentRows[] = [];
  private ownerCount = 0;

  constructor(protected readonly scope: Scope) {}

  collector({ context, segment, job }: SegmentScope): Task<Collector<readonly SegmentRows[]>> {
    // The log outlives the segment's scope.
    const log = new RowLog(new SegmentScope(context, segment, job), true);
    const place = { index: this.scope.contexts.indexOf(context), segment: context.index.segments.indexOf(segment) };
    return job.once(() => log.collector(() => job.once(() => [{ ...place, ...log.columns() }])));
  }

  *absorb(segments: readonly SegmentRows[], owners: Int32Array, ownerCount: number): Task<void> {
    this.ownerCount = Math.max(this.ownerCount, ownerCount);
    for (const rows of segments) {
      const own = allocate(this.scope.job, Int32Array, rows.owners.length);
      yield* inBlocks(this.scope.job, own.length, (from, to) => {
        for (let row = from; row < to; row++)
          own[row] = rows.owners[row] === NO_BUCKET ? NO_BUCKET : owners[rows.owners[row]];
      });
      this.segments.push({ ...rows, owners: own });
    }
  }

  export(): readonly SegmentRows[] {
    return this.segments;
  }

  protected *feed<Partial>(target: Mergeable<Partial>): Task<void> {
    const { ownerCount } = this;
    const { contexts, job } = this.scope;
    const sameOwners = allocate(job, Int32Array, ownerCount).map((_, owner) => owner);
    for (const { index, segment, docs, owners, scores } of this.segments) {
      const scope = new SegmentScope(contexts[index], contexts[index].index.segments[segment], job);
      const log = new RowLog(scope, true, ownerCount);
      yield* inBlocks(job, docs.length, (from, to) => {
        for (let row = from; row < to; row++)
          if (owners[row] !== NO_BUCKET) log.add(docs[row], owners[row], scores?.[row] ?? 0);
      });
      if (log.count > 0) yield* target.absorb(yield* log.feed(target), sameOwners, ownerCount);
      scope.close();
    }
  }
}
