import { ApiError, illegalArgument, validationFailed } from '../common/errors.ts';
import { emptyRecord, type JsonObject, type JsonOutput } from '../json/value.ts';
import { flattenIndexSettings } from './flatten.ts';
import { REGISTRY, SETTINGS_BY_SCOPE } from './registry.ts';
import { readSetting, textOf, type Settings } from './settings.ts';
import { SIMILARITY_PREFIX, validateSimilarities } from './similarity.ts';
import { unknownSetting } from './unknown-setting.ts';

export { readSimilarity, type Similarity } from './similarity.ts';

/** Users choose the names in this group. It is checked when a schema is made of it. */
export const ANALYSIS_PREFIX = 'index.analysis.';

const DEFINITIONS = SETTINGS_BY_SCOPE.index;

/** Validates the `settings` of a new index. */
export function parseIndexSettings(json: JsonObject): Settings {
  const settings: Record<string, Settings[string]> = {};
  for (const [name, value] of flattenIndexSettings(json)) {
    if (DEFINITIONS.get(name)?.private) {
      const reason = `Validation Failed: 1: private index setting [${name}] can not be set explicitly;`;
      throw new ApiError('validation_exception', reason);
    }
    validate(name, value);
    if (value !== null) settings[name] = value;
  }
  validateSimilarities(settings);
  return settings;
}

/** Applies an update. Null resets a setting, or all the dynamic ones that a name ending in `*` matches. */
export function updateIndexSettings(current: Settings, json: JsonObject): Settings {
  const changes = flattenIndexSettings(json);
  if (changes.size === 0) throw validationFailed('no settings to update');
  const updated = { ...current };
  const staticNames: string[] = [];

  for (const [pattern, value] of changes) {
    if (value !== null || !pattern.endsWith('*')) continue;
    changes.delete(pattern);
    for (const [name, { dynamic }] of DEFINITIONS) {
      if (dynamic && name.startsWith(pattern.slice(0, -1)) && !changes.has(name)) changes.set(name, null);
    }
  }
  for (const [name, value] of changes) {
    const definition = DEFINITIONS.get(name);
    if (definition?.private) {
      const reason = `can not update private setting [${name}]; this setting is managed by Ballast`;
      throw new ApiError('settings_exception', reason);
    }
    validate(name, value);
    if (!definition?.dynamic) staticNames.push(name);
    else if (value !== null) updated[name] = value;
    // Clients count on finding the number of replicas among an index's settings.
    else if (name === 'index.number_of_replicas') updated[name] = REGISTRY[name].default;
    else delete updated[name];
  }

  if (staticNames.length === 0) return updated;
  const index = `${readSetting(current, 'index.provided_name') ?? '_na_'}/${readSetting(current, 'index.uuid') ?? '_na_'}`;
  throw illegalArgument(
    `Can't update non dynamic settings [[${staticNames.join(', ')}]] for open indices [[${index}]]`,
  );
}

/** The defaults of the settings that are not set, for `include_defaults`. */
export function defaultIndexSettings(current: Settings): Settings {
  const defaults: Record<string, string> = {};
  for (const [name, definition] of DEFINITIONS) {
    if (definition.default !== undefined && current[name] === undefined) defaults[name] = definition.default;
  }
  return defaults;
}

interface SettingsTree {
  [key: string]: Settings[string] | SettingsTree;
}

export function renderSettings(settings: Settings, { flat }: { readonly flat: boolean }): JsonOutput {
  const root: SettingsTree = emptyRecord();
  // In this order, a setting comes before those whose names continue its name.
  for (const name of Object.keys(settings).sort()) {
    const parts = flat ? [name] : name.split('.');
    let key = parts[0];
    let tree = root;
    for (const part of parts.slice(1)) {
      const member = (tree[key] ??= emptyRecord());
      // A key cannot hold both a value and a group, so `vector` and `vector.exact_search_threshold` are siblings.
      if (typeof member === 'string' || Array.isArray(member)) key = `${key}.${part}`;
      else [tree, key] = [member as SettingsTree, part];
    }
    tree[key] = settings[name];
  }
  return root;
}

function validate(name: string, value: Settings[string] | null): void {
  if (name.startsWith(SIMILARITY_PREFIX) || name.startsWith(ANALYSIS_PREFIX)) return;
  const definition = DEFINITIONS.get(name);
  if (!definition) throw unknownSetting(name, 'index');
  if (value !== null) definition.type.parse(textOf(value), name);
}
