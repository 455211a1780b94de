import { illegalArgument } from '../../common/errors.ts';
import type { Json } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { measureFrom } from '../geo/measure.ts';
import { matchScoredCells } from '../match/scored-cells.ts';
import { noDocs, planOf } from '../plan/plan.ts';
import { searchedField } from '../plan/value-plans.ts';
import { finishQuery, type QueryNode, type QueryType } from './query-type.ts';

export interface DistanceFeatureQuery extends QueryNode<'distance_feature'> {
  readonly field: string;
  readonly origin: Json;
  /** The distance at which the score is halved. */
  readonly pivot: string;
}

export const distanceFeatureQuery: QueryType<DistanceFeatureQuery> = {
  parse(body) {
    const members = new Members(body, 'distance_feature', 'x_content_parse_exception');
    const [field, origin, pivot] = [members.string('field'), members.any('origin'), members.string('pivot')];
    const boost = finishQuery(members);
    if (field === undefined || origin === undefined || pivot === undefined)
      throw illegalArgument('Required [field, origin, pivot]');
    return { type: 'distance_feature', field, origin, pivot, boost };
  },

  plan(query, context, weight) {
    const field = searchedField(context, query.field);
    if (!field) return noDocs(context);
    if (field.family !== 'geo' && !(field.family === 'number' && field.isDate)) {
      throw illegalArgument(
        `Illegal data type of [${field.type}]! [distance_feature] query can only be run on a date, date_nanos or geo_point field type!`,
      );
    }
    const measure = measureFrom(query.origin, field, context.now);
    const pivot = measure.lengthOf(query.pivot);
    if (!(pivot > 0 && pivot < Infinity)) throw illegalArgument(`pivotDistance must be > 0, got ${pivot}`);
    const scoreOf = (value: number, residual: number): number =>
      (weight * pivot) / (pivot + measure.distanceTo(value, residual));
    return planOf(context.job, (segment) =>
      matchScoredCells(segment, field.name, [-Infinity, Infinity], scoreOf, context.job),
    );
  },
};
