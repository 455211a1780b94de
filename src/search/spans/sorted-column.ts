import type { Meter } from '../../runtime/memory.ts';
import type { Column } from '../../segment/column.ts';
import { WINDOW_SHIFT, type OrderKey } from '../../segment/format.ts';
import { hasNestedObjects } from '../../segment/nesting.ts';
import { PackedBlock } from '../../segment/number-stream.ts';
import type { Runs } from '../../segment/runs.ts';
import type { Segment } from '../../segment/segment.ts';
import { ValueIndexes } from './value-indexes.ts';

/**
 * A sort key's column. It is in order within each *stretch* of documents that agree in all earlier keys, so boundaries
 * between its values can be found by search.
 */
export class SortedColumn {
  /** What `enter` has found: the stretch ends at `end`, and `[firstDoc, lastDoc)` are its documents that have values. */
  end = 0;
  firstDoc = 0;
  lastDoc = 0;
  /** What to add to one of those to get the index of its value. */
  private shift = 0;
  private readonly indexes: ValueIndexes;
  private readonly block = new PackedBlock();
  private openBlock = -1;

  private constructor(
    readonly column: Column,
    readonly key: OrderKey,
    private readonly earlier: readonly Runs[],
    meter: Meter,
  ) {
    this.indexes = new ValueIndexes(column, meter);
  }

  /** Undefined unless the column is a sort key with single values, and the runs of the keys before it are known. */
  static of(segment: Segment, column: Column, meter: Meter): SortedColumn | undefined {
    if (column.isMultiValued || column.residuals || hasNestedObjects(segment)) return undefined;
    const earlier: Runs[] = [];
    for (const key of segment.sortedBy) {
      const other = segment.column(key.field);
      if (other === column) return new SortedColumn(column, key, earlier, meter);
      // A key that no document has orders nothing.
      if (other?.runs) earlier.push(other.runs);
      else if (other) break;
    }
    return undefined;
  }

  /** Looks at the documents from `start` to the end of their stretch, or to `limit` if that comes first. */
  enter(start: number, limit: number): void {
    let end = limit;
    for (const runs of this.earlier) {
      runs.moveTo(start);
      end = Math.min(end, runs.end);
    }
    const firstIndex = this.indexes.before(start);
    const count = this.indexes.before(end) - firstIndex;
    this.forgetBlock();
    this.end = end;
    this.firstDoc = this.key.missingFirst ? end - count : start;
    this.lastDoc = this.firstDoc + count;
    this.shift = firstIndex - this.firstDoc;
  }

  /** Must follow anything else that may have read pages. */
  forgetBlock(): void {
    this.openBlock = -1;
  }

  valueOf(doc: number): number {
    const index = doc + this.shift;
    const block = index >> WINDOW_SHIFT;
    if (block !== this.openBlock) {
      this.openBlock = -1;
      if (!this.column.values.openPacked(block, this.block)) return this.column.values.get(index);
      this.openBlock = block;
    }
    return this.block.get(index);
  }

  /**
   * The first document of `[from, to)` whose value does not pass `test`, as all the later ones do not.
   * It looks at `guess` first and then twice as far away each time, since a near value is likely to be in the cache.
   */
  firstFailing(from: number, to: number, guess: number, test: (value: number) => boolean): number {
    let probe = Math.max(from, Math.min(guess, to - 1));
    for (let stride = 2; from < to; stride *= 2) {
      const passes = test(this.valueOf(probe));
      if (passes) from = probe + 1;
      else to = probe;
      const further = passes ? probe + stride : probe - stride;
      if (further < from || further >= to) stride = Infinity;
      probe = stride === Infinity ? (from + to) >>> 1 : further;
    }
    return from;
  }
}
