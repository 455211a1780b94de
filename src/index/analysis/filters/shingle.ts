import { illegalArgument } from '../../../common/errors.ts';
import { readSetting } from '../../../settings/settings.ts';
import type { Component } from '../component.ts';
import { multiplying, placesOf, tokenOf, type Pass, type Token, type TokenFilter } from '../token.ts';
import { readWords, wordTest } from './word-lists.ts';

/** Stands in the place of a word that was removed. */
const FILLER = '<FILLER>';
const MAX_SIZE = 100;

export function shingleFilter(component: Component): TokenFilter {
  const [min, max] = [component.integer('min_shingle_size', 2), component.integer('max_shingle_size', 2)];
  const keepsWords = component.boolean('output_unigrams', true);
  const keepsLoneWords = component.boolean('output_unigrams_if_no_shingles');
  const separator = component.string('token_separator') ?? ' ';
  const filler = component.string('filler_token') ?? '_';
  const difference = max - min + Number(keepsWords);
  const limit = readSetting(component.settings, 'index.max_shingle_diff');
  if (difference > limit) {
    throw illegalArgument(
      'In Shingle TokenFilter the difference between max_shingle_size and min_shingle_size (and +1 if outputting ' +
        `unigrams) must be less than or equal to: [${limit}] but was [${difference}]. This limit can be set by ` +
        'changing the [index.max_shingle_diff] index level setting.',
    );
  }
  if (max < 2 || max > MAX_SIZE) throw illegalArgument(`Max shingle size must be >= 2 and <= ${MAX_SIZE}`);
  if (min < 2) throw illegalArgument('Min shingle size must be >= 2');
  if (min > max) throw illegalArgument('Min shingle size must be <= max shingle size');

  const filter = multiplying(function* (tokens, pass) {
    let hasWords = keepsWords;
    let isFirst = true;
    for (const window of windowsOf(withFillers(tokens, pass, filler, max - 1), max)) {
      hasWords ||= isFirst && keepsLoneWords && window.length < min;
      isFirst = false;
      let increment = 1;
      for (let size = hasWords ? 1 : min; size <= window.length; size = Math.max(min, size + 1)) {
        const words = window.slice(0, size);
        if (words.every(({ type }) => type === FILLER)) continue;
        yield { ...joined(words, separator), increment, span: keepsWords ? size : Math.max(1, size - min + 1) };
        increment = 0;
      }
    }
  });
  return { ...filter, breaksGraph: keepsWords || min !== max };
}

/** Shingles of one size, as `search_as_you_type` has. Those that run past the end are padded if `pads`. */
export function fixedShingles(size: number, pads: boolean): TokenFilter {
  return multiplying(function* (tokens, pass) {
    const places = placesOf(withFillers(tokens, pass, '', Infinity));
    let increment = 0;
    for (const window of windowsOf(places, size)) {
      increment++;
      if (window[0][0].type === FILLER || (window.length < size && !pads)) continue;
      while (window.length < size) window.push([{ ...window[window.length - 1][0], text: '' }]);
      for (const words of pathsThrough(window)) {
        const { end } = words.findLast(({ type }) => type !== FILLER) as Token;
        yield { ...joined(words, ' '), end, increment, span: 1 };
        increment = 0;
      }
    }
  });
}

/** Pairs each common word with its neighbours. A query needs only the pairs. */
export function commonGramsFilter(component: Component): TokenFilter {
  if (!component.has('common_words'))
    throw illegalArgument(
      'missing or empty [common_words] or [common_words_path] configuration for common_grams token filter',
    );
  const isCommon = wordTest(readWords(component, 'common_words'), component.boolean('ignore_case'));
  const isForQueries = component.boolean('query_mode');
  return multiplying(function* (tokens) {
    let followsPair = false;
    for (const [word, next] of windowsOf(tokens, 2)) {
      const isPaired = next !== undefined && (isCommon(word.text) || isCommon(next.text));
      if (!isForQueries || !(isPaired || (followsPair && !next))) yield { ...word };
      const pair = isPaired && tokenOf(`${word.text}_${next.text}`, word.start, next.end, 'gram');
      if (pair) yield isForQueries ? pair : { ...pair, increment: 0, span: 2 };
      followsPair = isPaired;
    }
  });
}

function joined(words: readonly Token[], separator: string): Token {
  if (words.length === 1) return words[0];
  const text = words.map((word) => word.text).join(separator);
  return { ...words[0], text, end: words[words.length - 1].end, type: 'shingle' };
}

function* withFillers(tokens: Iterable<Token>, pass: Pass, text: string, most: number): Iterable<Token> {
  for (const token of tokens) {
    for (let i = Math.min(most, token.increment - 1); i > 0; i--) yield tokenOf(text, token.start, token.start, FILLER);
    yield token;
  }
  for (let i = Math.min(most, pass.trailing); i > 0; i--) yield tokenOf(text, pass.end, pass.end, FILLER);
}

/** Each item with those after it, up to `size` in all. */
function* windowsOf<Item>(items: Iterable<Item>, size: number): Iterable<Item[]> {
  const window: Item[] = [];
  for (const item of items) {
    if (window.push(item) < size) continue;
    yield [...window];
    window.shift();
  }
  for (; window.length > 0; window.shift()) yield [...window];
}

function* pathsThrough([place, ...rest]: readonly Token[][]): Iterable<Token[]> {
  for (const token of place) for (const path of rest.length > 0 ? pathsThrough(rest) : [[]]) yield [token, ...path];
}
