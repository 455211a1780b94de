import { ApiError, illegalArgument } from '../../common/errors.ts';
import type { Comparison, KeywordField, TextField } from '../../index/mapping/field.ts';
import type { JsonScalar } from '../../json/value.ts';
import type { Members } from '../../request/members.ts';
import { compileDateFormat } from '../../time/date-format.ts';
import { parseTimeZone } from '../../time/time-zone.ts';
import { noDocs, type Plan, type PlanContext } from '../plan/plan.ts';
import { relationPlan, RELATIONS, type Relation } from '../plan/range-field-plans.ts';
import { prefixRange, termRangesPlan, type TermBound } from '../plan/term-set-plans.ts';
import { allOrNone, columnPlan, isValueField, searchedField, termOf, wrongFieldType } from '../plan/value-plans.ts';
import { existsQuery } from './exists.ts';
import { finishQuery, readFieldQuery, type QueryNode, type QueryType } from './query-type.ts';

interface Bound {
  readonly value: JsonScalar;
  readonly inclusive: boolean;
}

export interface RangeQuery extends QueryNode<'range'> {
  readonly field: string;
  readonly lower: Bound | undefined;
  readonly upper: Bound | undefined;
  readonly format: string | undefined;
  readonly timeZone: string | undefined;
  /** Only fields of ranges care. */
  readonly relation?: Relation;
}

export const rangeQuery: QueryType<RangeQuery> = {
  parse(body) {
    const { field, members } = readFieldQuery(body, 'range');
    const lower = readBound(members, 'gt', 'gte', 'from', 'include_lower');
    const upper = readBound(members, 'lt', 'lte', 'to', 'include_upper');
    const format = members.string('format');
    const timeZone = members.string('time_zone');
    if (format !== undefined) compileDateFormat(format);
    if (timeZone !== undefined) checkTimeZone(timeZone);
    const relation = members.choice('relation', RELATIONS);
    return { type: 'range', field, lower, upper, format, timeZone, relation, boost: finishQuery(members) };
  },

  plan({ field: name, lower, upper, format, timeZone, relation = 'intersects' }, context, weight) {
    if (!lower && !upper) return existsQuery.plan({ type: 'exists', field: name, boost: 1 }, context, weight);
    const field = searchedField(context, name);
    if (!field) return noDocs(context);
    const values = { now: context.now, format, zone: timeZone === undefined ? undefined : parseTimeZone(timeZone) };
    const above: Comparison = lower?.inclusive === false ? 'gt' : 'gte';
    const below: Comparison = upper?.inclusive === false ? 'lt' : 'lte';
    if (field.family === 'range') {
      const [low, high] = [field.keyOf(above, lower?.value, values), field.keyOf(below, upper?.value, values)];
      if (low <= high) return relationPlan(context, field, relation, [[low, high]], weight);
      if (field.keyOf('gte', lower?.value, values) <= field.keyOf('lte', upper?.value, values)) return noDocs(context);
      throw illegalArgument(
        `Range query \`from\` value (${lower?.value}) is greater than \`to\` value (${upper?.value})`,
      );
    }
    if (!isValueField(field)) throw wrongFieldType(field, 'range');
    if (field.family !== 'number') return termsBetween(context, field, lower, upper, weight);
    const low = lower ? field.bound(above, lower.value, values) : -Infinity;
    const high = upper ? field.bound(below, upper.value, values) : Infinity;
    return columnPlan(context, field, [[low, high]], weight);
  },
};

function termsBetween(
  context: PlanContext,
  field: TextField | KeywordField,
  lower: Bound | undefined,
  upper: Bound | undefined,
  weight: number,
): Plan {
  const [from, to] = [lower, upper].map(
    (bound): TermBound | undefined => bound && { inclusive: bound.inclusive, term: termOf(field, bound.value) },
  );
  const { constant, termPrefix } = field.family === 'keyword' ? field : {};
  if (constant !== undefined) {
    const allows = (bound: TermBound | undefined, sign: number): boolean =>
      !bound || sign * Buffer.from(constant).compare(bound.term) >= (bound.inclusive ? 0 : 1);
    return allOrNone(context, allows(from, 1) && allows(to, -1), weight);
  }
  const [first, last] = termPrefix === undefined ? [] : prefixRange(termPrefix);
  return termRangesPlan(context, field.name, [[from ?? first, to ?? last]], weight);
}

/** Of several bounds for one side, the last one counts. Null means none. */
function readBound(
  members: Members,
  exclusive: string,
  inclusive: string,
  plain: string,
  flag: string,
): Bound | undefined {
  let value: JsonScalar | undefined;
  let isInclusive = true;
  for (const name of members.remaining()) {
    if (name === flag) isInclusive = members.boolean(name) ?? true;
    if (name !== exclusive && name !== inclusive && name !== plain) continue;
    const given = members.any(name) ?? undefined;
    if (typeof given === 'object') throw illegalArgument(`[range] bound [${name}] must be a single value`);
    value = given;
    if (name !== plain) isInclusive = name === inclusive;
  }
  return value === undefined ? undefined : { value, inclusive: isInclusive };
}

export function checkTimeZone(id: string): void {
  try {
    parseTimeZone(id);
  } catch (error) {
    const cause = ApiError.from(error);
    throw new ApiError('illegal_argument_exception', cause.message, { cause });
  }
}
