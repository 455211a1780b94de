import type { Component } from '../component.ts';
import { library } from '../libraries.ts';
import { normalizing, type TokenFilter } from '../token.ts';
import { BEYOND_ASCII } from './letter-case.ts';

const folder = library<{ foldMaintaining(text: string): string }>('fold-to-ascii');

/** Replaces each character of `from` with the one at its place in `to`, or with none if `to` is shorter. */
export function translating(from: string, to: string): (text: string) => string {
  const pattern = new RegExp(`[${from}]`, 'g');
  return (text) => text.replace(pattern, (character) => to[from.indexOf(character)] ?? '');
}

export const foldToAscii = (text: string): string => (BEYOND_ASCII.test(text) ? folder().foldMaintaining(text) : text);

export function asciiFolding(component: Component): TokenFilter {
  const plain = normalizing(foldToAscii);
  if (!component.boolean('preserve_original')) return plain;
  return {
    normalize: foldToAscii,
    inSynonyms: plain,
    *apply(tokens) {
      for (const token of tokens) {
        const text = foldToAscii(token.text);
        yield { ...token, text };
        if (text !== token.text) yield { ...token, increment: 0 };
      }
    },
  };
}

/** Unicode keeps each script's digits in a row from zero, and some such rows follow one another. */
export function foldDigits(text: string): string {
  return text.replace(/(?![0-9])\p{Nd}/gu, (digit) => {
    let before = 0;
    while (/\p{Nd}/u.test(String.fromCodePoint((digit.codePointAt(0) as number) - before - 1))) before++;
    return String(before % 10);
  });
}

/** Makes wide ASCII narrow, and narrow kana wide. */
export function foldWidth(text: string): string {
  return text.replace(/[\u30a6-\u30fd\uff65-\uff9d]?[\uff9e\uff9f]|[\uff01-\uff5e\uff65-\uff9d]/g, (part) =>
    part.normalize('NFKC'),
  );
}

const foldUmlauts = translating('äöü', 'aou');

export function normalizeGerman(text: string): string {
  return foldUmlauts(text.replace(/([ao]|(?<![aeiouqyäöü])u)e/g, '$1')).replaceAll('ß', 'ss');
}

const foldNordic = translating('åäæöøÅÄÆÖØ', 'aaaooAAAOO');
const unifyNordic = translating('äöÄÖ', 'æøÆØ');
const NORDIC_PAIR = /[aA][aeoAEO]|[oO][eoEO]/g;

export const foldScandinavian = (text: string): string => foldNordic(text.replace(NORDIC_PAIR, (pair) => pair[0]));

export function normalizeScandinavian(text: string): string {
  return unifyNordic(text).replace(NORDIC_PAIR, (pair) => {
    const letter = /^o/i.test(pair) ? 'ø' : /e$/i.test(pair) ? 'æ' : 'å';
    return pair < 'a' ? letter.toUpperCase() : letter;
  });
}

export const normalizeArabic = translating('آأإىة\u0640\u064b\u064c\u064d\u064e\u064f\u0650\u0651\u0652', 'ااايه');
export const normalizePersian = translating('\u06cc\u06d2\u06a9\u06c0\u06c1\u0654', '\u064a\u064a\u0643\u0647\u0647');
