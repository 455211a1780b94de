import { illegalArgument } from '../../../common/errors.ts';
import type { Component } from '../component.ts';
import { tokenOf, type Tokenizer } from '../token.ts';

const MAX_TOKEN_LENGTH = 1024 * 1024;

/** Java's whitespace leaves out the spaces that forbid a line break, and takes in the ASCII separators. */
export const WHITESPACE = '[[\\p{Separator}\\t-\\r\\x1c-\\x1f]--[\\u00a0\\u2007\\u202f]]';

/** Sets of characters by the names that settings give them, as parts of a regular expression with the flag `v`. */
export const CHARACTER_CLASSES: ReadonlyMap<string, string> = new Map([
  ['letter', '\\p{Letter}'],
  ['digit', '\\p{Nd}'],
  ['whitespace', WHITESPACE],
  ['punctuation', '\\p{Punctuation}'],
  ['symbol', '\\p{Symbol}'],
]);

/** Characters of a user's, spelt so that none has a meaning in a regular expression. */
export function escapeCharacters(characters: string): string {
  return Array.from(characters, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`).join('');
}

export function readMaxLength(component: Component): number {
  const length = component.integer('max_token_length', 255);
  if (length > 0 && length <= MAX_TOKEN_LENGTH) return length;
  throw illegalArgument(`max_token_length must be from 1 to ${MAX_TOKEN_LENGTH}, got [${length}]`);
}

/** Makes a token of each run of some characters. A run is cut as soon as it has `maxUnits` UTF-16 units. */
export function runTokenizer(characters: string, maxUnits = 255): Tokenizer {
  let run: RegExp | undefined;
  return function* (text) {
    run ??= new RegExp(`${characters}{1,${maxUnits}}`, 'gv');
    for (let at = 0; ;) {
      run.lastIndex = at;
      const match = run.exec(text);
      if (!match) return;
      at = match.index + Math.min(match[0].length, maxUnits);
      if ((text.codePointAt(at - 1) as number) > 0xffff) at++;
      yield tokenOf(text.slice(match.index, at), match.index, at);
    }
  };
}
