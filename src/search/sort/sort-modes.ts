import { narrow, type Long } from '../../common/long.ts';
import type { NumberField } from '../../index/mapping/field.ts';
import { cellOf, valueOfCell, type Cell } from '../../index/mapping/fields/doc-values.ts';
import type { ColumnValues } from '../../segment/column.ts';

export const SORT_MODES = ['min', 'max', 'sum', 'avg', 'median'] as const;
/** How a document's several values become the one that it sorts by. */
export type SortMode = (typeof SORT_MODES)[number];

/** What a sort's numbers are. */
export type NumberKind = Pick<NumberField, 'width' | 'hasNanos'>;

/** Gives the values of ascending documents of one window. It is a repeatable step, and reuses what it returns. */
export type ValueSource = (docs: Int32Array, count: number, scores: Float64Array) => ColumnValues;

/** The one cell that each document sorts by. */
export interface KeyLanes {
  readonly keys: Float64Array;
  readonly residuals: Float64Array;
}

/** Gives each of `count` documents its key. Their values may stand in any order. */
export function chooseKeys(
  found: ColumnValues,
  count: number,
  { keys, residuals }: KeyLanes,
  mode: SortMode,
  missing: Cell,
  kind: NumberKind,
): void {
  const { values, rows } = found;
  if (!rows) {
    keys.set(values.subarray(0, count));
    if (found.residuals) residuals.set(found.residuals.subarray(0, count));
    else residuals.fill(0, 0, count);
    return;
  }
  keys.fill(missing[0], 0, count);
  residuals.fill(missing[1], 0, count);
  for (let from = 0, to = 0; from < found.count; from = to) {
    const row = rows[from];
    while (to < found.count && rows[to] === row) to++;
    if (to - from === 1 || mode === 'min' || mode === 'max') {
      const at = extremeAt(found, from, to, mode === 'max' ? -1 : 1);
      keys[row] = values[at];
      residuals[row] = found.residuals ? found.residuals[at] : 0;
    } else {
      [keys[row], residuals[row]] = cellOf(kind, combine(found, from, to, mode, kind));
    }
  }
}

/** Where the least value is, or with a `sign` of -1 the greatest. */
function extremeAt({ values, residuals }: ColumnValues, from: number, to: number, sign: number): number {
  let best = from;
  for (let at = from + 1; at < to; at++)
    if (sign * (values[at] - values[best] || (residuals ? residuals[at] - residuals[best] : 0)) < 0) best = at;
  return best;
}

/** The sum, average or median of one document's values, in the arithmetic of their Java type. */
function combine(
  { values, residuals }: ColumnValues,
  from: number,
  to: number,
  mode: SortMode,
  kind: NumberKind,
): Long {
  let taken = Array.from(values.subarray(from, to), (value, i) => valueOfCell(kind, value, residuals?.[from + i] ?? 0));
  if (mode === 'median')
    taken = taken.sort((a, b) => (a < b ? -1 : a > b ? 1 : 0)).slice((taken.length - 1) >> 1, (taken.length >> 1) + 1);
  const divisor = mode === 'sum' ? 1 : taken.length;
  if (kind.width === 'float' || kind.width === 'double') {
    const result = taken.reduce<number>((sum, value) => sum + Number(value), 0) / divisor;
    return kind.width === 'float' ? Math.fround(result) : result;
  }
  const sum = taken.reduce<bigint>((total, value) => total + BigInt(value), 0n);
  if (divisor === 1) return narrow(kind.width === 'unsigned' ? BigInt.asUintN(64, sum) : BigInt.asIntN(64, sum));
  // Halves round upwards, and a bigint division rounds towards zero.
  const [twice, doubled] = [2n * sum + BigInt(divisor), 2n * BigInt(divisor)];
  return narrow(twice / doubled - (twice % doubled < 0n ? 1n : 0n));
}
