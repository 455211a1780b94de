import { residualOf, type Long } from '../../../common/long.ts';
import { withRoom } from '../../../runtime/memory.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { NO_DOUBLES, NO_INTS } from './no-values.ts';
import { ValueReader } from './value-reader.ts';

/** What is known of some values before any is read. */
export type ValueRange = Pick<ValueReader, 'min' | 'max' | 'isIntegral'>;

export const ANY_NUMBERS: ValueRange = { min: -Infinity, max: Infinity, isIntegral: false };
export const ANY_IDS: ValueRange = { min: 0, max: Infinity, isIntegral: true };

/** A reader whose `load` works out the values: it calls `begin`, then `add` and `endDocument`, and at last `end`. */
export abstract class ComputedReader extends ValueReader {
  override readonly min: number;
  override readonly max: number;
  override readonly isIntegral: boolean;
  override readonly mostValues = Infinity;
  override readonly isComputed = true;
  /** How many of the batch's documents have been ended. */
  protected row = 0;
  private bounds = NO_INTS;
  private ownResiduals = NO_DOUBLES;

  constructor(
    scope: SegmentScope,
    range: ValueRange,
    private readonly standIn?: Long,
  ) {
    super(undefined, undefined, scope.segment.docCount, scope);
    ({ min: this.min, max: this.max, isIntegral: this.isIntegral } = range);
  }

  add(value: number, residual = 0): void {
    const at = this.count++;
    if (at === this.values.length) this.values = withRoom(this.meter, this.values, this.count);
    this.values[at] = value;
    if (residual === 0 && !this.residuals) return;
    if (!this.residuals) this.ownResiduals.fill(0);
    (this.residuals = this.ownResiduals = withRoom(this.meter, this.ownResiduals, this.values.length))[at] = residual;
  }

  protected begin(docCount: number): void {
    this.bounds = withRoom(this.meter, this.bounds, docCount + 1);
    this.row = this.count = 0;
    this.mostPerDoc = 1;
    this.residuals = this.failures = undefined;
  }

  protected endDocument(): void {
    const { standIn } = this;
    const start = this.bounds[this.row];
    if (this.count === start && standIn !== undefined) this.add(Number(standIn), residualOf(standIn));
    if (this.count > start + 1) {
      this.sortFrom(start);
      this.mostPerDoc = Math.max(this.mostPerDoc, this.count - start);
    }
    this.bounds[++this.row] = this.count;
  }

  protected end(): void {
    this.starts = this.mostPerDoc === 1 && this.count === this.row ? undefined : this.bounds;
  }

  /** Collectors expect a document's values in ascending order. */
  private sortFrom(start: number): void {
    const { values, residuals, count } = this;
    let next = start + 1;
    while (next < count && values[next - 1] < values[next]) next++;
    if (next === count) return;
    if (!residuals) return void values.subarray(start, count).sort();
    const cells = Array.from(values.subarray(start, count), (value, i) => [value, residuals[start + i]]);
    cells.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
    for (const [i, cell] of cells.entries()) [values[start + i], residuals[start + i]] = cell;
  }
}
