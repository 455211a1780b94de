import { DoubleList } from '../../../codec/lists.ts';
import type { Task } from '../../../runtime/job.ts';
import type { Rounding } from '../../../time/rounding.ts';
import type { SegmentScope } from '../segment-scope.ts';

/** The intervals of a histogram, with a key for each. Greater values never have lesser keys. */
export interface Bins {
  /** Whether neighbouring bins have consecutive integers as their keys. */
  readonly areNumbered: boolean;
  /** Set if an integer's key is `floor((value - origin) / step)`. */
  readonly even?: { readonly step: number; readonly origin: number };
  keyOf(value: number): number;
  keysOf(values: Float64Array, count: number, keys: Float64Array): void;
  startOf(key: number): number;
}

/** Bins of one length. Adding 0 turns -0 into 0. */
export class EvenBins implements Bins {
  readonly areNumbered = true;
  readonly even: Bins['even'];

  /** Dates have no fractions, so `truncates` cuts them off. */
  constructor(
    private readonly step: number,
    private readonly origin: number,
    private readonly truncates: boolean,
  ) {
    this.even = { step, origin };
  }

  keyOf(value: number): number {
    return Math.floor(((this.truncates ? Math.trunc(value) : value) - this.origin) / this.step) + 0;
  }

  keysOf(values: Float64Array, count: number, keys: Float64Array): void {
    const { step, origin } = this;
    if (this.truncates) for (let i = 0; i < count; i++) keys[i] = this.keyOf(values[i]);
    else for (let i = 0; i < count; i++) keys[i] = Math.floor((values[i] - origin) / step) + 0;
  }

  startOf(key: number): number {
    return key * this.step + this.origin + 0;
  }
}

const MOST_LISTED_BINS = 1 << 16;
const BINS_BETWEEN_BREAKS = 16;

/** The bins of a calendar for values from `min` to `max`. They are worked out in advance if values outnumber them. */
export function* calendarBins(rounding: Rounding, min: number, max: number, scope: SegmentScope): Task<Bins> {
  const estimate = (max - min) / rounding.shortestMillis;
  if (!(estimate >= 0 && estimate <= Math.min(MOST_LISTED_BINS, scope.segment.docCount)))
    return new RoundedBins(rounding);
  const starts = new DoubleList(scope);
  for (let start = rounding.round(Math.trunc(min)); ; start = rounding.next(start)) {
    starts.push(start);
    if (start > Math.trunc(max)) return new ListedBins(starts.values.subarray(0, starts.length));
    if (starts.length % BINS_BETWEEN_BREAKS === 0 && scope.job.sliceIsOver()) yield;
  }
}

/** Bins of about one length, so that a guess at a value's bin is seldom more than one off. */
class ListedBins implements Bins {
  readonly areNumbered = true;
  private readonly binsPerMilli: number;

  /** The last of `starts` is above every value. */
  constructor(private readonly starts: Float64Array) {
    this.binsPerMilli = (starts.length - 1) / (starts[starts.length - 1] - starts[0]);
  }

  keyOf(value: number): number {
    const { starts } = this;
    const millis = Math.trunc(value);
    let bin = ((millis - starts[0]) * this.binsPerMilli) | 0;
    while (starts[bin] > millis) bin--;
    while (starts[bin + 1] <= millis) bin++;
    return bin;
  }

  keysOf(values: Float64Array, count: number, keys: Float64Array): void {
    for (let i = 0; i < count; i++) keys[i] = this.keyOf(values[i]);
  }

  startOf(key: number): number {
    return this.starts[key];
  }
}

/** Rounds every value: the plain twin of `ListedBins`. */
class RoundedBins implements Bins {
  readonly areNumbered = false;

  constructor(private readonly rounding: Rounding) {}

  keyOf(value: number): number {
    return this.rounding.round(Math.trunc(value)) + 0;
  }

  keysOf(values: Float64Array, count: number, keys: Float64Array): void {
    for (let i = 0; i < count; i++) keys[i] = this.keyOf(values[i]);
  }

  startOf(key: number): number {
    return key;
  }
}
