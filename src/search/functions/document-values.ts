import type { Meter } from '../../runtime/memory.ts';
import { ColumnCursor } from '../../segment/column.ts';
import { NO_MATCH } from '../match/matcher.ts';
import type { Evaluate } from './score-function.ts';

const NO_VALUES = new Float64Array(0);

/** A function of a document's values in a column, which are the ascending `values[from, to)`. */
export function ofValues(
  field: string,
  meter: Meter,
  compute: (values: Float64Array, from: number, to: number, residuals: Float64Array | undefined) => number,
): Evaluate {
  const cursor = new ColumnCursor(meter);
  return (segment, { docs, count }, results) => {
    const column = segment.column(field);
    const {
      values = NO_VALUES,
      residuals,
      rows,
      count: valueCount = 0,
    } = column ? cursor.read(column, docs, count) : {};
    for (let row = 0, to = 0; row < count; row++) {
      const from = to;
      while (to < valueCount && (rows ? rows[to] : to) === row) to++;
      if (results[row] !== NO_MATCH) results[row] = compute(values, from, to, residuals);
    }
  };
}
