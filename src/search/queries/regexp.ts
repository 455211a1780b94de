import { REGEXP_FLAGS } from '../automata/regexp.ts';
import { patternQueryType } from './pattern-query.ts';
import { readFlags } from './query-type.ts';

export const regexpQuery = patternQueryType('regexp', (members) => {
  const named = readFlags(members, REGEXP_FLAGS);
  return { flags: members.integer('flags_value') ?? named, maxStates: members.integer('max_determinized_states') };
});
