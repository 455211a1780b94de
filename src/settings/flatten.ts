import { ApiError } from '../common/errors.ts';
import { matchesGlob } from '../common/glob.ts';
import { isJsonObject, isJsonScalar, type Json, type JsonObject } from '../json/value.ts';
import type { Settings } from './settings.ts';

/** Values by their dotted names. Null asks for the default. */
export type SettingChanges = Map<string, Settings[string] | null>;

/** Reads any mix of nested and dotted spellings. */
export function flattenSettings(json: JsonObject): SettingChanges {
  const flat: SettingChanges = new Map();
  const visit = (object: JsonObject, prefix: string): void => {
    for (const [key, value] of Object.entries(object)) {
      const name = prefix + key;
      if (isJsonObject(value)) visit(value, `${name}.`);
      else if (flat.has(name)) throw new ApiError('settings_exception', `duplicate settings key [${name}]`);
      else if (Array.isArray(value)) flat.set(name, listOf(value, name));
      else flat.set(name, isJsonScalar(value) ? String(value) : null);
    }
  };
  visit(json, '');
  return flat;
}

/** Like `flattenSettings`, and adds the prefix `index.` where it was left out. */
export function flattenIndexSettings(json: JsonObject): SettingChanges {
  const flat = flattenSettings(json);
  const prefixed: SettingChanges = new Map();
  for (const [name, value] of flat) prefixed.set(name.startsWith('index.') ? name : `index.${name}`, value);
  return prefixed;
}

export function applyChanges(current: Settings, changes: SettingChanges): Settings {
  const updated = new Map(Object.entries(current));
  for (const [name, value] of changes) {
    if (value === null) updated.delete(name);
    else updated.set(name, value);
  }
  return Object.fromEntries(updated);
}

/** Replaces each null for a pattern by nulls for those of `resettable` that it matches. */
export function expandResets(changes: SettingChanges, resettable: readonly string[]): SettingChanges {
  const patterns = [...changes.keys()].filter((name) => name.includes('*') && changes.get(name) === null);
  const matched = resettable.filter((name) => patterns.some((pattern) => matchesGlob(pattern, name)));
  const given = [...changes].filter(([name]) => !patterns.includes(name));
  return new Map([...matched.map((name) => [name, null] as const), ...given]);
}

function listOf(values: Json[], name: string): string[] {
  if (values.every(isJsonScalar)) return values.map(String);
  throw new ApiError('settings_exception', `the list in setting [${name}] may hold only plain values`);
}
