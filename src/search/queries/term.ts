import { illegalArgument, unsupported } from '../../common/errors.ts';
import { isJsonScalar, type JsonScalar } from '../../json/value.ts';
import { valuePlan } from '../plan/value-plans.ts';
import { finishQuery, readFieldQuery, type QueryNode, type QueryType } from './query-type.ts';

export interface TermQuery extends QueryNode<'term'> {
  readonly field: string;
  readonly value: JsonScalar;
}

export const termQuery: QueryType<TermQuery> = {
  parse(body) {
    const { field, members } = readFieldQuery(body, 'term', 'value');
    const value = members.any('value') ?? members.any('term');
    if (members.boolean('case_insensitive')) throw unsupported('[case_insensitive] in [term]');
    const boost = finishQuery(members);
    if (!isJsonScalar(value)) throw illegalArgument('[term] value cannot be null, an array or an object');
    return { type: 'term', field, value, boost };
  },
  plan: ({ field, value }, context, weight) => valuePlan(context, field, value, weight),
};
