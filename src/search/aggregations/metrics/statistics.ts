import type { OwnedValues } from '../values/owned-values.ts';
import type { ValueReader } from '../values/value-reader.ts';
import type { Summary, SummaryFigure } from './summary.ts';

/** One figure about values, kept for every owner in an array of cells. Each has its own loops, so they stay simple. */
export interface Statistic {
  /** Cells for each owner. The first holds the figure. */
  readonly width: number;
  /** Every cell's value while there are no values. */
  readonly initial: number;
  /** `reader` is where the values come from, if they are as it read them. */
  add(cells: Float64Array, values: OwnedValues, reader: ValueReader | undefined): void;
  /** Set if it can be had from a summary of values. */
  readonly summed?: { readonly figure: SummaryFigure; add(cells: Float64Array, owner: number, summary: Summary): void };
  merge(cells: Float64Array, owner: number, otherCells: Float64Array, otherOwner: number): void;
}

export const COUNT: Statistic = {
  width: 1,
  initial: 0,
  add(cells, { count, owners, owner }) {
    if (owners) for (let i = 0; i < count; i++) cells[owners[i]]++;
    else cells[owner] += count;
  },
  summed: { figure: 'count', add: (cells, owner, { count }) => (cells[owner] += count) },
  merge(cells, owner, otherCells, otherOwner) {
    cells[owner] += otherCells[otherOwner];
  },
};

// The comparisons before Math.min and Math.max only save time. Those are needed to put -0 below 0, and to keep a NaN.

export const MIN: Statistic = {
  width: 1,
  initial: Infinity,
  add(cells, { count, values, owners, owner }) {
    for (let i = 0; i < count; i++) {
      const at = owners ? owners[i] : owner;
      if (!(values[i] > cells[at])) cells[at] = Math.min(cells[at], values[i]);
    }
  },
  summed: { figure: 'min', add: (cells, owner, { min }) => (cells[owner] = Math.min(cells[owner], min)) },
  merge(cells, owner, otherCells, otherOwner) {
    cells[owner] = Math.min(cells[owner], otherCells[otherOwner]);
  },
};

export const MAX: Statistic = {
  width: 1,
  initial: -Infinity,
  add(cells, { count, values, owners, owner }) {
    for (let i = 0; i < count; i++) {
      const at = owners ? owners[i] : owner;
      if (!(values[i] < cells[at])) cells[at] = Math.max(cells[at], values[i]);
    }
  },
  summed: { figure: 'max', add: (cells, owner, { max }) => (cells[owner] = Math.max(cells[owner], max)) },
  merge(cells, owner, otherCells, otherOwner) {
    cells[owner] = Math.max(cells[owner], otherCells[otherOwner]);
  },
};

export const SUM: Statistic = {
  width: 2,
  initial: 0,
  add(cells, { count, values, owners, owner }, reader) {
    if (!reader || !sumsExactly(reader, 1)) {
      for (let i = 0; i < count; i++) addCompensated(cells, 2 * (owners ? owners[i] : owner), values[i]);
    } else if (owners) {
      for (let i = 0; i < count; i++) cells[2 * owners[i]] += values[i];
    } else {
      let sum = 0;
      for (let i = 0; i < count; i++) sum += values[i];
      cells[2 * owner] += sum;
    }
  },
  summed: { figure: 'sum', add: (cells, owner, { sum }) => addCompensated(cells, 2 * owner, sum) },
  merge: mergeSums,
};

export const SUM_OF_SQUARES: Statistic = {
  width: 2,
  initial: 0,
  add(cells, { count, values, owners, owner }, reader) {
    const isExact = reader && sumsExactly(reader, 2);
    for (let i = 0; i < count; i++) {
      const at = 2 * (owners ? owners[i] : owner);
      if (isExact) cells[at] += values[i] * values[i];
      else addCompensated(cells, at, values[i] * values[i]);
    }
  },
  merge: mergeSums,
};

/** Whether a power of all the segment's values can be added up without any rounding. */
export function sumsExactly({ isIntegral, min, max, mostValues }: ValueReader, power: number): boolean {
  return isIntegral && Math.max(-min, max) ** power * mostValues <= Number.MAX_SAFE_INTEGER;
}

/** Kahan's summation: the cell after a sum holds what rounding has kept out of it. */
export function addCompensated(cells: Float64Array, at: number, value: number): void {
  const corrected = value + cells[at + 1];
  const sum = cells[at] + corrected;
  cells[at + 1] = Number.isFinite(sum) ? corrected - (sum - cells[at]) : 0;
  cells[at] = sum;
}

function mergeSums(cells: Float64Array, owner: number, otherCells: Float64Array, otherOwner: number): void {
  cells[2 * owner + 1] += otherCells[2 * otherOwner + 1];
  addCompensated(cells, 2 * owner, otherCells[2 * otherOwner]);
}
