import { textPlan } from '../plan/text-plans.ts';
import { plainSearch, readTermOptions, type TextSearch } from '../plan/text-search.ts';
import { finishQuery, readFieldQuery, readQueryText, type QueryNode, type QueryType } from './query-type.ts';

export interface MatchBoolPrefixQuery extends QueryNode<'match_bool_prefix'> {
  readonly field: string;
  readonly search: TextSearch;
}

export const matchBoolPrefixQuery: QueryType<MatchBoolPrefixQuery> = {
  parse(body) {
    const { field, members } = readFieldQuery(body, 'match_bool_prefix', 'query');
    const search: TextSearch = {
      ...plainSearch(readQueryText(members)),
      ...readTermOptions(members),
      kind: 'bool_prefix',
    };
    return { type: 'match_bool_prefix', field, search, boost: finishQuery(members) };
  },
  plan: ({ field, search }, context, weight) => textPlan(context, field, search, weight),
};
