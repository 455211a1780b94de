import { narrow, residualOf, toLong, type Long } from '../../../common/long.ts';
import type { Column } from '../../../segment/column.ts';
import { WINDOW_SHIFT, WINDOW_SIZE } from '../../../segment/format.ts';
import type { Segment } from '../../../segment/segment.ts';
import type { GeoField, KeywordField, NumberField } from '../field.ts';
import { LAT_STEP, LON_STEP, type GeoPoint } from './geo/coordinates.ts';

/** A value as a column holds it. Comparing the pairs in order compares the values. */
export type Cell = readonly [value: number, residual: number];

export const NANOS_PER_MILLI = 1_000_000;

export function cellOf({ hasNanos }: Pick<NumberField, 'hasNanos'>, value: Long): Cell {
  if (!hasNanos || !Number.isFinite(Number(value))) return [Number(value), residualOf(value)];
  const nanos = BigInt(value);
  return [Number(nanos / BigInt(NANOS_PER_MILLI)), Number(nanos % BigInt(NANOS_PER_MILLI))];
}

export function valueOfCell(
  { hasNanos, width }: Pick<NumberField, 'hasNanos' | 'width'>,
  value: number,
  residual: number,
): Long {
  if (hasNanos) return narrow(BigInt(value) * BigInt(NANOS_PER_MILLI) + BigInt(residual));
  return width === 'float' || width === 'double' ? value : toLong(value, residual);
}

/** One document's cells in ascending order. Like the readers below, it is a repeatable step. */
export function cellsOf(column: Column | undefined, doc: number): Cell[] {
  if (!column) return [];
  let [first, count] = [doc, 1];
  if (column.counts) {
    first = column.windowStart(doc >> WINDOW_SHIFT);
    const counts = column.counts.decode(doc >> WINDOW_SHIFT);
    for (let i = 0; i < doc % WINDOW_SIZE; i++) first += counts[i];
    count = counts[doc % WINDOW_SIZE];
  }
  const cells: Cell[] = [];
  for (let i = first; i < first + count; i++) cells.push([column.values.get(i), column.residuals?.get(i) ?? 0]);
  return cells;
}

export function readPoints(segment: Segment, { name }: GeoField, doc: number): GeoPoint[] {
  return cellsOf(segment.column(name), doc).map(([lat, lon]) => ({ lat: lat * LAT_STEP, lon: lon * LON_STEP }));
}

export function readKeywords(segment: Segment, field: KeywordField, doc: number): string[] {
  const { name, constant, termPrefix = '' } = field;
  if (constant !== undefined) return [constant];
  const terms = segment.keywordsOf(name, doc) ?? [];
  return terms.filter((term) => term.startsWith(termPrefix)).map((term) => spellTerm(field, term));
}

/** What users know a term of the field's dictionary as. */
export function spellTerm({ spell, termPrefix = '' }: KeywordField, term: string): string {
  return spell ? spell(term) : term.slice(termPrefix.length);
}
