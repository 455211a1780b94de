import { illegalArgument } from '../../common/errors.ts';
import type { GeoPoint } from '../../index/mapping/fields/geo/coordinates.ts';
import { metresIn, parseDistance } from '../../index/mapping/fields/geo/distance.ts';
import { parsePoint } from '../../index/mapping/fields/geo/parse-point.ts';
import { Members } from '../../request/members.ts';
import { parsingError, type QueryNode, type QueryType } from '../queries/query-type.ts';
import { finishGeoQuery, regionPlan, validPoint, type GeoQuery } from './geo-query.ts';
import { circleRegion } from './regions.ts';

export interface GeoDistanceQuery extends QueryNode<'geo_distance'>, GeoQuery {
  readonly centre: GeoPoint;
  readonly metres: number;
}

export const geoDistanceQuery: QueryType<GeoDistanceQuery> = {
  parse(body) {
    const members = new Members(body, 'geo_distance');
    const distance = members.scalar('distance');
    const unit = metresIn(members.string('unit') ?? 'm');
    // OpenSearch measures along the arc whatever this says.
    members.choice('distance_type', ['arc', 'plane']);
    const [query, place] = finishGeoQuery(members);
    if (distance === undefined) throw parsingError("geo_distance requires 'distance' to be specified");
    const metres = parseDistance(distance, unit);
    if (!(metres > 0)) throw illegalArgument('distance must be greater than zero');
    return { type: 'geo_distance', ...query, centre: parsePoint(place), metres };
  },

  plan: (query, context, weight) =>
    regionPlan(context, query, () => circleRegion(validPoint(query.centre, query.validation), query.metres), weight),
};
