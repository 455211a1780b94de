import type { Query } from '../plan/plan.ts';
import type { QueryType } from '../queries/query-type.ts';
import { geoBoundingBoxQuery } from './geo-bounding-box.ts';
import { geoDistanceQuery } from './geo-distance.ts';
import { geoPolygonQuery } from './geo-polygon.ts';

export const GEO_QUERIES: Readonly<Record<string, QueryType<Query>>> = {
  geo_bounding_box: geoBoundingBoxQuery,
  geo_distance: geoDistanceQuery,
  geo_polygon: geoPolygonQuery,
};
