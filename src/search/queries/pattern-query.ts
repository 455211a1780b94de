import { illegalArgument } from '../../common/errors.ts';
import type { Members } from '../../request/members.ts';
import { readRewrite } from '../plan/expansion-plans.ts';
import { patternPlan, type Pattern } from '../plan/pattern-plans.ts';
import { finishQuery, readFieldQuery, type QueryNode, type QueryType } from './query-type.ts';

export interface PatternQuery extends QueryNode<Pattern['syntax']> {
  readonly field: string;
  readonly pattern: Pattern;
}

/** A query for the terms that fit a pattern. `readOwn` reads the options that only its syntax has. */
export function patternQueryType(
  syntax: Pattern['syntax'],
  readOwn?: (members: Members) => Partial<Pattern>,
): QueryType<PatternQuery> {
  return {
    parse(body) {
      const { field, members } = readFieldQuery(body, syntax, 'value');
      const own = readOwn?.(members);
      const text = (members.any('value') === null ? undefined : members.string('value')) ?? own?.text;
      const ignoreCase = members.boolean('case_insensitive');
      const rewrite = readRewrite(members, 'rewrite');
      const boost = finishQuery(members);
      if (text === undefined) throw illegalArgument(`[${syntax}] value cannot be null`);
      return { type: syntax, field, pattern: { ...own, syntax, text, ignoreCase, rewrite }, boost };
    },
    plan: ({ field, pattern }, context, weight) => patternPlan(context, field, pattern, weight),
  };
}
