import type { Field, KeywordField, TextField } from '../../index/mapping/field.ts';
import type { Schema } from '../../index/mapping/schema.ts';
import { Token } from '../../json/scanner.ts';
import { sourcePathsOf } from './mapped-names.ts';
import { eachScalar, SourcePicker } from './source-values.ts';

export type WordField = TextField | KeywordField;

/** Whether a field's terms are words of its values, as an address's or a suggestion's are not. */
export function hasWords(field: Field): field is WordField {
  if (field.family !== 'keyword') return field.family === 'text';
  return !field.spell && !field.child && field.termPrefix === undefined && field.constant === undefined;
}

/** Reads, in one pass over a source, the texts that it gives some fields to index. */
export class SourceTexts {
  private readonly picker = new SourcePicker();
  private readonly paths: ReadonlyMap<WordField, readonly string[]>;

  constructor(schema: Schema, fields: readonly WordField[]) {
    this.paths = new Map(fields.map((field) => [field, sourcePathsOf(schema, field.name)]));
    for (const path of [...this.paths.values()].flat()) this.picker.add(path);
  }

  /** A field without any is left out. */
  read(source: Buffer): Map<WordField, string[]> {
    const picked = this.picker.pick(source);
    const byField = new Map<WordField, string[]>();
    for (const [field, paths] of this.paths) {
      const texts: string[] = [];
      for (const value of paths.flatMap((path) => picked.get(path) ?? [])) {
        eachScalar(value, (scanner, token) => {
          const given = token === Token.Null ? null : scanner.text();
          const [text] = field.family === 'keyword' && field.show ? field.show(given, undefined) : [given];
          if (typeof text === 'string') texts.push(text);
        });
      }
      if (texts.length > 0) byField.set(field, texts);
    }
    return byField;
  }
}
