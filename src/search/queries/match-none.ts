import { Members } from '../../request/members.ts';
import { noDocs } from '../plan/plan.ts';
import { finishQuery, type QueryNode, type QueryType } from './query-type.ts';

export const matchNoneQuery: QueryType<QueryNode<'match_none'>> = {
  parse: (body) => ({ type: 'match_none', boost: finishQuery(new Members(body, 'match_none')) }),
  plan: (_query, context) => noDocs(context),
};
