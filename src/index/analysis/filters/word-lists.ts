import { illegalArgument, unsupported } from '../../../common/errors.ts';
import { javaTrim } from '../../../script/java/text.ts';
import { lookUp, type Component } from '../component.ts';
import { LACKING } from '../lacking.ts';
import { STOP_WORDS } from '../languages/stop-words.ts';
import { compilePattern } from '../patterns/pattern.ts';
import { arrowRules } from '../rules.ts';
import { keeping, multiplying, NO_FILTER, normalizing, type Token, type TokenFilter } from '../token.ts';
import { lowercase } from './letter-case.ts';

export type WordTest = (word: string) => boolean;

export const FRENCH_ARTICLES = 'l m t qu n s j d c jusqu quoiqu lorsqu puisqu'.split(' ');

export function wordTest(words: readonly string[], ignoresCase = false): WordTest {
  const set = new Set(ignoresCase ? words.map(lowercase) : words);
  return ignoresCase ? (word) => set.has(lowercase(word)) : (word) => set.has(word);
}

/** A list in which a name such as `_french_` stands for that language's stop words. */
export function readWords(component: Component, option: string, fallback: readonly string[] = []): string[] {
  return (component.list(option) ?? fallback).flatMap((word) => {
    const [, language = ''] = /^_(\w+)_$/.exec(word) ?? [];
    const words = lookUp(STOP_WORDS, language);
    if (words === undefined && LACKING.analyzer.includes(language)) throw unsupported(`the list of words [${word}]`);
    return language === 'none' ? [] : (words?.split(/\s+/) ?? word);
  });
}

export function stopping(isStopWord: WordTest): TokenFilter {
  return keeping(({ text }) => !isStopWord(text));
}

export function stopFilter(component: Component): TokenFilter {
  if (component.has('enable_position_increments'))
    throw illegalArgument('enable_position_increments is not supported anymore. Please fix your analysis chain');
  const isStopWord = wordTest(readWords(component, 'stopwords', ['_english_']), component.boolean('ignore_case'));
  if (component.boolean('remove_trailing', true)) return stopping(isStopWord);
  return {
    apply(tokens, pass) {
      // A stop word that ends the text may be the start of a longer word.
      const isKept = (token: Token): boolean => !isStopWord(token.text) || (token.isKeyword = token.end === pass.end);
      return keeping(isKept).apply(tokens, pass);
    },
  };
}

export function keepFilter(component: Component): TokenFilter {
  if (!component.has('keep_words'))
    throw illegalArgument('keep requires either `keep_words` or `keep_words_path` to be configured');
  const isKept = wordTest(component.list('keep_words') ?? [], component.boolean('keep_words_case'));
  return keeping(({ text }) => isKept(text));
}

export function keepTypesFilter(component: Component): TokenFilter {
  const types = component.list('types');
  const mode = component.string('mode')?.toLowerCase() ?? 'include';
  if (!types) throw illegalArgument('keep_types requires `types` to be configured');
  if (mode !== 'include' && mode !== 'exclude')
    throw illegalArgument(`\`keep_types\` tokenfilter mode can only be [include] or [exclude] but was [${mode}].`);
  return keeping(({ type }) => types.includes(type) === (mode === 'include'));
}

/** Drops an article and its apostrophe from the start of a word. */
export function eliding(isArticle: WordTest): TokenFilter {
  return normalizing((text) => {
    const at = text.search(/['’]/);
    return at >= 0 && isArticle(text.slice(0, at)) ? text.slice(at + 1) : text;
  });
}

export function elisionFilter(component: Component): TokenFilter {
  const articles = component.isBare ? FRENCH_ARTICLES : component.list('articles');
  if (!articles) throw illegalArgument('elision filter requires [articles] or [articles_path] setting');
  return eliding(wordTest(articles, component.boolean('articles_case', component.isBare)));
}

export function marking(isKeyword: WordTest): TokenFilter {
  return {
    knowsKeywords: true,
    *apply(tokens) {
      for (const token of tokens) {
        token.isKeyword ||= isKeyword(token.text);
        yield token;
      }
    },
  };
}

export function keywordMarkerFilter(component: Component): TokenFilter {
  const [words, source] = [component.list('keywords'), component.string('keywords_pattern')];
  if (words && source !== undefined)
    throw illegalArgument('cannot specify both `keywords_pattern` and `keywords` or `keywords_path`');
  if (words) return marking(wordTest(words, component.boolean('ignore_case')));
  if (source === undefined)
    throw illegalArgument(
      'keyword filter requires either `keywords`, `keywords_path`, or `keywords_pattern` to be configured',
    );
  const pattern = compilePattern(`\\A(?:${source})\\z`);
  return marking((word) => [...pattern.matches(word)].length > 0);
}

export function overriding(stems: ReadonlyMap<string, string>): TokenFilter {
  return {
    knowsKeywords: true,
    *apply(tokens) {
      for (const token of tokens) {
        const stem = token.isKeyword ? undefined : stems.get(token.text);
        yield stem === undefined ? token : { ...token, text: stem, isKeyword: true };
      }
    },
  };
}

export function stemmerOverrideFilter(component: Component): TokenFilter {
  const rules = component.list('rules');
  if (!rules?.length)
    throw illegalArgument('stemmer override filter requires either `rules` or `rules_path` to be configured');
  const stems = new Map<string, string>();
  for (const [words, stem] of arrowRules(rules)) {
    for (const word of words.split(',').map(javaTrim)) {
      if (word === '' || stem === '' || stem.includes(',') || word.includes('=>'))
        throw illegalArgument(`Invalid keyword override rule: ${words} => ${stem}`);
      if (!stems.has(word)) stems.set(word, stem);
    }
  }
  return overriding(stems);
}

/** Stacks on a compound the words of a list that it contains. */
export function decompounderFilter(component: Component): TokenFilter {
  const words = component.list('word_list');
  if (!words)
    throw illegalArgument(
      `word_list must be provided for [${component.name}], either as a path to a file, or directly`,
    );
  const isWord = wordTest(words, component.boolean('word_list_case'));
  const minWord = component.integer('min_word_size', 5);
  const minPart = Math.max(1, component.integer('min_subword_size', 2));
  const longest = words.reduce((length, word) => Math.max(length, word.length), 0);
  const maxPart = Math.min(longest, component.integer('max_subword_size', 15));
  const keepsLongest = component.boolean('only_longest_match');
  const { apply } = multiplying(function* (tokens) {
    for (const token of tokens) {
      const { text } = token;
      yield { ...token };
      for (let start = 0; start < text.length && text.length >= minWord; start++) {
        const parts: string[] = [];
        for (let end = start + minPart; end <= Math.min(text.length, start + maxPart); end++)
          if (isWord(text.slice(start, end))) parts.push(text.slice(start, end));
        for (const part of keepsLongest ? parts.slice(-1) : parts) yield { ...token, text: part, increment: 0 };
      }
    }
  });
  return { apply, inSynonyms: NO_FILTER };
}
