import { illegalArgument } from '../../common/errors.ts';
import { parseDuration } from '../../common/units.ts';
import type { GeoField, NumberField } from '../../index/mapping/field.ts';
import { cellOf, NANOS_PER_MILLI } from '../../index/mapping/fields/doc-values.ts';
import { LAT_STEP, LON_STEP } from '../../index/mapping/fields/geo/coordinates.ts';
import { arcDistance, parseDistance } from '../../index/mapping/fields/geo/distance.ts';
import { parsePoint } from '../../index/mapping/fields/geo/parse-point.ts';
import { isJsonScalar, type Json, type JsonScalar } from '../../json/value.ts';
import { toDouble } from '../../request/scalars.ts';
import { validPoint } from './geo-query.ts';

/** Distances from an origin among a field's values: in metres, in milliseconds, or as plain numbers. */
export interface Measure {
  distanceTo(value: number, residual: number): number;
  /** Reads a length, such as `2km` or `10d`. */
  lengthOf(value: JsonScalar): number;
}

export function measureFrom(origin: Json, field: GeoField | NumberField, now: number): Measure {
  if (field.family === 'geo') {
    const from = validPoint(parsePoint(origin), 'coerce');
    return {
      distanceTo: (lat, lon) => arcDistance(from.lat, from.lon, lat * LAT_STEP, lon * LON_STEP),
      lengthOf: (value) => parseDistance(value),
    };
  }
  if (!isJsonScalar(origin)) throw illegalArgument(`The origin for [${field.name}] must be a single value`);
  if (!field.isDate) {
    const from = toDouble(origin);
    return { distanceTo: (value) => Math.abs(value - from), lengthOf: toDouble };
  }
  const [fromMillis, fromNanos] = cellOf(field, field.bound('gte', origin, { now }));
  return {
    distanceTo: (millis, nanos) =>
      Math.abs(millis - fromMillis + (field.hasNanos ? (nanos - fromNanos) / NANOS_PER_MILLI : 0)),
    lengthOf: (value) => parseDuration(String(value), field.name),
  };
}
