import { unsupported } from '../../common/errors.ts';
import { noDocs, type Query } from '../plan/plan.ts';
import type { QueryType } from './query-type.ts';

export const moreLikeThisQuery: QueryType<Query> = {
  parse() {
    throw unsupported('[more_like_this]');
  },
  plan: (_query, context) => noDocs(context),
};
