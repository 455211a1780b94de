import { toLong, type Long } from '../common/long.ts';
import { allocate, withRoom, type Meter } from '../runtime/memory.ts';
import type { PagedFile } from '../store/paged-file.ts';
import { WINDOW_SHIFT, WINDOW_SIZE, type ColumnInfo } from './format.ts';
import { NumberStream } from './number-stream.ts';
import { Records } from './records.ts';
import { Runs } from './runs.ts';

/** The values of some documents. Those of one document stand together, in ascending order. */
export interface ColumnValues {
  readonly count: number;
  readonly values: Float64Array;
  /** What to add to each value to make it exact (see `Long`). Undefined if they all are. */
  readonly residuals: Float64Array | undefined;
  /** For each value, which of the documents it belongs to. Undefined if value `i` is document `i`'s only one. */
  readonly rows: Int32Array | undefined;
}

/** A field's values by document: numbers, or the ordinals of terms. */
export class Column {
  /** Documents with at least one value. */
  readonly docCount: number;
  readonly values: NumberStream;
  readonly residuals: NumberStream | undefined;
  /** Undefined if every document has one value. Then block `w` of `values` is window `w`. */
  readonly counts: NumberStream | undefined;
  readonly runs: Runs | undefined;
  private readonly windowStarts: Records | undefined;

  constructor(file: PagedFile, { docCount, values, residuals, spread, runs }: ColumnInfo) {
    this.runs = runs && new Runs(file, runs);
    this.docCount = docCount;
    this.values = new NumberStream(file, values);
    this.residuals = residuals && new NumberStream(file, residuals);
    this.counts = spread && new NumberStream(file, spread.counts);
    this.windowStarts = spread && new Records(file, spread.windowStarts);
  }

  get isMultiValued(): boolean {
    return this.values.count > this.docCount;
  }

  /** The index in `values` of the first value of a window, or of the one after the last. */
  windowStart(window: number): number {
    const { windowStarts, values } = this;
    if (!windowStarts) return Math.min(window << WINDOW_SHIFT, values.count);
    return window < windowStarts.count ? windowStarts.int(window) : values.count;
  }

  prefetchDirectory(): void {
    this.values.prefetchDirectory();
    this.residuals?.prefetchDirectory();
    this.counts?.prefetchDirectory();
    this.windowStarts?.prefetchDirectory();
  }

  /** Starts to fetch a window's values. A repeatable step. */
  prefetch(window: number): void {
    const [from, to] = [this.windowStart(window), this.windowStart(window + 1)];
    this.counts?.prefetch(window << WINDOW_SHIFT, (window << WINDOW_SHIFT) + 1);
    this.values.prefetch(from, to);
    this.residuals?.prefetch(from, to);
  }

  /** One document's values, exactly: the plain twin of `ColumnCursor`. */
  valuesOf(doc: number): Long[] {
    let first = doc;
    let count = 1;
    if (this.counts) {
      first = this.windowStart(doc >> WINDOW_SHIFT);
      const counts = this.counts.decode(doc >> WINDOW_SHIFT);
      for (let i = 0; i < doc % WINDOW_SIZE; i++) first += counts[i];
      count = counts[doc % WINDOW_SIZE];
    }
    const found: Long[] = [];
    for (let i = first; i < first + count; i++) {
      found.push(this.residuals ? toLong(this.values.get(i), this.residuals.get(i)) : this.values.get(i));
    }
    return found;
  }
}

/** Reads columns a batch of documents at a time, into buffers that it reuses. */
export class ColumnCursor implements ColumnValues {
  count = 0;
  values: Float64Array;
  residuals: Float64Array | undefined = undefined;
  rows: Int32Array | undefined = undefined;
  private residualBuffer: Float64Array = new Float64Array(0);
  private rowBuffer: Int32Array = new Int32Array(0);
  private indexes: Int32Array = new Int32Array(0);

  constructor(private readonly meter: Meter) {
    this.values = allocate(meter, Float64Array, WINDOW_SIZE);
  }

  /** Reads the values of `docCount` ascending documents of one window. */
  read(column: Column, docs: Int32Array, docCount: number): this {
    this.count = docCount;
    this.rows = undefined;
    const indexes = column.counts && docCount > 0 ? this.locate(column, column.counts, docs, docCount) : docs;
    this.values = withRoom(this.meter, this.values, this.count);
    column.values.gather(indexes, this.count, this.values);
    this.residuals = undefined;
    if (column.residuals) {
      this.residuals = this.residualBuffer = withRoom(this.meter, this.residualBuffer, this.values.length);
      column.residuals.gather(indexes, this.count, this.residuals);
    }
    return this;
  }

  /** Finds where the documents' values are, and sets `count` and `rows`. */
  private locate(column: Column, countStream: NumberStream, docs: Int32Array, docCount: number): Int32Array {
    const window = docs[0] >> WINDOW_SHIFT;
    let index = column.windowStart(window);
    const valuesInWindow = column.windowStart(window + 1) - index;
    const indexes = (this.indexes = withRoom(this.meter, this.indexes, valuesInWindow));
    const rows = (this.rows = this.rowBuffer = withRoom(this.meter, this.rowBuffer, valuesInWindow));
    this.count = 0;
    if (valuesInWindow === 0) return indexes;
    const counts = countStream.decode(window);
    let found = 0;
    for (let row = 0, slot = 0; row < docCount; row++, slot++) {
      for (const wanted = docs[row] & (WINDOW_SIZE - 1); slot < wanted; slot++) index += counts[slot] | 0;
      for (const end = index + (counts[slot] | 0); index < end; index++) {
        indexes[found] = index;
        rows[found++] = row;
      }
    }
    this.count = found;
    return indexes;
  }
}
