import { IntList } from '../../codec/lists.ts';
import type { Task } from '../../runtime/job.ts';
import type { SegmentCollector } from '../collect/collector.ts';
import { borrowBatch, startStep, type Batch } from '../match/batch.ts';
import type { Collector } from './aggregator.ts';
import type { SegmentScope } from './segment-scope.ts';
import { Rows } from './values/rows.ts';

/** A few milliseconds of collecting. */
const VALUES_PER_STEP = 1 << 19;

/**
 * Feeds one segment's matches to a tree of collectors, and its partial to `absorb`.
 * Nested buckets on multi-valued fields multiply a batch's work, and `collect` cannot give way,
 * so a batch that could take too long is put off to the end, and then collected in pieces.
 */
export class RootCollector<Partial> implements SegmentCollector {
  private readonly rows = new Rows();
  private docsPerStep = 0;
  private readonly postponedDocs: IntList;
  private readonly pieceEnds: IntList;

  constructor(
    private readonly scope: SegmentScope,
    private readonly tree: Collector<Partial>,
    private readonly absorb: (partial: Partial) => Task<void>,
  ) {
    this.postponedDocs = new IntList(scope);
    this.pieceEnds = new IntList(scope);
  }

  prepare(batch: Batch): void {
    this.scope.startBatch();
    this.docsPerStep = Math.max(1, Math.floor(VALUES_PER_STEP / this.tree.prepare(batch, true)));
  }

  collect(batch: Batch): void {
    if (batch.count <= this.docsPerStep) this.collectNow(batch);
    else this.postpone(batch);
  }

  *finish(): Task<void> {
    if (this.pieceEnds.length > 0) yield* this.collectPostponed();
    yield* this.absorb(yield* this.tree.finish());
    this.scope.close();
  }

  private collectNow(batch: Batch): void {
    this.rows.count = batch.count;
    this.tree.collect(this.rows);
  }

  private postpone({ docs, count }: Batch): void {
    for (let i = 1; i <= count; i++) {
      this.postponedDocs.push(docs[i - 1]);
      if (i === count || i % this.docsPerStep === 0) this.pieceEnds.push(this.postponedDocs.length);
    }
  }

  private collectPostponed(): Task<void> {
    let piece = 0;
    let from = 0;
    return this.scope.job.repeat(() => {
      const to = this.pieceEnds.values[piece];
      startStep(this.scope.segment.arena);
      const batch = borrowBatch();
      batch.clear().set(this.postponedDocs.values.subarray(from, to));
      batch.count = to - from;
      this.prepare(batch);
      this.collectNow(batch);
      from = to;
      return ++piece < this.pieceEnds.length;
    });
  }
}
