import type { Job, Task } from '../../../runtime/job.ts';

export type Comparator = (a: number, b: number) => number;

const STEPS_BETWEEN_BREAKS = 512;

/** Moves the first `wanted` of `count` items to the front, in order, with the others behind them. A heap sort. */
export function* selectFirst(
  items: Int32Array,
  count: number,
  wanted: number,
  compare: Comparator,
  job: Job,
): Task<void> {
  let steps = 0;
  const mustYield = (): boolean => ++steps % STEPS_BETWEEN_BREAKS === 0 && job.sliceIsOver();
  for (let at = (wanted >> 1) - 1; at >= 0; at--) {
    siftDown(items, at, wanted, compare);
    if (mustYield()) yield;
  }
  for (let at = wanted; at < count; at++) {
    if (compare(items[at], items[0]) < 0) replaceRoot(items, at, wanted, compare);
    if (mustYield()) yield;
  }
  for (let size = wanted - 1; size > 0; size--) {
    replaceRoot(items, size, size, compare);
    if (mustYield()) yield;
  }
}

function replaceRoot(items: Int32Array, at: number, size: number, compare: Comparator): void {
  const root = items[0];
  items[0] = items[at];
  items[at] = root;
  siftDown(items, 0, size, compare);
}

/** The heap has its last item at the root. */
function siftDown(items: Int32Array, at: number, size: number, compare: Comparator): void {
  const item = items[at];
  for (let child = 2 * at + 1; child < size; at = child, child = 2 * at + 1) {
    if (child + 1 < size && compare(items[child + 1], items[child]) > 0) child++;
    if (compare(items[child], item) <= 0) break;
    items[at] = items[child];
  }
  items[at] = item;
}
