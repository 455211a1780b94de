import { ApiError } from '../../../../common/errors.ts';
import { isJsonObject, type Json, type JsonObject } from '../../../../json/value.ts';
import { toDouble } from '../../../../request/scalars.ts';
import type { Box, GeoPoint } from './coordinates.ts';
import { cellOfGeohash } from './geohash.ts';

export interface PointOptions {
  /** Whether a third coordinate is dropped, and not refused. */
  readonly ignoresAltitude?: boolean;
  /** The point that a geohash stands for. Without it, that is the cell's south-western corner. */
  readonly cornerOf?: (cell: Box) => GeoPoint;
}

/** Reads `{lat, lon}`, `[lon, lat]`, `"lat,lon"`, a geohash, WKT or GeoJSON. It may lie off the earth. */
export function parsePoint(json: Json, options: PointOptions = {}): GeoPoint {
  if (Array.isArray(json) && json.every(isNumber)) return fromLonLat(json, options);
  if (isJsonObject(json)) return fromObject(json, options);
  if (typeof json !== 'string') throw pointError('geo_point expected');
  if (/point/i.test(json)) {
    const numbers = /^\s*point\s*\(([^()]*)\)\s*$/i.exec(json)?.[1];
    if (numbers === undefined) throw pointError('Invalid WKT format');
    return fromLonLat(numbers.trim().split(/\s+/), options);
  }
  if (!json.includes(',')) return fromGeohash(json, options);
  const [lat, lon, ...rest] = json.split(',');
  return fromLonLat([lon, lat, ...rest], options);
}

/** Reads one point, or an array of them. Nulls are passed on. */
export function listPoints(json: Json): Json[] {
  return Array.isArray(json) && !isNumber(json[0]) ? json.flatMap(listPoints) : [json];
}

export function pointError(reason: string, cause?: ApiError): ApiError {
  return new ApiError('parse_exception', reason, { cause });
}

function isNumber(json: Json): boolean {
  return typeof json === 'number' || typeof json === 'bigint';
}

function fromLonLat(numbers: readonly Json[], { ignoresAltitude = true }: PointOptions): GeoPoint {
  if (numbers.length < 2 || numbers.length > 3) throw pointError('geo_point expected: it has 2 or 3 coordinates');
  if (numbers.length === 3) {
    const altitude = coordinate(numbers[2], 'altitude');
    if (!ignoresAltitude)
      throw pointError(
        `Exception parsing coordinates: found Z value [${altitude}] but [ignore_z_value] parameter is [false]`,
      );
  }
  return { lat: coordinate(numbers[1], 'latitude'), lon: coordinate(numbers[0], 'longitude') };
}

function fromObject(json: JsonObject, options: PointOptions): GeoPoint {
  const { lat, lon, geohash, type, coordinates } = json;
  const keys = Object.keys(json).sort().join();
  if (keys === 'lat,lon') return fromLonLat([lon, lat], options);
  if (keys === 'geohash' && typeof geohash === 'string') return fromGeohash(geohash, options);
  if (keys === 'coordinates,type') {
    if (typeof type !== 'string' || type.toLowerCase() !== 'point') throw pointError('type must be Point');
    if (Array.isArray(coordinates) && coordinates.every(isNumber)) return fromLonLat(coordinates, options);
    throw pointError('coordinates must be an array of numbers');
  }
  if (keys === 'lat' || keys === 'lon') throw pointError(`field [${keys === 'lat' ? 'lon' : 'lat'}] missing`);
  throw pointError('field must be either [lon|lat], [type|coordinates], or [geohash]');
}

function fromGeohash(hash: string, { cornerOf }: PointOptions): GeoPoint {
  try {
    const cell = cellOfGeohash(hash);
    return cornerOf?.(cell) ?? { lat: cell.bottom, lon: cell.left };
  } catch (error) {
    throw pointError(ApiError.from(error).message, ApiError.from(error));
  }
}

function coordinate(json: Json, name: string): number {
  try {
    if (typeof json !== 'object') return toDouble(json);
  } catch {
    // It is refused below.
  }
  throw pointError(`${name} must be a number`);
}
