import { illegalArgument } from '../../common/errors.ts';
import { DEFAULT_EXPANSIONS } from '../plan/fuzzy-plans.ts';
import { textPlan } from '../plan/text-plans.ts';
import { readPhraseOptions, type TextSearch } from '../plan/text-search.ts';
import { finishQuery, readFieldQuery, readQueryText, type QueryNode, type QueryType } from './query-type.ts';

export interface MatchPhrasePrefixQuery extends QueryNode<'match_phrase_prefix'> {
  readonly field: string;
  readonly search: TextSearch;
}

export const matchPhrasePrefixQuery: QueryType<MatchPhrasePrefixQuery> = {
  parse(body) {
    const { field, members } = readFieldQuery(body, 'match_phrase_prefix', 'query');
    const search: TextSearch = {
      ...readPhraseOptions(members, readQueryText(members)),
      kind: 'phrase_prefix',
      maxExpansions: members.integer('max_expansions') ?? DEFAULT_EXPANSIONS,
    };
    if (search.maxExpansions < 0) throw illegalArgument('No negative maxExpansions allowed.');
    return { type: 'match_phrase_prefix', field, search, boost: finishQuery(members) };
  },
  plan: ({ field, search }, context, weight) => textPlan(context, field, search, weight),
};
