import { translating } from '../filters/folding.ts';
import { lazy, library } from '../libraries.ts';
import { estonian } from './estonian.ts';
import * as light from './light-stemmers.ts';
import type { Stemmer } from './light-stemmers.ts';

const allOfSnowball = library<{ newStemmer(language: string): { stem: Stemmer } }>('snowball-stemmers');

/** From the package that has a small file for each language. */
function snowball(language: string): Stemmer {
  return fromPackage(`@orama/stemmers/${language}`);
}

function fromPackage(name: string): Stemmer {
  const exports = library<{ stemmer: Stemmer }>(name);
  return (word) => exports().stemmer(word);
}

/** For the languages that the other package lacks. */
function olderSnowball(language: string): Stemmer {
  const stemmer = lazy(() => allOfSnowball().newStemmer(language));
  return (word) => stemmer().stem(word);
}

// Snowball has revised these three since the packages were made of it. Each makes up the difference.

const olderEnglish = olderSnowball('english');
const english: Stemmer = (word) => /^([aeo]([bdfgmnprt])\2)(?:ed|ing)(?:ly|s)?$/.exec(word)?.[1] ?? olderEnglish(word);

const olderGerman = snowball('german');
const german: Stemmer = (word) => {
  const spelt = word.replace(/qu|[aeiouyäöü]u(?=[aeiouyäöü])|[aou]e/g, (pair) =>
    pair[1] === 'e' ? 'äöü'['aou'.indexOf(pair[0])] : pair,
  );
  const stem = olderGerman(spelt);
  return spelt.endsWith('system') ? `${stem}em` : stem;
};

const olderRomanian = snowball('romanian');
const withCedillas = translating('șț', 'şţ');
export const withCommas = translating('şţŞŢ', 'șțȘȚ');

const casedPorter = fromPackage('stemmer');
/** The package wants a letter before an ending. */
const BARE_ENDINGS = new Map(Object.entries({ ies: 'i', sses: 'ss', eed: 'eed', eeds: 'eed' }));
/** The package lowercases a word, which a stemmer must not do. It takes capitals as Porter's own does: as consonants. */
const porter: Stemmer = (word) => {
  const lower = word.replace(/\p{Changes_When_Lowercased}/gu, (capital) => '#'.repeat(capital.length));
  const stem = BARE_ENDINGS.get(lower) ?? casedPorter(lower);
  return lower === word ? stem : stem.replace(/#/g, (_, at: number) => word[at]);
};

const SNOWBALL_LANGUAGES =
  'armenian danish dutch finnish french hungarian irish italian lithuanian norwegian portuguese russian serbian spanish swedish tamil turkish';

/** By the names that the `stemmer` filter gives them. */
export const STEMMERS: Readonly<Record<string, Stemmer>> = {
  ...Object.fromEntries(SNOWBALL_LANGUAGES.split(' ').map((language) => [language, snowball(language)])),
  arabic: light.lightArabic,
  basque: olderSnowball('basque'),
  catalan: olderSnowball('catalan'),
  czech: light.lightCzech,
  english: porter,
  estonian,
  german,
  german2: german,
  light_french: light.lightFrench,
  light_german: light.lightGerman,
  light_italian: light.lightItalian,
  light_portuguese: light.lightPortuguese,
  light_russian: light.lightRussian,
  light_spanish: light.lightSpanish,
  light_swedish: light.lightSwedish,
  minimal_english: light.minimalEnglish,
  minimal_french: light.minimalFrench,
  minimal_german: light.minimalGerman,
  persian: light.lightPersian,
  porter,
  porter2: english,
  romanian: (word) => withCommas(olderRomanian(withCedillas(word))),
  snowball_arabic: snowball('arabic'),
  snowball_english: english,
  snowball_greek: snowball('greek'),
  snowball_indonesian: snowball('indonesian'),
  snowball_porter: olderSnowball('porter'),
};
