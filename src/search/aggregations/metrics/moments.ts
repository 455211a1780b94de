import type { OwnedValues } from '../values/owned-values.ts';
import type { Statistic } from './statistics.ts';

/**
 * Of tuples of numbers: their count, each field's mean, and sums of powers and of products of the distances from the
 * means. They are merged by Pébay's formulas, which lose no digits to large means.
 */
export class Moments implements Statistic {
  readonly width: number;
  readonly initial = 0;
  /** The cells of one tuple alone. */
  private readonly single: Float64Array;

  constructor(private readonly fieldCount: number) {
    this.width = 1 + (3 + fieldCount) * fieldCount;
    this.single = new Float64Array(this.width).fill(1, 0, 1);
  }

  meanAt(field: number): number {
    return 1 + field;
  }

  cubesAt(field: number): number {
    return 1 + this.fieldCount + field;
  }

  fourthPowersAt(field: number): number {
    return 1 + 2 * this.fieldCount + field;
  }

  productAt(field: number, other: number): number {
    return 1 + (3 + Math.min(field, other)) * this.fieldCount + Math.max(field, other);
  }

  add(cells: Float64Array, { count, values, owners, owner }: OwnedValues): void {
    const { single, fieldCount } = this;
    for (let row = 0; row < count; row++) {
      for (let i = 0; i < fieldCount; i++) single[this.meanAt(i)] = values[row * fieldCount + i];
      this.merge(cells, owners ? owners[row] : owner, single, 0);
    }
  }

  merge(cells: Float64Array, owner: number, otherCells: Float64Array, otherOwner: number): void {
    const own = owner * this.width;
    const other = otherOwner * this.width;
    const a = cells[own];
    const b = otherCells[other];
    if (b === 0) return;
    const n = (cells[own] = a + b);
    // Each sum is worked out from those of lower powers, and so is changed before them.
    for (let i = 0; i < this.fieldCount; i++) {
      const gap = otherCells[other + this.meanAt(i)] - cells[own + this.meanAt(i)];
      const step = gap / n;
      const squaresA = cells[own + this.productAt(i, i)];
      const squaresB = otherCells[other + this.productAt(i, i)];
      const cubesA = cells[own + this.cubesAt(i)];
      const cubesB = otherCells[other + this.cubesAt(i)];
      cells[own + this.fourthPowersAt(i)] +=
        otherCells[other + this.fourthPowersAt(i)] +
        a * b * (a * a - a * b + b * b) * gap * step * step * step +
        6 * step * step * (a * a * squaresB + b * b * squaresA) +
        4 * step * (a * cubesB - b * cubesA);
      cells[own + this.cubesAt(i)] +=
        cubesB + a * b * (a - b) * gap * step * step + 3 * step * (a * squaresB - b * squaresA);
      for (let j = i; j < this.fieldCount; j++) {
        const otherGap = otherCells[other + this.meanAt(j)] - cells[own + this.meanAt(j)];
        cells[own + this.productAt(i, j)] += otherCells[other + this.productAt(i, j)] + a * b * step * otherGap;
      }
      cells[own + this.meanAt(i)] += a === 0 ? gap : b * step;
    }
  }
}
