import { Members } from '../../request/members.ts';
import { allDocs } from '../plan/plan.ts';
import { finishQuery, type QueryNode, type QueryType } from './query-type.ts';

export type MatchAllQuery = QueryNode<'match_all'>;

export const MATCH_ALL: MatchAllQuery = { type: 'match_all', boost: 1 };

export const matchAllQuery: QueryType<MatchAllQuery> = {
  parse: (body) => ({ type: 'match_all', boost: finishQuery(new Members(body, 'match_all')) }),
  plan: (_query, context, weight) => allDocs(context, weight),
};
