import type { Analyzer } from '../analyzer.ts';
import type { ComponentTypes } from '../component.ts';
import { normalizing, type TokenFilter } from '../token.ts';
import { lowercase, uppercase } from './letter-case.ts';

/** A filter that has rules to analyze is made once the steps before it are known. */
export const FILTER_TYPES: ComponentTypes<TokenFilter | ((before: Analyzer) => TokenFilter)> = {
  lowercase: () => normalizing(lowercase),
  uppercase: () => normalizing(uppercase),
};
