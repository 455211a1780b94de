import { residualOf, type Long } from '../../../common/long.ts';
import { withRoom, type Meter } from '../../../runtime/memory.ts';
import { ColumnCursor, type Column } from '../../../segment/column.ts';
import { WINDOW_SHIFT } from '../../../segment/format.ts';
import type { Batch } from '../../match/batch.ts';
import { SpanCursor, type OrdinalSpan } from '../../plan/span-cursor.ts';
import { NO_DOUBLES, NO_INTS } from './no-values.ts';
import type { Rows } from './rows.ts';

/** Reads one segment's values of a field a batch at a time, with `missing` for the documents that have none. */
export class ValueReader {
  /** The extremes in the segment. The least is above the greatest if there are no values. */
  readonly min: number;
  readonly max: number;
  /** Whether every value is a safe integer. */
  readonly isIntegral: boolean;
  /** The segment has no more values than this. */
  readonly mostValues: number;
  /** Whether its values are worked out for each document, so that no column tells of them. */
  readonly isComputed: boolean = false;

  /** What `load` has read. */
  count = 0;
  values: Float64Array = NO_DOUBLES;
  residuals: Float64Array | undefined = undefined;
  /** The batch's document `i` has the values `[starts[i], starts[i + 1])`. Undefined if it has value `i` alone. */
  starts: Int32Array | undefined = undefined;
  mostPerDoc = 1;

  /** What `peek` has found. */
  windowMin = 0;
  windowMax = 0;

  /** By position in the batch. */
  protected failures: Map<number, Error> | undefined = undefined;
  private isLoaded = false;
  private cursor: ColumnCursor | undefined = undefined;
  private startBuffer: Int32Array = NO_INTS;
  private valueBuffer: Float64Array = NO_DOUBLES;
  private residualBuffer: Float64Array = NO_DOUBLES;

  constructor(
    readonly column: Column | undefined,
    readonly missing: Long | undefined,
    private readonly docCount: number,
    protected readonly meter: Meter,
    readonly span?: OrdinalSpan,
  ) {
    const standIn = (column?.docCount === docCount && !span) || missing === undefined ? undefined : Number(missing);
    this.min = Math.min(column?.values.min ?? Infinity, standIn ?? Infinity);
    this.max = Math.max(column?.values.max ?? -Infinity, standIn ?? -Infinity);
    this.isIntegral =
      (column?.values.integral ?? true) && Number.isSafeInteger(standIn ?? 0) && !Object.is(standIn, -0);
    this.mostValues = (column?.values.count ?? 0) + (standIn === undefined ? 0 : docCount);
  }

  /** Sets the extremes of the batch's window without decoding it, if each of its documents has one value. */
  peek(batch: Batch): boolean {
    const { column, missing } = this;
    if (!column) {
      this.windowMin = this.windowMax = this.min;
      return typeof missing === 'number';
    }
    if (column.counts || column.residuals || this.span) return false;
    this.windowMin = column.values.blockMin(batch.firstDoc >> WINDOW_SHIFT);
    this.windowMax = column.values.blockMax(batch.firstDoc >> WINDOW_SHIFT);
    // A block's extremes do not tell 0 from -0.
    return this.isIntegral || (this.windowMin !== 0 && this.windowMax !== 0);
  }

  isWholeWindow(batch: Batch): boolean {
    const first = (batch.firstDoc >> WINDOW_SHIFT) << WINDOW_SHIFT;
    return batch.count === Math.min(1 << WINDOW_SHIFT, this.docCount - first);
  }

  /** A repeatable step, which does nothing if it has been done since `forget`. */
  load(batch: Batch): void {
    if (this.isLoaded) return;
    const { column } = this;
    if (!column) this.arrange(batch.count, 0, NO_INTS, NO_DOUBLES, undefined);
    else if (!column.counts && !column.residuals && !this.span && this.isWholeWindow(batch))
      this.loadWindow(column, batch);
    else this.loadDocs(column, batch);
    this.isLoaded = true;
  }

  forget(): void {
    this.isLoaded = false;
  }

  /** Throws if the values of one of these documents could not be had. Others of the batch may be in no bucket. */
  check(rows: Rows): void {
    if (!this.failures) return;
    for (let row = 0; row < rows.count; row++) {
      const failure = this.failures.get(rows.positions ? rows.positions[row] : row);
      if (failure) throw failure;
    }
  }

  private loadWindow(column: Column, batch: Batch): void {
    const decoded = column.values.decode(batch.firstDoc >> WINDOW_SHIFT);
    this.values = this.valueBuffer = withRoom(this.meter, this.valueBuffer, batch.count);
    this.values.set(batch.count === decoded.length ? decoded : decoded.subarray(0, batch.count));
    this.count = batch.count;
  }

  private loadDocs(column: Column, batch: Batch): void {
    this.cursor ??= this.span ? new SpanCursor(this.meter, this.span) : new ColumnCursor(this.meter);
    const { count, values, residuals, rows } = this.cursor.read(column, batch.docs, batch.count);
    this.count = count;
    this.values = values;
    this.residuals = residuals;
    if (rows) this.arrange(batch.count, count, rows, values, residuals);
  }

  /** Takes values that name their documents, and finds where each document's begin. */
  private arrange(
    docCount: number,
    count: number,
    rows: Int32Array,
    values: Float64Array,
    residuals?: Float64Array,
  ): void {
    const { missing } = this;
    const starts = (this.startBuffer = withRoom(this.meter, this.startBuffer, docCount + 1));
    let mostPerDoc = 1;
    for (let row = 0, at = 0; row < docCount; row++) {
      while (at < count && rows[at] === row) at++;
      starts[row + 1] = at;
      mostPerDoc = Math.max(mostPerDoc, at - starts[row]);
    }
    this.mostPerDoc = mostPerDoc;
    this.count = count;
    if (missing !== undefined) this.fillGaps(docCount, starts, values, residuals, missing);
    this.starts = mostPerDoc === 1 && this.count === docCount ? undefined : starts;
  }

  private fillGaps(
    docCount: number,
    starts: Int32Array,
    values: Float64Array,
    residuals: Float64Array | undefined,
    missing: Long,
  ): void {
    const [standIn, standInResidual] = [Number(missing), residualOf(missing)];
    const room = this.count + docCount;
    const filled = (this.valueBuffer = withRoom(this.meter, this.valueBuffer, room));
    const exact =
      residuals || standInResidual !== 0
        ? (this.residualBuffer = withRoom(this.meter, this.residualBuffer, room))
        : undefined;
    let count = 0;
    for (let row = 0, at = 0; row < docCount; row++) {
      const end = starts[row + 1];
      if (at === end) {
        if (exact) exact[count] = standInResidual;
        filled[count++] = standIn;
      }
      for (; at < end; at++) {
        if (exact) exact[count] = residuals ? residuals[at] : 0;
        filled[count++] = values[at];
      }
      starts[row + 1] = count;
    }
    this.count = count;
    this.values = filled;
    this.residuals = exact;
  }
}
