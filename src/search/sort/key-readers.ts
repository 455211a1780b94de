import { compareText } from '../../common/bytes.ts';
import { narrow, residualOf, toLong, type Long } from '../../common/long.ts';
import { allocate, type Meter } from '../../runtime/memory.ts';
import { ColumnCursor, type Column, type ColumnValues } from '../../segment/column.ts';
import { WINDOW_SIZE } from '../../segment/format.ts';
import type { Segment } from '../../segment/segment.ts';
import type { Batch } from '../match/batch.ts';
import type { SortValue } from './ranked-hit.ts';
import type { SortField } from './sort-field.ts';
import { SHARD_DOC_KEY, type SortMode } from './sort-keys.ts';

/** Turns one sort key into numbers that compare rightly within one segment. */
export interface KeyReader {
  /** Fills `buffers` for the batch's documents. */
  read(batch: Batch, buffers: KeyBuffers): void;
  /** The value that a key stands for. May read pages. */
  valueOf(key: number, residual: number): SortValue;
  /** The key and residual that a value has among the segment's. May read pages. */
  keyOf(value: SortValue): readonly [number, number];
  /** No key in the window is below the first of these, or above the second. */
  extremes?(window: number): readonly [number, number];
}

/** Reused from one segment to the next. */
export class KeyBuffers {
  readonly keys: Float64Array;
  readonly residuals: Float64Array;
  readonly cursor: ColumnCursor;

  constructor(meter: Meter) {
    this.keys = allocate(meter, Float64Array, WINDOW_SIZE);
    this.residuals = allocate(meter, Float64Array, WINDOW_SIZE);
    this.cursor = new ColumnCursor(meter);
  }
}

export interface SegmentPlace {
  /** The index's position among those of the request. */
  readonly index: number;
  readonly indexName: string;
  readonly segment: Segment;
  /** Documents in the index's earlier segments. */
  readonly docBase: number;
}

/** A repeatable step. */
export function createKeyReader(sortField: SortField, place: SegmentPlace): KeyReader {
  const { indexName, segment } = place;
  const docBase = place.docBase + (sortField.key.field === SHARD_DOC_KEY ? place.index * 2 ** 32 : 0);
  const mode = sortField.key.mode ?? (sortField.key.descending ? 'max' : 'min');
  switch (sortField.kind) {
    case 'score':
      return {
        read({ scores, count }, { keys }) {
          for (let i = 0; i < count; i++) keys[i] = Math.fround(scores[i]);
        },
        valueOf: (key) => key,
        keyOf: numberKeyOf,
      };
    case 'doc':
      return {
        read({ docs, count }, { keys }) {
          for (let i = 0; i < count; i++) keys[i] = docBase + docs[i];
        },
        valueOf: (key) => key,
        keyOf: numberKeyOf,
        extremes: (window) => [docBase + window * WINDOW_SIZE, docBase + (window + 1) * WINDOW_SIZE],
      };
    case 'index':
      return {
        read: () => undefined,
        valueOf: () => indexName,
        keyOf: (name) => [compareText(String(name), indexName), 0],
      };
    case 'keyword':
      return keywordReader(sortField, segment, mode);
    case 'number': {
      const { name, width } = sortField.field;
      const isIntegral = width === 'int' || width === 'long';
      return {
        ...columnReader(segment.column(name), sortField.missing, mode, width),
        valueOf: (key, residual) => (isIntegral ? toLong(key, residual) : key),
        keyOf: numberKeyOf,
      };
    }
  }
}

function keywordReader({ key }: SortField, segment: Segment, mode: SortMode): KeyReader {
  const terms = segment.terms(key.field);
  const standIn = key.missing === '_first' || key.missing === '_last' ? null : String(key.missing);
  /** A text that no document has sorts between its neighbours. */
  const ordinalOf = (text: string): number => {
    const cursor = terms?.cursor();
    const bytes = Buffer.from(text);
    return cursor?.seekExact(bytes, 0, bytes.length) ? cursor.ordinal : (cursor?.ordinal ?? 0) - 0.5;
  };
  const extreme = (key.missing === '_last') !== key.descending ? Infinity : -Infinity;
  const missing = standIn === null ? extreme : ordinalOf(standIn);
  return {
    ...columnReader(segment.column(key.field), missing, mode, 'int'),
    valueOf: (ordinal) => (terms && Number.isInteger(ordinal) ? terms.textOf(ordinal) : standIn),
    keyOf(value) {
      if (value === null) return [missing, 0];
      const ordinal = ordinalOf(String(value));
      // It may lie between the same neighbours as the stand-in does.
      return [ordinal, ordinal === missing && standIn !== null ? compareText(String(value), standIn) : 0];
    },
  };
}

function numberKeyOf(value: SortValue): readonly [number, number] {
  return [Number(value), residualOf(value as Long)];
}

function columnReader(
  column: Column | undefined,
  missing: Long,
  mode: SortMode,
  width: string,
): Pick<KeyReader, 'read' | 'extremes'> {
  return {
    read(batch, { keys, residuals, cursor }) {
      const found = column && cursor.read(column, batch.docs, batch.count);
      if (found && !found.rows) {
        keys.set(found.values.subarray(0, batch.count));
        if (found.residuals) residuals.set(found.residuals.subarray(0, batch.count));
        else residuals.fill(0, 0, batch.count);
        return;
      }
      keys.fill(Number(missing), 0, batch.count);
      residuals.fill(residualOf(missing), 0, batch.count);
      for (let from = 0, to = 0; found?.rows && from < found.count; from = to) {
        const row = found.rows[from];
        while (to < found.count && found.rows[to] === row) to++;
        if (to - from === 1 || mode === 'min' || mode === 'max') {
          const at = mode === 'max' ? to - 1 : from;
          keys[row] = found.values[at];
          residuals[row] = found.residuals ? found.residuals[at] : 0;
        } else {
          const value = combine(found, from, to, mode, width);
          keys[row] = Number(value);
          residuals[row] = residualOf(value);
        }
      }
    },
    extremes:
      column && !column.counts
        ? (window) => [column.values.blockMin(window), column.values.blockMax(window)]
        : undefined,
  };
}

/** The sum, average or median of one document's values, in the arithmetic of the field's Java type. */
function combine({ values, residuals }: ColumnValues, from: number, to: number, mode: SortMode, width: string): Long {
  if (mode === 'median') [from, to] = [(from + to - 1) >> 1, ((from + to) >> 1) + 1];
  const divisor = mode === 'sum' ? 1 : to - from;
  if (width === 'float' || width === 'double') {
    let sum = 0;
    for (let i = from; i < to; i++) sum += values[i];
    return width === 'float' ? Math.fround(sum / divisor) : sum / divisor;
  }
  let sum = 0n;
  for (let i = from; i < to; i++) sum += BigInt(values[i]) + BigInt(residuals ? residuals[i] : 0);
  if (divisor === 1) return narrow(BigInt.asIntN(64, sum));
  // Halves round upwards, and a bigint division rounds towards zero.
  const [twice, doubled] = [2n * sum + BigInt(divisor), 2n * BigInt(divisor)];
  return narrow(twice / doubled - (twice % doubled < 0n ? 1n : 0n));
}
