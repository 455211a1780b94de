import { DoubleList, IntList } from '../../codec/lists.ts';
import { illegalArgument } from '../../common/errors.ts';
import { LAT_STEP, LON_STEP, type GeoPoint } from '../../index/mapping/fields/geo/coordinates.ts';
import { arcDistance, metresIn, planeDistance } from '../../index/mapping/fields/geo/distance.ts';
import { listPoints, parsePoint } from '../../index/mapping/fields/geo/parse-point.ts';
import type { Members } from '../../request/members.ts';
import type { Meter } from '../../runtime/memory.ts';
import { readValidation, type Validation } from '../geo/geo-query.ts';
import type { ValueSource } from './sort-modes.ts';

/** A document's values are the distances from each of its points to each origin. */
export interface DistanceSort {
  readonly origins: readonly GeoPoint[];
  readonly validation: Validation;
  readonly unitMetres: number;
  readonly isPlane: boolean;
  readonly ignoresUnmapped: boolean;
}

const MAX_ORIGINS = 256;

/** Reads its members after those that every sort has. The one that is left names the field. */
export function readDistanceSort(members: Members): [field: string, sort: DistanceSort] {
  const options = {
    validation: readValidation(members),
    unitMetres: metresIn(members.string('unit') ?? 'm'),
    isPlane: members.choice('distance_type', ['arc', 'plane']) === 'plane',
    ignoresUnmapped: members.boolean('ignore_unmapped') ?? false,
  };
  const [field] = members.remaining();
  const points = field === undefined ? [] : listPoints(members.any(field) ?? null);
  if (points.length === 0 || points.length > MAX_ORIGINS)
    throw illegalArgument(`Geo distance sorting needs a field, and from 1 to ${MAX_ORIGINS} points.`);
  return [field, { ...options, origins: points.map((point) => parsePoint(point)) }];
}

export function distancesOf(
  points: ValueSource,
  { origins, unitMetres, isPlane }: DistanceSort,
  meter: Meter,
): ValueSource {
  const distance = isPlane ? planeDistance : arcDistance;
  const [distances, owners] = [new DoubleList(meter), new IntList(meter)];
  return (docs, docCount, scores) => {
    const { count, values: lats, residuals: lons, rows } = points(docs, docCount, scores);
    distances.length = owners.length = 0;
    for (let i = 0; i < count; i++) {
      for (const { lat, lon } of origins) {
        distances.push(distance(lat, lon, lats[i] * LAT_STEP, lons ? lons[i] * LON_STEP : 0) / unitMetres);
        owners.push(rows ? rows[i] : i);
      }
    }
    const isOneEach = !rows && origins.length === 1;
    return {
      count: owners.length,
      values: distances.values,
      residuals: undefined,
      rows: isOneEach ? undefined : owners.values,
    };
  };
}
