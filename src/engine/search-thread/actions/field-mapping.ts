import { matchesGlob } from '../../../common/glob.ts';
import { FIELD_TYPES } from '../../../index/mapping/field-types.ts';
import type { Schema } from '../../../index/mapping/schema.ts';
import type { FieldMapping } from '../../../index/mapping/tree.ts';
import { stringifyJson } from '../../../json/stringify.ts';
import { RawJson, type JsonOutput } from '../../../json/value.ts';
import { metadataNames } from '../../../search/fields/capabilities.ts';
import { mappedNames } from '../../../search/fields/mapped-names.ts';
import { checkPatternCount } from '../../../search/fields/wanted-fields.ts';
import { readSetting, type Settings } from '../../../settings/settings.ts';
import type { ReadAction } from './read-action.ts';

export const getFieldMapping: ReadAction = function* ({ params, indices, job }) {
  const patterns = params.list('fields') ?? [];
  const withDefaults = params.boolean('include_defaults') ?? false;
  params.accept('local');
  params.finish();
  checkPatternCount(patterns);
  const byIndex = new Map<string, JsonOutput>();
  for (const { name, schema } of indices) {
    const text = yield* job.once(() => stringifyJson({ mappings: mappingsOf(schema, patterns, withDefaults) }));
    job.charge(3 * text.length);
    byIndex.set(name, new RawJson(text));
  }
  return { status: 200, body: stringifyJson(byIndex) };
};

function mappingsOf(schema: Schema, patterns: readonly string[], withDefaults: boolean): JsonOutput {
  const found = new Map<string, JsonOutput>(
    metadataNames(patterns).map((name) => [name, { full_name: name, mapping: {} }]),
  );
  for (const [name, mapping] of mappedNames(schema).fields) {
    if (!patterns.some((pattern) => matchesGlob(pattern, name))) continue;
    const rendered = render(mapping, withDefaults ? schema.settings : undefined);
    found.set(name, { full_name: name, mapping: new Map([[name.slice(name.lastIndexOf('.') + 1), rendered]]) });
  }
  return found;
}

/** With `settings`, the options that have their defaults are shown too. */
function render({ type, options, fields }: FieldMapping, settings: Settings | undefined): JsonOutput {
  return {
    type,
    ...(settings && defaultsOf(type, settings)),
    ...options,
    fields: fields.size > 0 ? new Map([...fields].map(([name, field]) => [name, render(field, settings)])) : undefined,
  };
}

function defaultsOf(type: string, settings: Settings): Record<string, JsonOutput | undefined> {
  /** For the options that are left undefined unless they are given. */
  const implied: Record<string, JsonOutput | undefined> = {
    analyzer: 'default',
    search_analyzer: 'default',
    search_quote_analyzer: 'default',
    coerce: readSetting(settings, 'index.mapping.coerce'),
    ignore_malformed: readSetting(settings, 'index.mapping.ignore_malformed'),
    meta: {},
    normalizer: 'default',
    null_value: null,
    similarity: null,
  };
  const options = Object.entries(FIELD_TYPES.get(type)?.options ?? {});
  return Object.fromEntries(options.map(([name, option]) => [name, option.default ?? implied[name]]));
}
