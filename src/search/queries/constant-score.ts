import { Members } from '../../request/members.ts';
import { constantPlan } from '../plan/compound-plans.ts';
import type { Query } from '../plan/plan.ts';
import { finishQuery, parsingError, type QueryNode, type QueryType } from './query-type.ts';

export interface ConstantScoreQuery extends QueryNode<'constant_score'> {
  readonly filter: Query;
}

export const constantScoreQuery: QueryType<ConstantScoreQuery> = {
  parse(body, parseInner) {
    const members = new Members(body, 'constant_score');
    const filter = members.object('filter');
    const boost = finishQuery(members);
    if (!filter) throw parsingError("[constant_score] requires a 'filter' element");
    return { type: 'constant_score', filter: parseInner(filter), boost };
  },

  *plan({ filter }, context, weight) {
    return constantPlan(yield* context.plan(filter, 0), weight);
  },
};
