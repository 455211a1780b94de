import type { Field } from '../../index/mapping/field.ts';
import { SPARSE_VECTOR } from '../../index/mapping/fields/vector/sparse-vector.ts';
import { Members } from '../../request/members.ts';
import { matchColumn } from '../match/column-matcher.ts';
import { HasNorm } from '../match/doc-set-matchers.ts';
import { ValueRanges } from '../match/value-ranges.ts';
import { boolPlan, constantPlan } from '../plan/compound-plans.ts';
import { allDocs, planOf, type Plan, type PlanContext } from '../plan/plan.ts';
import { prefixRange, termRangesPlan } from '../plan/term-set-plans.ts';
import { fieldIn } from '../plan/value-plans.ts';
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
    const { schema } = context.index;
    const exact = fieldIn(context.index, name);
    // The name may be a pattern, or that of an object, which exists if any field in it does.
    const fields = exact
      ? [exact]
      : [...new Set([...schema.fieldsMatching(name), ...schema.fieldsMatching(`${name}.*`)])];
    context.addClauses(fields.length - 1);
    return constantPlan(boolPlan({ optional: fields.map((field) => hasValue(context, field)) }), weight);
  },
};

function hasValue(context: PlanContext, field: Field): Plan {
  const { job } = context;
  if ('constant' in field) return allDocs(context, 0);
  if ('termPrefix' in field && field.termPrefix)
    return termRangesPlan(context, field.name, [prefixRange(field.termPrefix)], 0);
  const isFindable =
    field.searchable || field.family === 'feature' || field.type === 'binary' || field.type === SPARSE_VECTOR;
  return planOf(job, (segment) => {
    const { norms, column } = segment.fields.get(field.name) ?? {};
    if (norms) return new HasNorm(norms, 0);
    return column && isFindable ? matchColumn(segment, column, ANY_VALUE, 0, job) : undefined;
  });
}
