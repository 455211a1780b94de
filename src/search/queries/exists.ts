import type { Field } from '../../index/mapping/field.ts';
import { INDEX_FIELD } from '../../index/mapping/schema.ts';
import { Members } from '../../request/members.ts';
import { matchColumn } from '../match/column-matcher.ts';
import { HasNorm } from '../match/doc-set-matchers.ts';
import { ValueRanges } from '../match/value-ranges.ts';
import { boolPlan, constantPlan } from '../plan/compound-plans.ts';
import { allDocs, planOf, type Plan, type PlanContext } from '../plan/plan.ts';
import { finishQuery, parsingError, type QueryNode, type QueryType } from './query-type.ts';

export interface ExistsQuery extends QueryNode<'exists'> {
  readonly field: string;
}

const ANY_VALUE = new ValueRanges([[-Infinity, Infinity]]);

export const existsQuery: QueryType<ExistsQuery> = {
  parse(body) {
    const members = new Members(body, 'exists');
    const field = members.string('field');
    const boost = finishQuery(members);
    if (!field) throw parsingError('[exists] must be provided with a [field]');
    return { type: 'exists', field, boost };
  },

  plan({ field: name }, context, weight) {
    if (name === INDEX_FIELD) return allDocs(context, weight);
    const { schema } = context.index;
    const exact = schema.field(name);
    // The name may be a pattern, or that of an object, which exists if any field in it does.
    const fields = exact
      ? [exact]
      : [...new Set([...schema.fieldsMatching(name), ...schema.fieldsMatching(`${name}.*`)])];
    context.addClauses(fields.length - 1);
    return constantPlan(boolPlan({ optional: fields.map((field) => hasValue(context, field)) }), weight);
  },
};

function hasValue({ job }: PlanContext, field: Field): Plan {
  return planOf(job, (segment) => {
    const { norms, column } = segment.fields.get(field.name) ?? {};
    if (norms) return new HasNorm(norms, 0);
    return column && (field.searchable || field.family === 'vector')
      ? matchColumn(segment, column, ANY_VALUE, 0, job)
      : undefined;
  });
}
