import { textPlan } from '../plan/text-plans.ts';
import { readMatchOptions, type TextSearch } from '../plan/text-search.ts';
import { finishQuery, readFieldQuery, readQueryText, type QueryNode, type QueryType } from './query-type.ts';

export interface MatchQuery extends QueryNode<'match'> {
  readonly field: string;
  readonly search: TextSearch;
}

export const matchQuery: QueryType<MatchQuery> = {
  parse(body) {
    const { field, members } = readFieldQuery(body, 'match', 'query');
    const search = readMatchOptions(members, readQueryText(members));
    return {
      type: 'match',
      field,
      search,
      boost: finishQuery(members, ['cutoff_frequency']),
    };
  },
  plan: ({ field, search }, context, weight) => textPlan(context, field, search, weight),
};
