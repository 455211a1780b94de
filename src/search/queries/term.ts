import { illegalArgument } from '../../common/errors.ts';
import { isJsonScalar, type JsonScalar } from '../../json/value.ts';
import { patternPlan } from '../plan/pattern-plans.ts';
import { valuePlan } from '../plan/value-plans.ts';
import { finishQuery, readFieldQuery, type QueryNode, type QueryType } from './query-type.ts';

export interface TermQuery extends QueryNode<'term'> {
  readonly field: string;
  readonly value: JsonScalar;
  readonly ignoreCase: boolean;
}

export const termQuery: QueryType<TermQuery> = {
  parse(body) {
    const { field, members } = readFieldQuery(body, 'term', 'value');
    const value = members.any('value') ?? members.any('term');
    const ignoreCase = members.boolean('case_insensitive') ?? false;
    const boost = finishQuery(members);
    if (!isJsonScalar(value)) throw illegalArgument('[term] value cannot be null, an array or an object');
    return { type: 'term', field, value, ignoreCase, boost };
  },
  plan: ({ field, value, ignoreCase }, context, weight) =>
    ignoreCase
      ? patternPlan(context, field, { syntax: 'term', text: String(value), ignoreCase }, weight)
      : valuePlan(context, field, value, weight),
};
