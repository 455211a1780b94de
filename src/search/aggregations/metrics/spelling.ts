import { javaDouble, jsonDouble } from '../../../json/java-number.ts';
import { quote } from '../../../json/stringify.ts';
import type { NumberSource } from '../values/value-source.ts';

export type Spelt = Pick<NumberSource, 'format'> & Partial<Pick<NumberSource, 'isBoolean' | 'isUnsigned'>>;

/** Makes the JSON of a figure's `_as_string` twin. */
export type Spelling = (value: number) => string;

/** Undefined if figures have no twins. */
export function spellingOf({ format, isUnsigned }: Spelt): Spelling | undefined {
  const spell = format ?? (isUnsigned ? javaDouble : undefined);
  return spell && ((value) => quote(spell(value)));
}

/** In `stats`, OpenSearch writes the "strings" of booleans and of unsigned longs without quotes. */
export function looseSpellingOf(source: Spelt): Spelling | undefined {
  if (source.isUnsigned && !source.format) return (value) => jsonDouble(value).text;
  return source.isBoolean ? source.format : spellingOf(source);
}

/** A figure as a member, with its twin. Undefined is written as null. */
export function renderFigure(name: string, value: number | undefined, spell: Spelling | undefined): string {
  if (value === undefined) return `"${name}":null`;
  return `"${name}":${jsonDouble(value).text}${spell ? `,"${name}_as_string":${spell(value)}` : ''}`;
}
