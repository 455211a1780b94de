import { DoubleList, IntList } from '../../../codec/lists.ts';
import type { Task } from '../../../runtime/job.ts';
import { allocate } from '../../../runtime/memory.ts';
import { WINDOW_SIZE } from '../../../segment/format.ts';
import { borrowBatch, startStep } from '../../match/batch.ts';
import type { Children, Collector, Mergeable } from '../aggregator.ts';
import { VALUES_PER_STEP } from '../collect-spans.ts';
import { inBlocks } from '../in-blocks.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { Rows } from '../values/rows.ts';
import { countEach } from './bucket-layout.ts';
import type { CountsPartial } from './single/single-bucket.ts';

/** Documents of one segment, each with a bucket that it is in, which sub-aggregations are to be given later. */
export class RowLog {
  readonly docs: IntList;
  readonly owners: IntList;
  private readonly scores: DoubleList | undefined;
  private isSorted = true;

  constructor(
    readonly scope: SegmentScope,
    private readonly keepsScores: boolean,
    /** Every owner's number is below this. */
    public ownerCount = 0,
  ) {
    this.docs = new IntList(scope);
    this.owners = new IntList(scope);
    this.scores = keepsScores ? new DoubleList(scope) : undefined;
  }

  get count(): number {
    return this.docs.length;
  }

  add(doc: number, owner: number, score: number): void {
    const { docs } = this;
    if (docs.length > 0 && doc < docs.values[docs.length - 1]) this.isSorted = false;
    docs.push(doc);
    this.owners.push(owner);
    this.scores?.push(score);
  }

  /** Adds a document with the owner and the score of another log's row. */
  addLike(doc: number, other: RowLog, row: number): void {
    this.add(doc, other.owners.values[row], other.scores ? other.scores.values[row] : 0);
  }

  /** One that adds every row to the log. */
  collector<Partial>(finish: () => Task<Partial>): Collector<Partial> {
    const docs = allocate(this.scope, Int32Array, WINDOW_SIZE);
    const scores = allocate(this.scope, Float64Array, WINDOW_SIZE);
    return {
      prepare: (batch) => {
        docs.set(batch.docs.subarray(0, batch.count));
        if (this.keepsScores) scores.set(batch.scores.subarray(0, batch.count));
        return 1;
      },
      collect: ({ count, positions, owners, owner, ownerCount }) => {
        this.ownerCount = Math.max(this.ownerCount, ownerCount);
        for (let row = 0; row < count; row++) {
          const position = positions ? positions[row] : row;
          this.add(docs[position], owners ? owners[row] : owner, scores[position]);
        }
      },
      finish,
    };
  }

  columns(): { docs: Int32Array; owners: Int32Array; scores: Float64Array | undefined } {
    const { docs, owners, scores, count } = this;
    return { docs: docs.values.subarray(0, count), owners: owners.values.subarray(0, count), scores: scores?.values };
  }

  /** An empty log for the same owners. */
  blank(): RowLog {
    return new RowLog(this.scope, this.keepsScores, this.ownerCount);
  }

  /** The same rows in the order of their documents. A counting sort. */
  *sorted(): Task<RowLog> {
    if (this.isSorted) return this;
    const { scope, count } = this;
    const { job, segment } = scope;
    const docs = this.docs.values;
    const places = allocate(scope, Int32Array, segment.docCount + 1);
    const order = allocate(scope, Int32Array, count);
    const sorted = this.blank();
    yield* inBlocks(job, count, (from, to) => {
      for (let row = from; row < to; row++) places[docs[row] + 1]++;
    });
    yield* inBlocks(job, segment.docCount, (from, to) => {
      for (let doc = from; doc < to; doc++) places[doc + 1] += places[doc];
    });
    yield* inBlocks(job, count, (from, to) => {
      for (let row = from; row < to; row++) order[places[docs[row]]++] = row;
    });
    yield* inBlocks(job, count, (from, to) => {
      for (let i = from; i < to; i++) sorted.addLike(docs[order[i]], this, order[i]);
    });
    scope.charge(-places.byteLength - order.byteLength);
    return sorted;
  }

  /** Counts the rows of each owner, and runs sub-aggregations on them. */
  *aggregate(children: Children): Task<CountsPartial> {
    const { scope, count, ownerCount } = this;
    const counts = allocate(scope, Int32Array, ownerCount);
    yield* inBlocks(scope.job, count, (from, to) => countEach(this.owners.values.subarray(from), to - from, counts));
    return { counts, children: children.isEmpty || count === 0 ? undefined : yield* this.feed(children) };
  }

  /** The log must not be empty. */
  *feed<Partial>(target: Mergeable<Partial>): Task<Partial> {
    const collector = yield* target.collector(this.scope, this.ownerCount);
    yield* (yield* this.sorted()).replay(collector);
    return yield* collector.finish();
  }

  private replay(collector: Collector<unknown>): Task<void> {
    const { scope, count, scores } = this;
    const [docs, owners] = [this.docs.values, this.owners.values];
    const positions = allocate(scope, Int32Array, WINDOW_SIZE);
    const rows = new Rows();
    rows.ownerCount = this.ownerCount;
    let [first, mostRows] = [0, WINDOW_SIZE];
    return scope.job.repeat(() => {
      startStep(scope.segment.arena);
      const batch = borrowBatch();
      const [batchDocs, batchScores] = [batch.clear(), batch.scores];
      const [limit, lastDoc] = [Math.min(count, first + mostRows), docs[first] | (WINDOW_SIZE - 1)];
      let [end, isUndivided] = [first, true];
      for (; end < limit && docs[end] <= lastDoc; end++) {
        if (end === first || docs[end] !== docs[end - 1]) batchDocs[batch.count++] = docs[end];
        if (scores) batchScores[batch.count - 1] = scores.values[end];
        positions[end - first] = batch.count - 1;
        isUndivided &&= owners[end] === owners[first];
      }
      rows.count = end - first;
      scope.startBatch();
      mostRows = Math.max(
        1,
        Math.min(WINDOW_SIZE, Math.floor(VALUES_PER_STEP / collector.prepare(batch, isUndivided))),
      );
      if (rows.count > mostRows) return true;
      rows.positions = batch.count === rows.count ? undefined : positions;
      rows.owner = owners[first];
      rows.owners = isUndivided ? undefined : owners.subarray(first, end);
      collector.collect(rows);
      first = end;
      return first < count;
    });
  }
}
