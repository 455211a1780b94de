import { keywordTokenizer } from '../analyzer.ts';
import type { ComponentTypes } from '../component.ts';
import type { Tokenizer } from '../token.ts';
import { runTokenizer, WHITESPACE } from './character-runs.ts';
import { standardTokenizer } from './standard.ts';

export const TOKENIZER_TYPES: ComponentTypes<Tokenizer> = {
  keyword: () => keywordTokenizer,
  standard: () => standardTokenizer(),
  whitespace: () => runTokenizer(`[^${WHITESPACE}]`),
};
