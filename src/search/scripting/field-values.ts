import { illegalArgument } from '../../common/errors.ts';
import { toLong } from '../../common/long.ts';
import type { Field, GeoField, KeywordField, NumberField } from '../../index/mapping/field.ts';
import { spellTerm } from '../../index/mapping/fields/doc-values.ts';
import { LAT_STEP, LON_STEP } from '../../index/mapping/fields/geo/coordinates.ts';
import { arcDistance, planeDistance } from '../../index/mapping/fields/geo/distance.ts';
import { parsePoint } from '../../index/mapping/fields/geo/parse-point.ts';
import { readSparseVector, SPARSE_VECTOR } from '../../index/mapping/fields/vector/sparse-vector.ts';
import { bigInteger } from '../../script/library/big-numbers.ts';
import { BytesRef, GeoPoint } from '../../script/library/documents.ts';
import { DateTime } from '../../script/library/time/date-time.ts';
import { makeReadOnly } from '../../script/runtime/containers.ts';
import { Double, Float, type Value } from '../../script/values.ts';

/** A field whose values scripts can read. */
export type ScriptField = KeywordField | NumberField | GeoField;

export function scriptFieldOf(name: string, field: Field | undefined): ScriptField {
  if (!field) throw illegalArgument(`No field found for [${name}] in mapping`);
  if (field.family === 'text') {
    const why = 'Text fields are not optimised for operations that require per-document field data';
    throw illegalArgument(`${why} like aggregations and sorting. Please use a keyword field instead of [${name}].`);
  }
  if (field.hasDocValues && (field.family === 'keyword' || field.family === 'number' || field.family === 'geo'))
    return field;
  throw illegalArgument(
    `Can't load fielddata on [${name}] because fielddata is unsupported on fields of type [${field.type}].`,
  );
}

class StoredPoint extends GeoPoint {
  arcDistance(lat: number, lon: number): number {
    return arcDistance(this.lat, this.lon, lat, lon);
  }

  planeDistance(lat: number, lon: number): number {
    return planeDistance(this.lat, this.lon, lat, lon);
  }

  distanceTo(point: string): number {
    const { lat, lon } = parsePoint(point);
    return this.arcDistance(lat, lon);
  }
}

/** What a script sees of a cell in a column of numbers or points. */
export function cellReader(field: NumberField | GeoField): (value: number, residual: number) => Value {
  if (field.family === 'geo') return (lat, lon) => new StoredPoint(lat * LAT_STEP, lon * LON_STEP);
  if (field.type === 'boolean') return (value) => value !== 0;
  if (field.isDate) return (millis, rest) => new DateTime('ZonedDateTime', millis, field.hasNanos ? rest : 0);
  if (field.width === 'float' || field.width === 'double') return (value) => new Double(value);
  if (field.width === 'unsigned') return (value, residual) => bigInteger(BigInt(toLong(value, residual)));
  return (value, residual) => (residual === 0 ? BigInt(value) : BigInt(value) + BigInt(residual));
}

/** Undefined for a term of another field that shares the dictionary. */
export function valueOfTerm(field: KeywordField, term: string): Value | undefined {
  if (!term.startsWith(field.termPrefix ?? '')) return undefined;
  if (field.type === SPARSE_VECTOR)
    return makeReadOnly(new Map([...readSparseVector(term)].map(([key, weight]) => [key, new Float(weight)])));
  const text = spellTerm(field, term);
  return field.type === 'binary' ? new BytesRef(Buffer.from(text, 'base64')) : text;
}
