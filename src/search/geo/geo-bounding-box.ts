import { illegalArgument } from '../../common/errors.ts';
import type { Box } from '../../index/mapping/fields/geo/coordinates.ts';
import { parsePoint, pointError } from '../../index/mapping/fields/geo/parse-point.ts';
import type { Json } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import type { QueryNode, QueryType } from '../queries/query-type.ts';
import { finishGeoQuery, regionPlan, validPoint, type GeoQuery, type Validation } from './geo-query.ts';
import { Region } from './regions.ts';

export interface GeoBoundingBoxQuery extends QueryNode<'geo_bounding_box'>, GeoQuery {
  readonly box: Box;
}

const SIDES = ['top', 'bottom', 'left', 'right'] as const;
const CORNERS = [
  ['top', 'left'],
  ['top', 'right'],
  ['bottom', 'left'],
  ['bottom', 'right'],
] as const;

export const geoBoundingBoxQuery: QueryType<GeoBoundingBoxQuery> = {
  parse(body) {
    const members = new Members(body, 'geo_bounding_box');
    members.choice('type', ['memory', 'indexed']);
    const [query, place] = finishGeoQuery(members);
    const box = parseBox(place);
    const { top, bottom, left, right } = box;
    for (const side of SIDES) if (!Number.isFinite(box[side])) throw illegalArgument(`[${side}] of the box is invalid`);
    if (top < bottom) throw illegalArgument(`top is below bottom corner: ${top} vs. ${bottom}`);
    if (top === bottom) throw illegalArgument(`top cannot be the same as bottom: ${top} == ${bottom}`);
    if (left === right) throw illegalArgument(`left cannot be the same as right: ${left} == ${right}`);
    return { type: 'geo_bounding_box', ...query, box };
  },

  plan: (query, context, weight) =>
    regionPlan(context, query, () => new Region(validBox(query.box, query.validation)), weight),
};

/** Takes sides, corners, or the two mixed; or WKT. A geohash stands for the corner of its cell that it is named as. */
export function parseBox(json: Json): Box {
  const members = new Members(json, 'geo_bounding_box', 'parse_exception');
  const wkt = members.string('wkt');
  const box = { top: NaN, bottom: NaN, left: NaN, right: NaN };
  for (const side of SIDES) box[side] = members.double(side) ?? NaN;
  for (const [lat, lon] of CORNERS) {
    const corner = members.any(`${lat}_${lon}`);
    if (corner === undefined) continue;
    const point = parsePoint(corner, { cornerOf: (cell) => ({ lat: cell[lat], lon: cell[lon] }) });
    [box[lat], box[lon]] = [point.lat, point.lon];
  }
  members.finish();
  if (wkt === undefined) return box;
  if (SIDES.some((side) => !Number.isNaN(box[side])))
    throw pointError(
      'failed to parse bounding box. Conflicting definition found using well-known text and explicit corners.',
    );
  const numbers = /^\s*bbox\s*\(([^()]*)\)\s*$/i.exec(wkt)?.[1].split(',').map(parseFloat);
  if (numbers?.length !== 4 || numbers.includes(NaN)) throw pointError('failed to parse WKT bounding box');
  const [left, right, top, bottom] = numbers;
  return { top, bottom, left, right };
}

function validBox({ top, bottom, left, right }: Box, validation: Validation): Box {
  const topLeft = validPoint({ lat: top, lon: left }, validation);
  const bottomRight = validPoint({ lat: bottom, lon: right }, validation);
  const goesAround = right > left && (right - left) % 360 === 0;
  return {
    top: topLeft.lat,
    bottom: bottomRight.lat,
    left: goesAround ? -180 : topLeft.lon,
    right: goesAround ? 180 : bottomRight.lon,
  };
}
