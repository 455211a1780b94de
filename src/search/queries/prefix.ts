import { patternQueryType } from './pattern-query.ts';

export const prefixQuery = patternQueryType('prefix');
