import { illegalArgument } from '../../common/errors.ts';
import type { GeoPoint } from '../../index/mapping/fields/geo/coordinates.ts';
import { parsePoint } from '../../index/mapping/fields/geo/parse-point.ts';
import { Members } from '../../request/members.ts';
import type { QueryNode, QueryType } from '../queries/query-type.ts';
import { finishGeoQuery, regionPlan, validPoint, type GeoQuery } from './geo-query.ts';
import { polygonRegion, type Region } from './regions.ts';

export interface GeoPolygonQuery extends QueryNode<'geo_polygon'>, GeoQuery {
  readonly corners: readonly GeoPoint[];
}

/** Each point in the polygon's box is compared with every edge, and a window of points is one step. */
const MAX_CORNERS = 4096;

export const geoPolygonQuery: QueryType<GeoPolygonQuery> = {
  parse(body) {
    const [query, place] = finishGeoQuery(new Members(body, 'geo_polygon'));
    const members = new Members(place, 'geo_polygon');
    const points = members.list('points') ?? [];
    members.finish();
    if (points.length > MAX_CORNERS) throw illegalArgument(`A polygon may have at most [${MAX_CORNERS}] points`);
    const corners = points.map((point) => parsePoint(point));
    const isClosed = corners[0]?.lat === corners.at(-1)?.lat && corners[0]?.lon === corners.at(-1)?.lon;
    if (corners.length < (isClosed ? 4 : 3)) throw illegalArgument('too few points defined for geo_polygon query');
    return { type: 'geo_polygon', ...query, corners };
  },

  plan(query, context, weight) {
    const regionOf = (): Region => polygonRegion(query.corners.map((corner) => validPoint(corner, query.validation)));
    return regionPlan(context, query, regionOf, weight);
  },
};
