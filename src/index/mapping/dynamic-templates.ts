import { createRequire } from 'node:module';
import { illegalArgument, messageOf } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import { emptyRecord, isJsonObject, type Json, type JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { mappingError } from './options.ts';
import { VALUE_KINDS, type DynamicTemplate, type ValueKind } from './tree.ts';

/** A template's mapping is only checked when a field uses it, since its meaning depends on that field. */
export function parseTemplates(json: Json | undefined): DynamicTemplate[] | undefined {
  if (json === undefined) return undefined;
  if (!Array.isArray(json)) throw mappingError('Dynamic template syntax error. An array of named objects is expected.');
  return json.map((named) => {
    const entries = isJsonObject(named) ? Object.entries(named) : [];
    if (entries.length !== 1) throw mappingError('A dynamic template must be defined with a name');
    return parseTemplate(...entries[0]);
  });
}

function parseTemplate(name: string, json: Json): DynamicTemplate {
  const members = new Members(json, name, 'mapper_parsing_exception');
  const [match, unmatch] = [members.string('match'), members.string('unmatch')];
  const [pathMatch, pathUnmatch] = [members.string('path_match'), members.string('path_unmatch')];
  const kindName = members.string('match_mapping_type');
  const syntax = members.string('match_pattern') ?? 'simple';
  const mapping = members.object('mapping');
  for (const unknown of members.remaining()) throw illegalArgument(`Illegal dynamic template parameter: [${unknown}]`);
  if ((match ?? pathMatch ?? kindName) === undefined) {
    throw mappingError(`template [${name}] must have match, path_match or match_mapping_type set`);
  }
  if (!mapping) throw mappingError(`template [${name}] must have mapping set`);
  const kind = VALUE_KINDS.find((each) => each === kindName);
  if (!kind && kindName !== undefined && kindName !== '*') {
    throw illegalArgument(`No field type matched on [${kindName}], possible values are [${VALUE_KINDS.join(', ')}]`);
  }
  if (syntax !== 'simple' && syntax !== 'regex') throw illegalArgument(`No matching pattern matched on [${syntax}]`);
  const isRegex = syntax === 'regex';
  if (isRegex) for (const pattern of [match, unmatch, pathMatch, pathUnmatch]) checkRegex(pattern, name);
  return { name, match, unmatch, pathMatch, pathUnmatch, isRegex, kind, mapping };
}

function checkRegex(pattern: string | undefined, template: string): void {
  try {
    if (pattern !== undefined) matchesRegex(pattern, '');
  } catch (error) {
    throw illegalArgument(
      `Pattern [${pattern}] of type [regex] is invalid. Cannot create dynamic template [${template}]: ${messageOf(error)}`,
    );
  }
}

/** The mapping that the first matching template gives a new field, which would otherwise have `usualType`. */
export function applyTemplates(
  templates: readonly DynamicTemplate[],
  path: string,
  kind: ValueKind,
  usualType: string,
): JsonObject | undefined {
  const name = path.slice(path.lastIndexOf('.') + 1);
  const template = templates.find(
    (each) =>
      (each.kind ?? kind) === kind &&
      passes(name, each.match, each.unmatch, each.isRegex) &&
      passes(path, each.pathMatch, each.pathUnmatch, each.isRegex),
  );
  if (!template) return undefined;
  const fill = (text: string): string =>
    text.replace(/\{(?:name|dynamic_type|dynamicType)\}/g, (found) => (found === '{name}' ? name : usualType));
  const mapping = mapTexts(template.mapping, fill) as JsonObject;
  mapping.type ??= usualType;
  return mapping;
}

function passes(text: string, wanted: string | undefined, unwanted: string | undefined, isRegex: boolean): boolean {
  const matches = isRegex ? matchesRegex : matchesGlob;
  return (wanted === undefined || matches(wanted, text)) && (unwanted === undefined || !matches(unwanted, text));
}

function matchesRegex(pattern: string, text: string): boolean {
  const { RE2JS } = createRequire(import.meta.url)('re2js') as typeof import('re2js');
  return RE2JS.matches(pattern, text);
}

/** A copy in which every key and every string is changed. */
function mapTexts(json: Json, change: (text: string) => string): Json {
  if (typeof json === 'string') return change(json);
  if (Array.isArray(json)) return json.map((element) => mapTexts(element, change));
  if (!isJsonObject(json)) return json;
  const copy = emptyRecord<Json>();
  for (const [key, value] of Object.entries(json)) copy[change(key)] = mapTexts(value, change);
  return copy;
}
