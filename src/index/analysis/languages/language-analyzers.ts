import type { Steps } from '../analyzer.ts';
import type { Component, ComponentTypes } from '../component.ts';
import { APOSTROPHE, POSSESSIVE } from '../filters/filter-types.ts';
import { foldDigits, normalizeArabic, normalizeGerman, normalizePersian } from '../filters/folding.ts';
import { LOWERCASE, LOWERCASE_BY_LANGUAGE } from '../filters/letter-case.ts';
import { stemming } from '../filters/stemming.ts';
import { eliding, FRENCH_ARTICLES, marking, overriding, readWords, stopping, wordTest } from '../filters/word-lists.ts';
import { normalizing, type TokenFilter } from '../token.ts';
import { standardTokenizer } from '../tokenizers/standard.ts';
import { withCommas } from './stemmers.ts';

/** What a language does besides dropping its stop words and stemming with the stemmer of its name. */
interface Language {
  readonly charFilters?: Steps['charFilters'];
  /** In place of the lowercase filter. */
  readonly beforeStop?: () => TokenFilter[];
  readonly beforeStem?: () => TokenFilter;
  readonly stemmer?: string;
}

const articles = (words: string): TokenFilter => eliding(wordTest(words.split(' '), true));
const DUTCH_STEMS = { fiets: 'fiets', bromfiets: 'bromfiets', ei: 'eier', kind: 'kinder' };

const LANGUAGES: Readonly<Record<string, Language>> = {
  arabic: { beforeStop: () => [LOWERCASE, normalizing(foldDigits)], beforeStem: () => normalizing(normalizeArabic) },
  armenian: {},
  basque: {},
  catalan: { beforeStop: () => [articles('d l m n s t'), LOWERCASE] },
  czech: {},
  danish: {},
  dutch: { beforeStem: () => overriding(new Map(Object.entries(DUTCH_STEMS))) },
  english: { beforeStop: () => [POSSESSIVE, LOWERCASE] },
  finnish: {},
  french: { beforeStop: () => [articles(FRENCH_ARTICLES.join(' ')), LOWERCASE], stemmer: 'light_french' },
  german: { beforeStem: () => normalizing(normalizeGerman), stemmer: 'light_german' },
  hungarian: {},
  irish: {
    beforeStop: () => [stopping(wordTest(['h', 'n', 't'], true)), articles('d m b'), LOWERCASE_BY_LANGUAGE.irish],
  },
  italian: {
    beforeStop: () => [
      articles('c l all dall dell nell sull coll pell gl agl dagl degl negl sugl un m t s v d'),
      LOWERCASE,
    ],
    stemmer: 'light_italian',
  },
  lithuanian: {},
  norwegian: {},
  persian: {
    charFilters: [
      { apply: (text) => ({ text: text.replaceAll('\u200c', ' '), correct: (at) => at }), normalizes: true },
    ],
    beforeStop: () => [LOWERCASE, ...[foldDigits, normalizeArabic, normalizePersian].map(normalizing)],
  },
  portuguese: { stemmer: 'light_portuguese' },
  romanian: { beforeStem: () => normalizing(withCommas) },
  russian: {},
  spanish: { stemmer: 'light_spanish' },
  swedish: {},
  turkish: { beforeStop: () => [APOSTROPHE, LOWERCASE_BY_LANGUAGE.turkish] },
};

export const LANGUAGE_ANALYZERS: ComponentTypes<Steps> = Object.fromEntries(
  Object.keys(LANGUAGES).map((name) => [name, (component: Component) => languageSteps(name, component)]),
);

/** The stop filter of a built-in analyzer, unless it has no words. */
export function stopFilters(component: Component, language: string): TokenFilter[] {
  const words = readWords(component, 'stopwords', [`_${language}_`]);
  return words.length === 0 ? [] : [stopping(wordTest(words, component.boolean('stopwords_case')))];
}

function languageSteps(name: string, component: Component): Steps {
  const { charFilters, beforeStop, beforeStem, stemmer = name } = LANGUAGES[name];
  const excluded = readWords(component, 'stem_exclusion');
  const filters = [...(beforeStop?.() ?? [LOWERCASE]), ...stopFilters(component, name)];
  if (excluded.length > 0) filters.push(marking(wordTest(excluded)));
  if (beforeStem) filters.push(beforeStem());
  return { charFilters, tokenizer: standardTokenizer(), filters: [...filters, stemming(stemmer)] };
}
