import { illegalArgument } from '../../../../common/errors.ts';
import { RADIANS } from '../../../../index/mapping/fields/geo/distance.ts';

// The squares of a web map. At a zoom there are `2 ** zoom` columns, from the west, and as many rows, from the north.

const GREATEST_ZOOM = 29;

export function checkZoom(zoom: number): number {
  if (zoom >= 0 && zoom <= GREATEST_ZOOM) return zoom;
  throw illegalArgument(`Invalid geotile_grid precision of ${zoom}. Must be between 0 and ${GREATEST_ZOOM}.`);
}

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
