import { ApiError, illegalArgument } from '../../common/errors.ts';
import type { JsonScalar } from '../../json/value.ts';
import type { Members } from '../../request/members.ts';
import { compileDateFormat } from '../../time/date-format.ts';
import { parseTimeZone } from '../../time/time-zone.ts';
import { noDocs } from '../plan/plan.ts';
import { termRangePlan, type TermBound } from '../plan/term-set-plans.ts';
import { columnPlan, termOf, valueField } from '../plan/value-plans.ts';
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
    // For single values, which are all that there are, these three mean the same.
    members.choice('relation', ['intersects', 'within', 'contains']);
    return { type: 'range', field, lower, upper, format, timeZone, boost: finishQuery(members) };
  },

  plan({ field: name, lower, upper, format, timeZone }, context, weight) {
    if (!lower && !upper) return existsQuery.plan({ type: 'exists', field: name, boost: 1 }, context, weight);
    const field = valueField(context, name, 'range');
    if (!field) return noDocs(context);
    if (field.family !== 'number') {
      const termBound = (bound?: Bound): TermBound | undefined =>
        bound && { ...bound, term: termOf(field, bound.value) };
      return termRangePlan(context, name, termBound(lower), termBound(upper), weight);
    }
    const values = { now: context.now, format, zone: timeZone === undefined ? undefined : parseTimeZone(timeZone) };
    const low = lower ? field.bound(lower.inclusive ? 'gte' : 'gt', lower.value, values) : -Infinity;
    const high = upper ? field.bound(upper.inclusive ? 'lte' : 'lt', upper.value, values) : Infinity;
    return columnPlan(context, name, [[low, high]], weight);
  },
};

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
