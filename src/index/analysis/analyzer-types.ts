import { keywordTokenizer, type Steps } from './analyzer.ts';
import type { Component, ComponentTypes } from './component.ts';
import { cjkBigrams } from './filters/cjk-bigram.ts';
import { POSSESSIVE, snowballName } from './filters/filter-types.ts';
import { foldToAscii, foldWidth } from './filters/folding.ts';
import { LOWERCASE, LOWERCASE_BY_LANGUAGE } from './filters/letter-case.ts';
import { fingerprintFilter } from './filters/selection.ts';
import { stemming } from './filters/stemming.ts';
import { LANGUAGE_ANALYZERS, stopFilters } from './languages/language-analyzers.ts';
import { readPattern } from './patterns/pattern.ts';
import { standardShortcut } from './standard-shortcut.ts';
import { normalizing } from './token.ts';
import { readMaxLength } from './tokenizers/character-runs.ts';
import { splitTokenizer } from './tokenizers/pattern.ts';
import { standardTokenizer } from './tokenizers/standard.ts';
import { TOKENIZER_TYPES } from './tokenizers/tokenizer-types.ts';
import { MAX_WORD_UNITS } from './words/scanner.ts';

export const ANALYZER_TYPES: ComponentTypes<Steps> = {
  ...LANGUAGE_ANALYZERS,
  cjk: (component) => ({
    tokenizer: standardTokenizer(),
    filters: [normalizing(foldWidth), LOWERCASE, cjkBigrams(), ...stopFilters(component, 'cjk')],
  }),
  default: standard,
  fingerprint: (component) => ({
    tokenizer: standardTokenizer(),
    filters: [LOWERCASE, normalizing(foldToAscii), ...stopFilters(component, 'none'), fingerprintFilter(component)],
  }),
  keyword: () => ({ tokenizer: keywordTokenizer }),
  pattern: (component) => ({
    tokenizer: splitTokenizer(readPattern(component, component.string('pattern') ?? '\\W+')),
    filters: [...(component.boolean('lowercase', true) ? [LOWERCASE] : []), ...stopFilters(component, 'none')],
  }),
  simple: () => ({ tokenizer: TOKENIZER_TYPES.letter(), filters: [LOWERCASE] }),
  snowball(component) {
    const stemmer = snowballName(component);
    const language = stemmer.toLowerCase().replace(/snowball_|2/, '');
    const casing = language === 'turkish' ? LOWERCASE_BY_LANGUAGE.turkish : LOWERCASE;
    const stop = stopFilters(
      component,
      ['english', 'dutch', 'german', 'french'].includes(language) ? language : 'none',
    );
    const possessive = language === 'english' || language === 'porter' ? [POSSESSIVE] : [];
    return { tokenizer: standardTokenizer(), filters: [...possessive, casing, ...stop, stemming(stemmer)] };
  },
  standard,
  stop: (component) => ({
    tokenizer: TOKENIZER_TYPES.letter(),
    filters: [LOWERCASE, ...stopFilters(component, 'english')],
  }),
  whitespace: (component) => ({ tokenizer: TOKENIZER_TYPES.whitespace(component) }),
};

function standard(component: Component): Steps {
  const [maxUnits, stop] = [readMaxLength(component), stopFilters(component, 'none')];
  const shortcut = maxUnits === MAX_WORD_UNITS && stop.length === 0 ? standardShortcut : undefined;
  return { tokenizer: standardTokenizer(maxUnits), filters: [LOWERCASE, ...stop], shortcut };
}
