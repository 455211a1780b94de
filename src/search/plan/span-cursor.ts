import type { Field } from '../../index/mapping/field.ts';
import { allocate, type Meter } from '../../runtime/memory.ts';
import { ColumnCursor, type Column } from '../../segment/column.ts';
import { WINDOW_SIZE } from '../../segment/format.ts';
import type { Segment } from '../../segment/segment.ts';
import { ordinalsIn, prefixRange } from './term-set-plans.ts';

export type OrdinalSpan = readonly [first: number, end: number];

/** The ordinals that are a field's own, if it shares its dictionary. A repeatable step. */
export function ownOrdinals(segment: Segment, field: Field | undefined): OrdinalSpan | undefined {
  if (!field || !('termPrefix' in field) || !field.termPrefix) return undefined;
  const terms = segment.terms(field.name);
  return terms && ordinalsIn(terms, prefixRange(field.termPrefix));
}

/** Reads a column as if it had only the ordinals in a span. */
export class SpanCursor extends ColumnCursor {
  private readonly ownRows: Int32Array;

  constructor(
    meter: Meter,
    private readonly span: OrdinalSpan,
  ) {
    super(meter);
    this.ownRows = allocate(meter, Int32Array, WINDOW_SIZE);
  }

  override read(column: Column, docs: Int32Array, docCount: number): this {
    const { count, values, rows } = super.read(column, docs, docCount);
    const [first, end] = this.span;
    const keptRows = rows ?? this.ownRows;
    let kept = 0;
    for (let i = 0; i < count; i++) {
      if (values[i] < first || values[i] >= end) continue;
      values[kept] = values[i];
      keptRows[kept++] = rows ? rows[i] : i;
    }
    this.count = kept;
    this.rows = keptRows;
    return this;
  }
}
