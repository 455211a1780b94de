import { illegalArgument } from '../../common/errors.ts';
import type { GeoField } from '../../index/mapping/field.ts';
import { isOnEarth, wrapPoint, type GeoPoint } from '../../index/mapping/fields/geo/coordinates.ts';
import type { Json } from '../../json/value.ts';
import type { Members } from '../../request/members.ts';
import { matchColumn } from '../match/column-matcher.ts';
import { noDocs, planOf, type Plan, type PlanContext } from '../plan/plan.ts';
import { searchedField } from '../plan/value-plans.ts';
import { finishQuery, parsingError } from '../queries/query-type.ts';
import type { Region } from './regions.ts';

const VALIDATIONS = ['strict', 'coerce', 'ignore_malformed'] as const;
/** What becomes of a request's point that lies off the earth. Only `coerce` makes something of it. */
export type Validation = (typeof VALIDATIONS)[number];

/** What the queries for a region have in common. */
export interface GeoQuery {
  readonly field: string;
  readonly validation: Validation;
  readonly ignoresUnmapped: boolean;
  readonly boost: number;
}

export function readValidation(members: Members): Validation {
  return members.choice('validation_method', VALIDATIONS) ?? 'strict';
}

/** Reads the common members after a query's own. The one that is left names the field, and gives `place`. */
export function finishGeoQuery(members: Members): [query: GeoQuery, place: Json] {
  const validation = readValidation(members);
  const ignoresUnmapped = members.boolean('ignore_unmapped') ?? false;
  const [field, second] = members.remaining().filter((name) => name !== 'boost' && name !== '_name');
  if (field === undefined) throw illegalArgument(`[${members.owner}] requires a field name`);
  if (second !== undefined)
    throw parsingError(`[${members.owner}] query doesn't support multiple fields, found [${field}] and [${second}]`);
  const place = members.any(field) ?? null;
  return [{ field, validation, ignoresUnmapped, boost: finishQuery(members) }, place];
}

export function validPoint(point: GeoPoint, validation: Validation): GeoPoint {
  const valid = validation === 'coerce' ? wrapPoint(point) : point;
  if (isOnEarth(valid)) return valid;
  throw illegalArgument(`couldn't validate latitude/ longitude values: [${point.lat}, ${point.lon}]`);
}

/** Documents with a point in a region, all with one score. */
export function regionPlan(context: PlanContext, query: GeoQuery, regionOf: () => Region, score: number): Plan {
  const field = pointField(context, query);
  if (!field) return noDocs(context);
  const region = regionOf();
  return planOf(context.job, (segment) => {
    const column = segment.column(field.name);
    return column && matchColumn(segment, column, region, score, context.job);
  });
}

function pointField(context: PlanContext, { field: name, ignoresUnmapped }: GeoQuery): GeoField | undefined {
  const field = searchedField(context, name);
  if (field?.family === 'geo' || (!field && ignoresUnmapped)) return field;
  throw illegalArgument(field ? `field [${name}] is not a geo_point field` : `failed to find geo field [${name}]`);
}
