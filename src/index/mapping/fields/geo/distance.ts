import { illegalArgument } from '../../../../common/errors.ts';
import type { JsonScalar } from '../../../../json/value.ts';
import { toDouble } from '../../../../request/scalars.ts';

export const EARTH_RADIUS = 6_371_008.7714;
export const RADIANS = Math.PI / 180;

/** Metres in each unit. A name that ends another comes after it. */
const UNITS: readonly (readonly [metres: number, ...names: string[]])[] = [
  [0.0254, 'in', 'inch'],
  [0.9144, 'yd', 'yards'],
  [0.3048, 'ft', 'feet'],
  [1000, 'km', 'kilometers'],
  [1852, 'NM', 'nmi', 'nauticalmiles'],
  [0.001, 'mm', 'millimeters'],
  [0.01, 'cm', 'centimeters'],
  [1609.344, 'mi', 'miles'],
  [1, 'm', 'meters'],
];

export function metresIn(unit: string): number {
  const found = UNITS.find(([, ...names]) => names.includes(unit));
  if (!found) throw illegalArgument(`No distance unit match [${unit}]`);
  return found[0];
}

/** In metres. A bare number counts units of `usualMetres`. */
export function parseDistance(value: JsonScalar, usualMetres = 1): number {
  const text = String(value);
  for (const [metres, ...names] of UNITS) {
    const name = names.find((each) => text.endsWith(each));
    if (name !== undefined) return toDouble(text.slice(0, -name.length)) * metres;
  }
  return toDouble(value) * usualMetres;
}

/** Twice the haversine of the angle between two points, in Lucene's arithmetic. It grows with their distance. */
export function chordOf(lat1: number, lon1: number, lat2: number, lon2: number): number {
  const [x1, x2] = [lat1 * RADIANS, lat2 * RADIANS];
  return 1 - Math.cos(x1 - x2) + Math.cos(x1) * Math.cos(x2) * (1 - Math.cos((lon1 - lon2) * RADIANS));
}

/** In metres, along a great circle. */
export function arcDistance(lat1: number, lon1: number, lat2: number, lon2: number): number {
  return 2 * EARTH_RADIUS * Math.asin(Math.min(1, Math.sqrt(chordOf(lat1, lon1, lat2, lon2) / 2)));
}

/** In metres, as if the earth were flat between the points. */
export function planeDistance(lat1: number, lon1: number, lat2: number, lon2: number): number {
  const x = (lon2 - lon1) * RADIANS * Math.cos(((lat2 + lat1) / 2) * RADIANS);
  const y = (lat2 - lat1) * RADIANS;
  return Math.sqrt(x * x + y * y) * EARTH_RADIUS;
}
