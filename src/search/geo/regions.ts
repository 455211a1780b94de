import {
  encodeLat,
  encodeLon,
  LAT_STEP,
  LON_STEP,
  type Box,
  type GeoPoint,
} from '../../index/mapping/fields/geo/coordinates.ts';
import { chordOf, EARTH_RADIUS, RADIANS } from '../../index/mapping/fields/geo/distance.ts';
import type { Column } from '../../segment/column.ts';
import type { NumberStream } from '../../segment/number-stream.ts';
import { Overlap, type CellSet } from '../match/value-ranges.ts';

/** Short distances are rounded by about this many metres. */
const SLOP = 0.1;

/** The stored points in a box that pass a test, if there is one. The box alone rules most blocks and points out. */
export class Region implements CellSet {
  private readonly south: number;
  private readonly north: number;
  private readonly west: number;
  private readonly east: number;
  private readonly crossesDateLine: boolean;

  constructor(
    { top, bottom, left, right }: Box,
    private readonly test?: (lat: number, lon: number) => boolean,
  ) {
    this.south = Math.ceil(bottom / LAT_STEP);
    this.north = encodeLat(top);
    this.west = Math.ceil(left / LON_STEP);
    this.east = encodeLon(right);
    this.crossesDateLine = left > right;
  }

  has(lat: number, lon: number): boolean {
    if (lat < this.south || lat > this.north || !this.reaches(lon, lon)) return false;
    return !this.test || this.test(lat * LAT_STEP, lon * LON_STEP);
  }

  overlapIn({ values, residuals }: Column, block?: number): Overlap {
    const [south, north] = extremesOf(values, block);
    const [west, east] = extremesOf(residuals, block);
    if (north < this.south || south > this.north || !this.reaches(west, east)) return Overlap.None;
    return !this.test && south >= this.south && north <= this.north && this.spans(west, east)
      ? Overlap.All
      : Overlap.Some;
  }

  shareIn({ values: { min, max } }: Column): number {
    return Math.max(0, Math.min(max, this.north) - Math.max(min, this.south)) / (max - min) || 0;
  }

  /** Whether the box has any of the longitudes from `west` to `east`. */
  private reaches(west: number, east: number): boolean {
    return this.crossesDateLine ? east >= this.west || west <= this.east : east >= this.west && west <= this.east;
  }

  private spans(west: number, east: number): boolean {
    return this.crossesDateLine ? west >= this.west || east <= this.east : west >= this.west && east <= this.east;
  }
}

function extremesOf(stream: NumberStream | undefined, block: number | undefined): readonly [number, number] {
  if (!stream) return [0, 0];
  return block === undefined ? [stream.min, stream.max] : [stream.blockMin(block), stream.blockMax(block)];
}

export function circleRegion(centre: GeoPoint, metres: number): Region {
  const angle = (metres + SLOP) / EARTH_RADIUS;
  const [bottom, top] = [centre.lat - angle / RADIANS, centre.lat + angle / RADIANS];
  const box = { bottom: Math.max(bottom, -90), top: Math.min(top, 90), left: -180, right: 180 };
  if (bottom > -90 && top < 90) {
    const reach = Math.asin(Math.min(1, Math.sin(angle) / Math.cos(centre.lat * RADIANS))) / RADIANS;
    box.left = centre.lon - reach + (centre.lon - reach < -180 ? 360 : 0);
    box.right = centre.lon + reach - (centre.lon + reach > 180 ? 360 : 0);
  }
  const longestChord = angle >= Math.PI ? Infinity : 2 * Math.sin(metres / EARTH_RADIUS / 2) ** 2;
  return new Region(box, (lat, lon) => chordOf(centre.lat, centre.lon, lat, lon) <= longestChord);
}

/** The edges are straight on a flat map, and belong to the polygon. */
export function polygonRegion(corners: readonly GeoPoint[]): Region {
  const lats = Float64Array.from(corners, ({ lat }) => lat);
  const lons = Float64Array.from(corners, ({ lon }) => lon);
  const box = { bottom: Math.min(...lats), top: Math.max(...lats), left: Math.min(...lons), right: Math.max(...lons) };
  return new Region(box, (lat, lon) => {
    let isInside = false;
    for (let to = 0, from = lats.length - 1; to < lats.length; from = to++) {
      if ((lat < lats[from] && lat < lats[to]) || (lat > lats[from] && lat > lats[to])) continue;
      const side = (lons[to] - lons[from]) * (lat - lats[from]) - (lon - lons[from]) * (lats[to] - lats[from]);
      if (side === 0 && (lon - lons[from]) * (lon - lons[to]) <= 0) return true;
      // Counts the edges that a ray to the east crosses.
      if (lats[from] > lat !== lats[to] > lat && side > 0 === lats[to] > lats[from]) isInside = !isInside;
    }
    return isInside;
  });
}
