import { illegalArgument } from '../../common/errors.ts';
import { Members } from '../../request/members.ts';
import { bestOfPlan } from '../plan/compound-plans.ts';
import type { Query } from '../plan/plan.ts';
import { planAll } from './bool.ts';
import { finishQuery, parsingError, type QueryNode, type QueryType } from './query-type.ts';

export interface DisMaxQuery extends QueryNode<'dis_max'> {
  readonly queries: readonly Query[];
  readonly tieBreaker: number;
}

export const disMaxQuery: QueryType<DisMaxQuery> = {
  parse(body, parseInner) {
    const members = new Members(body, 'dis_max');
    const queries = members.list('queries')?.map((json) => parseInner(json));
    const tieBreaker = members.double('tie_breaker') ?? 0;
    const boost = finishQuery(members);
    if (!queries) throw parsingError("[dis_max] requires 'queries' field with at least one clause");
    return { type: 'dis_max', queries, tieBreaker, boost };
  },

  *plan({ queries, tieBreaker }, context, weight) {
    if (!(tieBreaker >= 0 && tieBreaker <= 1)) throw illegalArgument('[dis_max] tie_breaker must be in [0, 1]');
    context.addClauses(queries.length - 1);
    return bestOfPlan(yield* planAll(context, queries, weight), tieBreaker);
  },
};
