import { textPlan } from '../plan/text-plans.ts';
import { readPhraseOptions, type TextSearch } from '../plan/text-search.ts';
import { finishQuery, readFieldQuery, readQueryText, type QueryNode, type QueryType } from './query-type.ts';

export interface MatchPhraseQuery extends QueryNode<'match_phrase'> {
  readonly field: string;
  readonly search: TextSearch;
}

export const matchPhraseQuery: QueryType<MatchPhraseQuery> = {
  parse(body) {
    const { field, members } = readFieldQuery(body, 'match_phrase', 'query');
    const search = readPhraseOptions(members, readQueryText(members));
    return { type: 'match_phrase', field, search, boost: finishQuery(members) };
  },
  plan: ({ field, search }, context, weight) => textPlan(context, field, search, weight),
};
