import { Members } from '../../request/members.ts';
import { ID_FIELD } from '../../segment/format.ts';
import { valueSetPlan } from '../plan/value-plans.ts';
import { finishQuery, type QueryNode, type QueryType } from './query-type.ts';

export interface IdsQuery extends QueryNode<'ids'> {
  readonly values: readonly string[];
}

export const idsQuery: QueryType<IdsQuery> = {
  parse(body) {
    const members = new Members(body, 'ids');
    return { type: 'ids', values: members.strings('values') ?? [], boost: finishQuery(members) };
  },
  plan: ({ values }, context, weight) => valueSetPlan(context, ID_FIELD, values, weight),
};
