import { compareText } from '../../common/bytes.ts';
import type { Long } from '../../common/long.ts';
import type { NumberField } from '../../index/mapping/field.ts';
import { checkFitsNanos } from '../../index/mapping/fields/date.ts';
import { cellOf, valueOfCell, type Cell } from '../../index/mapping/fields/doc-values.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { allocate, type Meter } from '../../runtime/memory.ts';
import { ColumnCursor, type Column, type ColumnValues } from '../../segment/column.ts';
import { WINDOW_SIZE } from '../../segment/format.ts';
import type { Segment } from '../../segment/segment.ts';
import type { Batch } from '../match/batch.ts';
import { ownOrdinals, SpanCursor } from '../plan/span-cursor.ts';
import { distancesOf } from './distance-sort.ts';
import type { SortValue } from './ranked-hit.ts';
import { scriptedNumbers } from './script-sort.ts';
import { DOUBLES, type SortField } from './sort-field.ts';
import { SHARD_DOC_KEY } from './sort-keys.ts';
import { chooseKeys, type KeyLanes, type NumberKind, type ValueSource } from './sort-modes.ts';

/** Turns one sort key into numbers that compare rightly within one segment. */
export interface KeyReader {
  /** Fills the key's buffers for the batch's documents. */
  read(batch: Batch): void;
  /** The value that a key stands for. May read pages. */
  valueOf(key: number, residual: number): SortValue;
  /** The key and residual that a value has among the segment's. May read pages. */
  keyOf(value: SortValue): Cell;
  /** No key in the window is below the first of these, or above the second. */
  extremes?(window: number): readonly [number, number];
}

