import { allocate, withRoom, type Meter } from '../../../../runtime/memory.ts';
import type { Batch } from '../../../match/batch.ts';
import { NO_DOUBLES } from '../../values/no-values.ts';
import type { Rows } from '../../values/rows.ts';
import type { ValueReader } from '../../values/value-reader.ts';
import type { Bins } from '../bins.ts';
import { WORDS_PER_SET, type Subsets } from '../subset-collector.ts';

/** It takes in `from` and leaves out `to`. An open end is infinite. */
export interface Interval {
  readonly from: number;
  readonly to: number;
}

/** The documents that have a value in each of some intervals, which may overlap. */
export class IntervalSubsets implements Subsets {
  readonly count: number;
  private readonly bits: Int32Array;
  private docCount = 0;
  private values = NO_DOUBLES;

  /** `measure` gives the number to compare for the reader's value at an index, where that is not the value itself. */
  constructor(
    private readonly intervals: readonly Interval[],
    private readonly reader: ValueReader,
    private readonly meter: Meter,
    private readonly measure?: (at: number) => number,
  ) {
    this.count = intervals.length;
    this.bits = allocate(meter, Int32Array, WORDS_PER_SET);
  }

  load(batch: Batch): void {
    const { reader, measure } = this;
    reader.load(batch);
    this.docCount = batch.count;
    const values = (this.values = measure ? withRoom(this.meter, this.values, reader.count) : reader.values);
    if (measure) for (let at = 0; at < reader.count; at++) values[at] = measure(at);
  }

  bitsOf(subset: number): Int32Array {
    const { bits, values, docCount } = this;
    const { from, to } = this.intervals[subset];
    const { starts } = this.reader;
    bits.fill(0);
    if (starts) {
      for (let i = 0, at = 0; i < docCount; i++)
        for (; at < starts[i + 1]; at++) bits[i >> 5] |= (Number(values[at] >= from) & Number(values[at] < to)) << i;
    } else {
      for (let i = 0; i < docCount; i++) bits[i >> 5] |= (Number(values[i] >= from) & Number(values[i] < to)) << i;
    }
    return bits;
  }

  check(rows: Rows): void {
    this.reader.check(rows);
  }
}

/** Comparing with each boundary needs no branch, and so beats a search up to this many. */
const FEW_BOUNDARIES = 8;

/** The stretches between ascending boundaries. A value's key is the number of boundaries that it has reached. */
class BoundaryBins implements Bins {
  readonly areNumbered = true;

  constructor(private readonly boundaries: Float64Array) {}

  keyOf(value: number): number {
    const { boundaries } = this;
    let [low, high] = [0, boundaries.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (boundaries[middle] <= value) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  keysOf(values: Float64Array, count: number, keys: Float64Array): void {
    const { boundaries } = this;
    for (let i = 0; i < count; i++) {
      let key = 0;
      if (boundaries.length > FEW_BOUNDARIES) key = this.keyOf(values[i]);
      else for (let at = 0; at < boundaries.length; at++) key += Number(boundaries[at] <= values[i]);
      keys[i] = key;
    }
  }

  startOf(key: number): number {
    return key === 0 ? -Infinity : this.boundaries[key - 1];
  }
}

export const IN_NO_INTERVAL = -1;

/** Intervals as bins, and the interval that each bin is. Undefined if some overlap. They are in the order of their starts. */
export function asBins(intervals: readonly Interval[]): { bins: Bins; intervalOf: readonly number[] } | undefined {
  const boundaries: number[] = [];
  const intervalOf = [IN_NO_INTERVAL];
  for (const [i, { from, to }] of intervals.entries()) {
    const last = boundaries.at(-1) ?? -Infinity;
    if (from >= to) continue;
    if (from < last) return undefined;
    if (from > last) boundaries.push(from);
    else intervalOf.pop();
    boundaries.push(to);
    intervalOf.push(i, IN_NO_INTERVAL);
  }
  return { bins: new BoundaryBins(Float64Array.from(boundaries)), intervalOf };
}
