import { RADIANS } from '../../../../index/mapping/fields/geo/distance.ts';

// The squares of a web map. At a zoom there are `2 ** zoom` columns, from the west, and as many rows, from the north.

export const GREATEST_ZOOM = 29;

export function tileColumn(lon: number, zoom: number): number {
  return tileAt((lon + 180) / 360, 1 << zoom);
}

export function tileRow(lat: number, zoom: number): number {
  const sine = Math.sin(lat * RADIANS);
  return tileAt(0.5 - Math.log((1 + sine) / (1 - sine)) / (4 * Math.PI), 1 << zoom);
}

/** The outermost tiles take in all that lies beyond them. */
function tileAt(share: number, count: number): number {
  return Math.max(0, Math.min(count - 1, Math.floor(share * count)));
}
