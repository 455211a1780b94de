import { residualOf, type Long } from '../../common/long.ts';

export type ValueRange = readonly [low: Long, high: Long];

export const enum Overlap {
  None,
  Some,
  All,
}

/** A set of column values, as ascending and disjoint ranges that include their ends. */
export class ValueRanges {
  readonly lows: number[] = [];
  readonly highs: number[] = [];
  /** Whether every end is exactly a double. */
  readonly isExact: boolean;
  private readonly lowResiduals: number[];
  private readonly highResiduals: number[];

  constructor(ranges: readonly ValueRange[]) {
    const merged: [Long, Long][] = [];
    for (const [low, high] of ranges.toSorted(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0))) {
      const last = merged.at(-1);
      if (low > high) continue;
      if (!last || low > last[1]) merged.push([low, high]);
      else if (high > last[1]) last[1] = high;
    }
    this.lows = merged.map(([low]) => Number(low));
    this.highs = merged.map(([, high]) => Number(high));
    this.lowResiduals = merged.map(([low]) => residualOf(low));
    this.highResiduals = merged.map(([, high]) => residualOf(high));
    this.isExact = !this.lowResiduals.some(Boolean) && !this.highResiduals.some(Boolean);
  }

  has(value: number, residual: number): boolean {
    const at = this.firstNotBelow(value, residual);
    if (at === this.lows.length) return false;
    return value > this.lows[at] || (value === this.lows[at] && residual >= this.lowResiduals[at]);
  }

  /** How many of some values with this minimum and maximum are in the set. Inexact values may lie a little outside. */
  overlap(min: number, max: number, valuesAreExact: boolean): Overlap {
    const at = this.firstNotBelow(min, -Infinity);
    if (at === this.lows.length || this.lows[at] > max) return Overlap.None;
    const isInside =
      valuesAreExact && this.isExact
        ? this.lows[at] <= min && max <= this.highs[at]
        : this.lows[at] < min && max < this.highs[at];
    return isInside ? Overlap.All : Overlap.Some;
  }

  /** About what share of evenly spread values are in the set. */
  share(min: number, max: number): number {
    let covered = 0;
    for (let i = 0; i < this.lows.length; i++)
      covered += Math.max(0, Math.min(max, this.highs[i]) - Math.max(min, this.lows[i]));
    return covered / (max - min) || 0;
  }

  /** The first range that does not end below a value. */
  private firstNotBelow(value: number, residual: number): number {
    const { highs, highResiduals } = this;
    let from = 0;
    for (let to = highs.length; from < to;) {
      const middle = (from + to) >>> 1;
      if (highs[middle] < value || (highs[middle] === value && highResiduals[middle] < residual)) from = middle + 1;
      else to = middle;
    }
    return from;
  }
}
