import { illegalArgument } from '../../../common/errors.ts';
import type { Component, ComponentTypes } from '../component.ts';
import { dropPossessive } from '../languages/light-stemmers.ts';
import { normalizing, rewriting, type TokenFilter } from '../token.ts';
import { WHITESPACE } from '../tokenizers/character-runs.ts';
import { cjkBigramFilter } from './cjk-bigram.ts';
import type { DependentFilter } from './dependent-filter.ts';
import { FLATTEN_GRAPH } from './flatten-graph.ts';
import * as folding from './folding.ts';
import { gramFilter, reverse } from './grams.ts';
import { lowercaseFilter, uppercase } from './letter-case.ts';
import { multiplexerFilter } from './multiplexer.ts';
import { patternCaptureFilter, patternReplaceFilter } from './patterns.ts';
import { fingerprintFilter, KEYWORD_REPEAT, lengthFilter, limitFilter, unique } from './selection.ts';
import { commonGramsFilter, shingleFilter } from './shingle.ts';
import { sparingKeywords, stemming } from './stemming.ts';
import { synonymFilter } from './synonyms.ts';
import { wordDelimiterFilter, wordDelimiterGraphFilter } from './word-delimiter.ts';
import * as lists from './word-lists.ts';

export const APOSTROPHE = rewriting((text) => text.split(/['’]/, 1)[0]);
export const POSSESSIVE = rewriting(dropPossessive);

export const FILTER_TYPES: ComponentTypes<TokenFilter | DependentFilter> = {
  apostrophe: () => APOSTROPHE,
  arabic_normalization: () => normalizing(folding.normalizeArabic),
  arabic_stem: () => stemming('arabic'),
  asciifolding: folding.asciiFolding,
  cjk_bigram: cjkBigramFilter,
  cjk_width: () => normalizing(folding.foldWidth),
  common_grams: commonGramsFilter,
  czech_stem: () => stemming('czech'),
  decimal_digit: () => normalizing(folding.foldDigits),
  delimited_payload: (component) => rewriting((text) => text.split(component.string('delimiter')?.[0] ?? '|', 1)[0]),
  dictionary_decompounder: lists.decompounderFilter,
  dutch_stem: () => stemming('dutch'),
  edge_ngram: (component) => gramFilter(component, true),
  edgeNGram: (component) => gramFilter(component, true),
  elision: lists.elisionFilter,
  fingerprint: fingerprintFilter,
  flatten_graph: () => FLATTEN_GRAPH,
  french_stem: () => stemming('french'),
  german_normalization: () => normalizing(folding.normalizeGerman),
  keep: lists.keepFilter,
  keep_types: lists.keepTypesFilter,
  keyword_marker: lists.keywordMarkerFilter,
  keyword_repeat: () => KEYWORD_REPEAT,
  length: lengthFilter,
  limit: limitFilter,
  lowercase: lowercaseFilter,
  multiplexer: multiplexerFilter,
  ngram: (component) => gramFilter(component, false),
  nGram: (component) => gramFilter(component, false),
  pattern_capture: patternCaptureFilter,
  pattern_replace: patternReplaceFilter,
  persian_normalization: () => normalizing(folding.normalizePersian),
  persian_stem: () => stemming('persian'),
  porter_stem: () => stemming('porter'),
  remove_duplicates: () => unique(true),
  reverse: () => rewriting(reverse),
  russian_stem: () => stemming('russian'),
  scandinavian_folding: () => normalizing(folding.foldScandinavian),
  scandinavian_normalization: () => normalizing(folding.normalizeScandinavian),
  shingle: shingleFilter,
  snowball: (component) => stemming(snowballName(component)),
  stemmer: stemmerFilter,
  stemmer_override: lists.stemmerOverrideFilter,
  stop: lists.stopFilter,
  synonym: (component) => synonymFilter(component, false),
  synonym_graph: (component) => synonymFilter(component, true),
  trim: trimFilter,
  truncate: truncateFilter,
  unique: (component) => unique(component.boolean('only_on_same_position')),
  uppercase: () => normalizing(uppercase),
  word_delimiter: wordDelimiterFilter,
  word_delimiter_graph: wordDelimiterGraphFilter,
};

/** For a few languages the stemmer of that name is not Snowball's. */
export function snowballName(component: Component): string {
  const language = component.string('language') ?? component.string('name') ?? 'English';
  return /^(arabic|english|greek|indonesian|porter)$/i.test(language) ? `snowball_${language.toLowerCase()}` : language;
}

function stemmerFilter(component: Component): TokenFilter {
  const language = component.string('language') ?? component.string('name') ?? 'porter';
  return /^possessive_?english$/i.test(language) ? POSSESSIVE : stemming(language);
}

function trimFilter(): TokenFilter {
  const space = new RegExp(WHITESPACE, 'v');
  return normalizing((text) => {
    let [start, end] = [0, text.length];
    while (start < end && space.test(text[start])) start++;
    while (start < end && space.test(text[end - 1])) end--;
    return text.slice(start, end);
  });
}

function truncateFilter(component: Component): TokenFilter {
  const length = component.integer('length', component.isBare ? 10 : 0);
  if (length <= 0) throw illegalArgument('length parameter must be provided');
  const truncate = (text: string): string => text.slice(0, length);
  return { ...sparingKeywords(truncate), normalize: truncate };
}
