import { patternQueryType } from './pattern-query.ts';

export const wildcardQuery = patternQueryType('wildcard', (members) => ({ text: members.string('wildcard') }));
