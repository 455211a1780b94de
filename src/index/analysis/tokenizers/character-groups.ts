import { illegalArgument } from '../../../common/errors.ts';
import type { Component } from '../component.ts';
import { gramsOf, readGramSizes } from '../grams.ts';
import { unescape } from '../rules.ts';
import { bounded, tokenOf, type Tokenizer } from '../token.ts';
import { CHARACTER_CLASSES, escapeCharacters, readMaxLength, runTokenizer } from './character-runs.ts';

/** Java's names for Unicode's categories, where they are not Unicode's own. */
const CATEGORIES = new Map(
  Object.entries({
    non_spacing_mark: 'Mn',
    combining_spacing_mark: 'Mc',
    decimal_digit_number: 'Nd',
    start_punctuation: 'Ps',
    end_punctuation: 'Pe',
    initial_quote_punctuation: 'Pi',
    final_quote_punctuation: 'Pf',
  }),
);
const CATEGORY =
  /^(?:(?:(?:upper|lower|title)case|modifier|other)_letter|enclosing_mark|(?:letter|other)_number|(?:dash|connector|other)_punctuation|(?:math|currency|modifier|other)_symbol|(?:space|line|paragraph)_separator|control|format|private_use)$/;

export function gramTokenizer(component: Component, isEdge: boolean): Tokenizer {
  const sizes = readGramSizes(component, isEdge);
  const sets = (component.list('token_chars') ?? []).map((name) =>
    tokenCharacters(component, name.trim().toLowerCase()),
  );
  const run = sets.length === 0 ? undefined : new RegExp(`[${sets.join('')}]+`, 'gv');
  function* grams(text: string): ReturnType<Tokenizer> {
    for (const { index, 0: word } of run ? text.matchAll(run) : [{ index: 0, 0: text }]) {
      for (const [start, end] of gramsOf(word, sizes))
        yield tokenOf(word.slice(start, end), index + start, index + end);
    }
  }
  return (text) => bounded(grams(text));
}

export function charGroupTokenizer(component: Component): Tokenizer {
  const breaks = (component.list('tokenize_on_chars') ?? []).map((name) => {
    const character = unescape(name);
    const set = character.length === 1 ? escapeCharacters(character) : CHARACTER_CLASSES.get(name);
    if (set === undefined) throw illegalArgument(`Invalid escaped char in [${name}]`);
    return set;
  });
  return runTokenizer(`[\\p{Any}--[${breaks.join('')}]]`, readMaxLength(component));
}

function tokenCharacters(component: Component, name: string): string {
  if (name === 'custom')
    return escapeCharacters(
      component.required('custom_token_chars', "Token type: 'custom' requires setting `custom_token_chars`"),
    );
  if (CATEGORY.test(name)) return `\\p{${name.replace(/(?<=^|_)./g, (initial) => initial.toUpperCase())}}`;
  const set = CATEGORIES.has(name) ? `\\p{${CATEGORIES.get(name)}}` : CHARACTER_CLASSES.get(name);
  if (set !== undefined) return set;
  throw illegalArgument(
    `Unknown token type: '${name}', must be one of [${[...CHARACTER_CLASSES.keys(), 'custom'].join(', ')}]`,
  );
}
