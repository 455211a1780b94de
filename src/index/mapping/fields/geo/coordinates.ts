export interface GeoPoint {
  readonly lat: number;
  readonly lon: number;
}

/** It crosses the date line if `left` is greater than `right`. */
export interface Box {
  readonly top: number;
  readonly bottom: number;
  readonly left: number;
  readonly right: number;
}

/** The degrees in one step of a stored coordinate. */
export const LAT_STEP = 180 / 2 ** 32;
export const LON_STEP = 360 / 2 ** 32;

const GREATEST = 2 ** 31 - 1;

/** Rounds down to a 32-bit integer, as Lucene does. */
export function encodeLat(lat: number): number {
  return Math.min(Math.floor(lat / LAT_STEP), GREATEST) + 0;
}

export function encodeLon(lon: number): number {
  return Math.min(Math.floor(lon / LON_STEP), GREATEST) + 0;
}

export function isOnEarth({ lat, lon }: GeoPoint): boolean {
  return Math.abs(lat) <= 90 && Math.abs(lon) <= 180;
}

/** The place that is reached by going on past a pole or the date line. */
export function wrapPoint({ lat, lon }: GeoPoint): GeoPoint {
  const around = Math.abs(lat) > 90 ? wrapDegrees(lat) : lat;
  if (Math.abs(around) > 90) return { lat: Math.sign(around) * 180 - around, lon: wrapDegrees(lon + 180) };
  return { lat: around, lon: Math.abs(lon) > 180 ? wrapDegrees(lon) : lon };
}

function wrapDegrees(degrees: number): number {
  const rest = degrees % 360;
  const positive = rest <= 0 ? rest + 360 : rest;
  return positive > 180 ? positive - 360 : positive;
}
