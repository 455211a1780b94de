import { illegalArgument } from '../../../common/errors.ts';
import { lookUp, type Component } from '../component.ts';
import { normalizing, type TokenFilter } from '../token.ts';

export const BEYOND_ASCII = /[\u0080-\uffff]/;

/** As in Java, one character maps to one whatever stands around it: İ is i, and Σ is σ even at the end of a word. */
export function lowercase(text: string): string {
  return (BEYOND_ASCII.test(text) ? text.replaceAll('İ', 'i').replaceAll('Σ', 'σ') : text).toLowerCase();
}

/** A character whose capital is several, such as ß, stays. */
export function uppercase(text: string): string {
  if (!BEYOND_ASCII.test(text)) return text.toUpperCase();
  return text.replace(/./gsu, (letter) =>
    letter.toUpperCase().length === letter.length ? letter.toUpperCase() : letter,
  );
}

export const LOWERCASE = normalizing(lowercase);

export const LOWERCASE_BY_LANGUAGE = {
  greek: normalizing((text) =>
    lowercase(text).replace(/[άέήίϊΐόύϋΰώς]/g, (letter) => (letter === 'ς' ? 'σ' : letter.normalize('NFD')[0])),
  ),
  irish: normalizing((text) => lowercase(text.replace(/^[nt](?=[AEIOUÁÉÍÓÚ])/, '$&-'))),
  turkish: normalizing((text) => lowercase(text.replaceAll('I\u0307', 'i').replaceAll('I', 'ı'))),
};

export function lowercaseFilter(component: Component): TokenFilter {
  const language = component.string('language');
  const filter = language === undefined ? LOWERCASE : lookUp(LOWERCASE_BY_LANGUAGE, language.toLowerCase());
  if (!filter) throw illegalArgument(`language [${language}] not support for lower case`);
  return filter;
}
