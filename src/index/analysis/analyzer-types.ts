import { keywordTokenizer, type Steps } from './analyzer.ts';
import type { ComponentTypes } from './component.ts';
import { lowercase } from './filters/letter-case.ts';
import { standardShortcut } from './standard-shortcut.ts';
import { keeping, normalizing } from './token.ts';
import { runTokenizer, WHITESPACE } from './tokenizers/character-runs.ts';
import { standardTokenizer } from './tokenizers/standard.ts';

const STOP = 'a an and are as at be but by for if in into is it no not of on or such that the their then there these they this to was will with'.split(' ');
const LOWERCASE = normalizing(lowercase);

export const ANALYZER_TYPES: ComponentTypes<Steps> = {
  standard: () => ({ tokenizer: standardTokenizer(), filters: [LOWERCASE], shortcut: standardShortcut }),
  simple: () => ({ tokenizer: runTokenizer('\\p{L}'), filters: [LOWERCASE] }),
  stop: () => ({ tokenizer: runTokenizer('\\p{L}'), filters: [LOWERCASE, keeping(({ text }) => !STOP.includes(text))] }),
  whitespace: () => ({ tokenizer: runTokenizer(`[^${WHITESPACE}]`) }),
  keyword: () => ({ tokenizer: keywordTokenizer }),
};
