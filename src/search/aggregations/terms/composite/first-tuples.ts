import { allocate, withRoom, type Meter } from '../../../../runtime/memory.ts';
import type { Comparator } from '../../buckets/select-first.ts';
import { NO_INTS } from '../../values/no-values.ts';
import { TupleTable } from '../tuples/tuple-table.ts';
import { compareTuples, type PartOrder } from './source-type.ts';

const SPARE_ROOM = 16;

/**
 * Counts tuples, and keeps the first `size` in room for twice as many. Whenever that is full it drops the later half.
 * A tuple that is among the first at the end was so all along, and so its count is whole.
 */
export class FirstTuples {
  readonly table: TupleTable;
  counts = NO_INTS;
  /** The last tuple that may still be among the first. Undefined while there is room for any. */
  ceiling: Float64Array | undefined = undefined;
  private ranking = NO_INTS;

  constructor(
    private readonly size: number,
    private readonly orders: readonly PartOrder[],
    private readonly meter: Meter,
  ) {
    this.table = new TupleTable(orders.length, meter);
  }

  /** Counts the table's probe. */
  add(): void {
    const tuple = this.table.intern();
    if (tuple === this.counts.length) this.counts = withRoom(this.meter, this.counts, tuple + 1);
    this.counts[tuple]++;
    if (tuple === 2 * this.size + SPARE_ROOM) this.trim();
  }

  trim(): void {
    const { table, size, counts, orders } = this;
    const { cells, stride } = table;
    if (table.size <= size) return;
    const ranking = (this.ranking = withRoom(this.meter, this.ranking, table.size));
    for (let tuple = 0; tuple < table.size; tuple++) ranking[tuple] = tuple;
    partitionAt(ranking, table.size, size - 1, (a, b) => compareTuples(orders, cells, a, b));
    const last = ranking[size - 1];
    (this.ceiling ??= allocate(this.meter, Float64Array, stride)).set(
      cells.subarray(stride * last, stride * (last + 1)),
    );
    const kept = ranking.subarray(0, size).sort();
    for (let i = 0; i < size; i++) counts[i] = counts[kept[i]];
    counts.fill(0, size);
    table.keep(kept);
  }
}

/** Quickselect: puts the item of some rank in its place, with those that come before it in front, in no order. */
function partitionAt(items: Int32Array, count: number, rank: number, compare: Comparator): void {
  for (let low = 0, high = count - 1; low < high;) {
    const pivot = items[low + Math.floor(Math.random() * (high - low + 1))];
    let [left, right] = [low, high];
    while (left <= right) {
      while (compare(items[left], pivot) < 0) left++;
      while (compare(items[right], pivot) > 0) right--;
      if (left > right) break;
      const item = items[left];
      items[left++] = items[right];
      items[right--] = item;
    }
    if (rank <= right) high = right;
    else if (rank >= left) low = left;
    else return;
  }
}
