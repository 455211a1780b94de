import type { JsonOutputObject, JsonScalar } from '../../../src/json/value.ts';
import type { Random } from '../../support/random.ts';

/** What the generators know of a field. A kind of field is a function that returns one; see `FIELD_KINDS`. */
export interface FieldModel {
  readonly family: 'text' | 'keyword' | 'integer' | 'decimal' | 'boolean' | 'date';
  readonly mapping: JsonOutputObject;
  /** A value in its usual spelling, for documents and for queries. */
  value(random: Random): JsonScalar;
  /** A value that a document may hold and that has to be coerced. */
  oddValue?(random: Random): JsonScalar;
  /** Set if dynamic mapping gives this mapping to a field whose first value this is. */
  readonly dynamicFrom?: JsonScalar;
  /** Where numbers and dates lie. Longs that reach the limits have none, and get no sums or histograms. */
  readonly span?: readonly [min: number, max: number];
  /** Multi-fields, by name. */
  readonly subfields?: Readonly<Record<string, FieldModel>>;
}

export interface Field extends FieldModel {
  readonly path: string;
}

export function isNumeric(field: Field): boolean {
  return field.family === 'integer' || field.family === 'decimal';
}

export function hasColumn(field: Field): boolean {
  return field.family !== 'text';
}
