import type { Long } from '../../common/long.ts';
import { cellOf } from '../../index/mapping/fields/doc-values.ts';
import type { Column } from '../../segment/column.ts';

export type ValueRange = readonly [low: Long, high: Long];

export const enum Overlap {
  None,
  Some,
  All,
}

/** A set of column values, each with its residual. */
export interface CellSet {
  /** Set if the cells without a residual are all those from one double to another. */
  readonly interval?: readonly [low: number, high: number];
  has(value: number, residual: number): boolean;
  /** How many of a block's cells, or of the whole column's, are in the set, as far as their extremes tell. */
  overlapIn(column: Column, block?: number): Overlap;
  /** About what share of the column's cells are, if they are evenly spread. */
  shareIn(column: Column): number;
}

/** A set of column values, as ascending and disjoint ranges that include their ends. */
export class ValueRanges implements CellSet {
  readonly interval: CellSet['interval'];
  private readonly lows: number[];
  private readonly highs: number[];
  /** Whether every end is exactly a double. */
  private readonly isExact: boolean;
  private readonly lowResiduals: number[];
  private readonly highResiduals: number[];

  constructor(ranges: readonly ValueRange[], hasNanos = false) {
    const merged: [Long, Long][] = [];
    for (const [low, high] of ranges.toSorted(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0))) {
      const last = merged.at(-1);
      if (low > high) continue;
      if (!last || low > last[1]) merged.push([low, high]);
      else if (high > last[1]) last[1] = high;
    }
    const [lows, highs] = [0, 1].map((side) => merged.map((range) => cellOf({ hasNanos }, range[side])));
    this.lows = lows.map(([value]) => value);
    this.highs = highs.map(([value]) => value);
    this.lowResiduals = lows.map(([, residual]) => residual);
    this.highResiduals = highs.map(([, residual]) => residual);
    this.isExact = !this.lowResiduals.some(Boolean) && !this.highResiduals.some(Boolean);
    this.interval = this.isExact && merged.length === 1 ? [this.lows[0], this.highs[0]] : undefined;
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

  overlapIn({ values, residuals }: Column, block?: number): Overlap {
    if (block === undefined) return this.overlap(values.min, values.max, !residuals);
    return this.overlap(values.blockMin(block), values.blockMax(block), !residuals);
  }

  shareIn({ values: { min, max } }: Column): number {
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