/** Reused from one segment to the next. */
export class KeyBuffers implements KeyLanes {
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

/** How one kind of sort reads a segment, before nested objects and the mode have their say. */
interface KeyValues extends Omit<KeyReader, 'read'> {
  readonly source: ValueSource;
  readonly kind: NumberKind;
  readonly missing: Cell;
}

const NO_VALUES: ColumnValues = {
  count: 0,
  values: new Float64Array(0),
  residuals: undefined,
  rows: new Int32Array(0),
};

export function* openKeyReader(
  sortField: SortField,
  place: SegmentPlace,
  buffers: KeyBuffers,
  job: Job,
): Task<KeyReader> {
  const { key, objects } = sortField;
  const values = yield* job.once(() => keyValuesOf(sortField, place, buffers, job));
  if ('read' in values) return values;
  const { kind, missing } = values;
  const source = objects ? yield* objects.lift(place.segment, values.source) : values.source;
  const mode = key.mode ?? (key.descending ? 'max' : 'min');
  return {
    ...values,
    extremes: objects ? undefined : values.extremes?.bind(values),
    read: ({ docs, count, scores }) => chooseKeys(source(docs, count, scores), count, buffers, mode, missing, kind),
  };
}

/** A repeatable step. */
function keyValuesOf(sortField: SortField, place: SegmentPlace, buffers: KeyBuffers, job: Job): KeyValues | KeyReader {
  const { segment } = place;
  const { keys, cursor } = buffers;
  switch (sortField.kind) {
    case 'score':
      return {
        ...spellingOf(DOUBLES),
        read({ scores, count }) {
          for (let i = 0; i < count; i++) keys[i] = Math.fround(scores[i]);
        },
      };
    case 'doc': {
      const docBase = place.docBase + (sortField.key.field === SHARD_DOC_KEY ? place.index * 2 ** 32 : 0);
      return {
        ...spellingOf(DOUBLES),
        read({ docs, count }) {
          for (let i = 0; i < count; i++) keys[i] = docBase + docs[i];
        },
        extremes: (window) => [docBase + window * WINDOW_SIZE, docBase + (window + 1) * WINDOW_SIZE],
      };
    }
    case 'keyword': {
      const { constant } = sortField.field;
      if (constant === undefined) return keywordValues(sortField, segment, cursor, job);
      return {
        read: ({ count }) => [keys, buffers.residuals].forEach((lane) => lane.fill(0, 0, count)),
        valueOf: () => constant,
        keyOf: (value) => [value === null ? extremeFor(sortField) : compareText(String(value), constant), 0],
      };
    }
    case 'number': {
      const { field, numbers, missing } = sortField;
      const column = segment.column(field.name);
      const source = sourceOf(column, cursor);
      const common = { ...spellingOf(numbers), kind: numbers, missing: cellOf(numbers, missing) };
      if (numbers === field) return { ...common, source, extremes: extremesOf(column) };
      return { ...common, source: converted(source, field, numbers) };
    }
    case 'script':
      return {
        ...spellingOf(DOUBLES),
        source: scriptedNumbers(sortField.script.in(segment), job),
        kind: DOUBLES,
        missing: [Number.MAX_VALUE, 0],
      };
    case 'distance': {
      const points = sourceOf(sortField.field && segment.column(sortField.field.name), cursor);
      return {
        ...spellingOf(DOUBLES),
        source: distancesOf(points, sortField.distance, job),
        kind: DOUBLES,
        missing: [Infinity, 0],
      };
    }
  }
}

function spellingOf(kind: NumberKind): Pick<KeyReader, 'valueOf' | 'keyOf'> {
  return {
    valueOf: (key, residual) => valueOfCell(kind, key, residual),
    keyOf: (value) => cellOf(kind, value as Long),
  };
}

function keywordValues(
  sortField: SortField & { kind: 'keyword' },
  segment: Segment,
  cursor: ColumnCursor,
  job: Job,
): KeyValues {
  const { field, missing: standIn } = sortField;
  const { name, termPrefix = '' } = field;
  const { terms, column } = segment.fields.get(name) ?? {};
  const span = ownOrdinals(segment, field);
  /** A text that no document has sorts between its neighbours. */
  const ordinalOf = (text: string): number => {
    const seeker = terms?.cursor();
    const bytes = Buffer.from(termPrefix + text);
    return seeker?.seekExact(bytes, 0, bytes.length) ? seeker.ordinal : (seeker?.ordinal ?? 0) - 0.5;
  };
  const missing = standIn === null ? extremeFor(sortField) : ordinalOf(standIn);
  return {
    source: sourceOf(column, span ? new SpanCursor(job, span) : cursor),
    kind: DOUBLES,
    missing: [missing, 0],
    extremes: span ? undefined : extremesOf(column),
    valueOf: (ordinal) =>
      terms && Number.isInteger(ordinal) ? terms.textOf(ordinal).slice(termPrefix.length) : standIn,
    keyOf(value) {
      if (value === null) return [missing, 0];
      const ordinal = ordinalOf(String(value));
      // It may lie between the same neighbours as the stand-in does.
      return [ordinal, ordinal === missing && standIn !== null ? compareText(String(value), standIn) : 0];
    },
  };
}

function extremeFor({ key }: SortField): number {
  return (key.missing === '_first') === key.descending ? Infinity : -Infinity;
}

function sourceOf(column: Column | undefined, cursor: ColumnCursor): ValueSource {
  return (docs, count) => (column ? cursor.read(column, docs, count) : NO_VALUES);
}

function extremesOf(column: Column | undefined): KeyReader['extremes'] {
  if (!column || column.counts) return undefined;
  return (window) => [column.values.blockMin(window), column.values.blockMax(window)];
}

/** A field's values as `numeric_type` wants them. Only nanoseconds keep what is finer than a millisecond. */
function converted(source: ValueSource, field: NumberField, { width, hasNanos }: NumberKind): ValueSource {
  const keepsResiduals = width !== 'double' && Boolean(field.hasNanos) === Boolean(hasNanos);
  return (docs, docCount, scores) => {
    const { count, values, residuals, rows } = source(docs, docCount, scores);
    for (let i = 0; i < count && width !== 'double'; i++) {
      if (hasNanos) checkFitsNanos(values[i], 0);
      values[i] = Math.trunc(values[i]) + 0;
    }
    return { count, values, rows, residuals: keepsResiduals ? residuals : undefined };
  };
}
