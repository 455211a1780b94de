import { ApiError } from '../../common/errors.ts';
import { INDEX_FIELD, type Schema } from '../../index/mapping/schema.ts';
import type { Members } from '../../request/members.ts';
import { toDouble } from '../../request/scalars.ts';
import { readSetting } from '../../settings/settings.ts';
import { isValueField } from './value-plans.ts';

export type BoostedField = readonly [pattern: string, boost: number];
export type FieldBoosts = ReadonlyMap<string, number>;

/** Reads `fields`, such as `["title^2", "*.name"]`. Undefined if there are none. */
export function readBoostedFields(members: Members): BoostedField[] | undefined {
  const fields = members.strings('fields')?.map(boostedField);
  return fields?.length ? fields : undefined;
}

/** Those that an index searches if a query names none. */
export function defaultFields({ settings }: Schema): BoostedField[] {
  return readSetting(settings, 'index.query.default_field').map(boostedField);
}

function boostedField(text: string): BoostedField {
  const caret = text.indexOf('^');
  const boost = caret < 0 ? 1 : Math.fround(toDouble(text.slice(caret + 1)));
  if (!(boost >= 0)) throw new ApiError('parsing_exception', `the boost of [${text}] must not be negative`);
  if (boost === Infinity) throw new ApiError('parsing_exception', `the boost of [${text}] is too large`);
  return [caret < 0 ? text : text.slice(0, caret), boost];
}

/** Text cannot be expected to suit every field that there is, so such a search is lenient unless it says otherwise. */
export function namesAllFields(fields: readonly BoostedField[]): boolean {
  return fields.some(([pattern]) => pattern === '*');
}

/** The mapped fields that some patterns name. One that several name gets the product of their boosts. */
export function resolveFields(schema: Schema, patterns: readonly BoostedField[], suffix = ''): FieldBoosts {
  const boosts = new Map<string, number>();
  for (const [pattern, boost] of new Map(patterns)) {
    const names = pattern.includes('*')
      ? schema
          .fieldsMatching(pattern)
          .flatMap((field) =>
            field.searchable && isValueField(field) && field.type !== 'completion' ? [field.name] : [],
          )
      : [pattern];
    for (const plain of names) {
      const name = schema.field(plain + suffix) ? plain + suffix : plain;
      if (schema.field(name) || name === INDEX_FIELD) boosts.set(name, (boosts.get(name) ?? 1) * boost);
    }
  }
  return boosts;
}
