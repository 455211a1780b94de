import { withRoom, type Meter } from '../runtime/memory.ts';
import type { ColumnValues } from './column.ts';
import type { Origins } from './doc-order.ts';
import { WINDOW_SIZE } from './format.ts';
import type { ColumnInput, SegmentInput } from './segment-input.ts';

/** Finds single documents' values in a column of an input: in any order in a buffer, and ascending in a segment. */
export class ValueLookup {
  /** What `moveTo` has found are `values[start, end)`. */
  values: Float64Array = new Float64Array(0);
  residuals: Float64Array | undefined = undefined;
  start = 0;
  end = 0;
  private firstDoc = 0;
  private docCount = 0;
  private starts: Int32Array = new Int32Array(0);
  private isDense = false;

  constructor(
    private readonly input: SegmentInput,
    private readonly column: ColumnInput | undefined,
    private readonly meter: Meter,
  ) {}

  moveTo(doc: number): void {
    if (!this.column) return;
    if (doc < this.firstDoc || doc >= this.firstDoc + this.docCount) this.load(this.column, doc);
    const row = doc - this.firstDoc;
    this.start = this.isDense ? row : this.starts[row];
    this.end = this.isDense ? row + 1 : this.starts[row + 1];
  }

  private load(column: ColumnInput, doc: number): void {
    const { input, meter } = this;
    const firstDoc = (this.firstDoc = input.isBuffered ? 0 : doc - (doc % WINDOW_SIZE));
    const docCount = (this.docCount = Math.min(input.isBuffered ? Infinity : WINDOW_SIZE, input.docCount - firstDoc));
    const { count, values, residuals, rows } = column.readColumn(firstDoc, firstDoc + docCount);
    // The input's columns share their buffers.
    (this.values = withRoom(meter, this.values, count)).set(values.subarray(0, count));
    this.residuals = residuals?.slice(0, count);
    this.isDense = !rows;
    if (!rows) return;
    const starts = (this.starts = withRoom(meter, this.starts, docCount + 1));
    for (let row = 0, at = 0; row <= docCount; row++) {
      while (at < count && rows[at] < row) at++;
      starts[row] = at;
    }
  }
}

/** Gathers the values of a new segment's documents from where they were. */
export class GatheredValues implements ColumnValues {
  count = 0;
  values: Float64Array = new Float64Array(0);
  residuals: Float64Array | undefined = undefined;
  rows: Int32Array | undefined = undefined;
  private rowBuffer: Int32Array = new Int32Array(0);

  constructor(
    private readonly lookups: readonly ValueLookup[],
    private readonly mappings: readonly (Int32Array | undefined)[],
    private readonly meter: Meter,
  ) {}

  gather({ inputs, docs }: Origins, from: number, to: number): this {
    let isDense = true;
    this.count = 0;
    this.residuals = undefined;
    for (let doc = from; doc < to; doc++) {
      const lookup = this.lookups[inputs[doc]];
      const mapping = this.mappings[inputs[doc]];
      lookup.moveTo(docs[doc]);
      const { start, end, values, residuals } = lookup;
      isDense &&= end - start === 1;
      if (this.count + end - start > this.rowBuffer.length) this.grow(this.count + end - start);
      for (let at = start; at < end; at++, this.count++) {
        this.values[this.count] = mapping ? mapping[values[at]] : values[at];
        this.rowBuffer[this.count] = doc - from;
        if (residuals?.[at]) (this.residuals ??= new Float64Array(this.values.length))[this.count] = residuals[at];
      }
    }
    this.rows = isDense ? undefined : this.rowBuffer;
    return this;
  }

  private grow(count: number): void {
    const { meter } = this;
    this.rowBuffer = withRoom(meter, this.rowBuffer, count);
    this.values = withRoom(meter, this.values, this.rowBuffer.length);
    this.residuals &&= withRoom(meter, this.residuals, this.values.length);
  }
}
