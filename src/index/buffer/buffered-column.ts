import { DoubleList, IntList, lowerBound } from '../../codec/lists.ts';
import { withRoom, type Meter } from '../../runtime/memory.ts';
import type { ColumnValues } from '../../segment/column.ts';

/** A field's values in order of arrival, each with its document. */
export class BufferedColumn {
  readonly docs: IntList;
  readonly values: DoubleList;
  /** As long as `values` up to the last value that has a residual. */
  private readonly residuals: DoubleList;
  private readonly read: { count: number; values: Float64Array; residuals: Float64Array; rows: Int32Array };

  constructor(private readonly meter: Meter) {
    this.docs = new IntList(meter);
    this.values = new DoubleList(meter);
    this.residuals = new DoubleList(meter);
    this.read = { count: 0, values: new Float64Array(0), residuals: new Float64Array(0), rows: new Int32Array(0) };
  }

  add(doc: number, value: number, residual = 0): void {
    if (residual !== 0) {
      while (this.residuals.length < this.values.length) this.residuals.push(0);
      this.residuals.push(residual);
    }
    this.docs.push(doc);
    this.values.push(value);
  }

  /** The index of a document's first value, or -1. */
  indexOf(doc: number): number {
    const at = lowerBound(this.docs.values, 0, this.docs.length, doc);
    return at < this.docs.length && this.docs.values[at] === doc ? at : -1;
  }

  residualAt(index: number): number {
    return index < this.residuals.length ? this.residuals.values[index] : 0;
  }

  /** The values of documents `[from, to)`, sorted within each. With `ordinals`, they are mapped and made distinct. */
  readRange(from: number, to: number, ordinals?: Int32Array): ColumnValues {
    const { read, meter } = this;
    const docs = this.docs.values;
    const first = lowerBound(docs, 0, this.docs.length, from);
    let count = lowerBound(docs, first, this.docs.length, to) - first;
    const values = (read.values = withRoom(meter, read.values, count));
    const rows = (read.rows = withRoom(meter, read.rows, count));
    const residuals =
      first < this.residuals.length ? (read.residuals = withRoom(meter, read.residuals, count)) : undefined;
    let isMultiValued = false;
    for (let i = 0; i < count; i++) {
      values[i] = ordinals ? ordinals[this.values.values[first + i]] : this.values.values[first + i];
      rows[i] = docs[first + i] - from;
      if (residuals) residuals[i] = this.residualAt(first + i);
      isMultiValued ||= i > 0 && rows[i] === rows[i - 1];
    }
    if (!isMultiValued) return { count, values, residuals, rows: count === to - from ? undefined : rows };
    for (let start = 0, end = 0; start < count; start = end) {
      while (end < count && rows[end] === rows[start]) end++;
      if (end - start > 1) sortValues(values, residuals, start, end);
    }
    if (ordinals) count = dropRepeats(values, rows, count);
    return { count, values, residuals, rows };
  }
}

function sortValues(values: Float64Array, residuals: Float64Array | undefined, start: number, end: number): void {
  if (!residuals) {
    values.subarray(start, end).sort();
    return;
  }
  const pairs = Array.from(values.subarray(start, end), (value, i) => [value, residuals[start + i]]);
  pairs.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  for (let i = start; i < end; i++) [values[i], residuals[i]] = pairs[i - start];
}

function dropRepeats(values: Float64Array, rows: Int32Array, count: number): number {
  let kept = 1;
  for (let i = 1; i < count; i++) {
    if (rows[i] === rows[kept - 1] && values[i] === values[kept - 1]) continue;
    rows[kept] = rows[i];
    values[kept++] = values[i];
  }
  return kept;
}
