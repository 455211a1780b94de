import { illegalArgument } from '../../common/errors.ts';
import { readRewrite } from '../plan/expansion-plans.ts';
import {
  AUTO_FUZZINESS,
  DEFAULT_EXPANSIONS,
  fuzzyPlan,
  readFuzziness,
  type FuzzyOptions,
} from '../plan/fuzzy-plans.ts';
import { finishQuery, readFieldQuery, type QueryNode, type QueryType } from './query-type.ts';

export interface FuzzyQuery extends QueryNode<'fuzzy'> {
  readonly field: string;
  readonly text: string;
  readonly options: FuzzyOptions;
}

export const fuzzyQuery: QueryType<FuzzyQuery> = {
  parse(body) {
    const { field, members } = readFieldQuery(body, 'fuzzy', 'value');
    const text = members.string('value') ?? members.string('term');
    const options = {
      fuzziness: readFuzziness(members) ?? AUTO_FUZZINESS,
      prefixLength: members.integer('prefix_length') ?? 0,
      maxExpansions: members.integer('max_expansions') ?? DEFAULT_EXPANSIONS,
      transpositions: members.boolean('transpositions') ?? true,
      rewrite: readRewrite(members, 'rewrite'),
    };
    const boost = finishQuery(members);
    if (text === undefined) throw illegalArgument('[fuzzy] value cannot be null');
    return { type: 'fuzzy', field, text, options, boost };
  },
  plan: ({ field, text, options }, context, weight) => fuzzyPlan(context, field, text, options, weight),
};
