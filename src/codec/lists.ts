import { UNMETERED, withRoom, type Meter } from '../runtime/memory.ts';

const NO_INTS = new Int32Array(0);
const NO_DOUBLES = new Float64Array(0);

// Two classes rather than one generic one, so that each `push` is compiled for a single kind of array.

/** A growing list of 32-bit integers. */
export class IntList {
  values: Int32Array = NO_INTS;
  length = 0;

  constructor(private readonly meter: Meter = UNMETERED) {}

  push(value: number): void {
    if (this.length === this.values.length) this.reserve(1);
    this.values[this.length++] = value;
  }

  /** Makes room for `count` more values and returns the array that has it. */
  reserve(count: number): Int32Array {
    if (this.length + count > this.values.length) this.values = withRoom(this.meter, this.values, this.length + count);
    return this.values;
  }
}

/** A growing list of doubles. */
export class DoubleList {
  values: Float64Array = NO_DOUBLES;
  length = 0;

  constructor(private readonly meter: Meter = UNMETERED) {}

  push(value: number): void {
    if (this.length === this.values.length) this.values = withRoom(this.meter, this.values, this.length + 1);
    this.values[this.length++] = value;
  }
}

/** The first index in `[from, to)` of ascending `values` whose value is at least `target`, or `to`. */
export function lowerBound(values: Int32Array | Float64Array, from: number, to: number, target: number): number {
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (values[middle] < target) from = middle + 1;
    else to = middle;
  }
  return from;
}
