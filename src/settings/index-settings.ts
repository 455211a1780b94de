import { ApiError, illegalArgument, validationFailed } from '../common/errors.ts';
import { emptyRecord, type JsonObject, type JsonOutput } from '../json/value.ts';
import type { SettingDefinition, SettingScope } from './definition.ts';
import { applyChanges, expandResets, flattenIndexSettings, type SettingChanges } from './flatten.ts';
import { findSetting, isTemplate, REGISTRY, SETTINGS_BY_SCOPE } from './registry.ts';
import { isSecret } from './replication-definitions.ts';
import { parseValue, readSetting, type Settings } from './settings.ts';
import { SIMILARITY_PREFIX, validateSimilarities } from './similarity.ts';
import { unknownSetting } from './unknown-setting.ts';
import { list } from './value-types.ts';

export { readSimilarity, type Similarity } from './similarity.ts';

/** Users choose the names in this group. It is checked when a schema is made of it. */
export const ANALYSIS_PREFIX = 'index.analysis.';

/** Validates the `settings` of a new index. A null takes back what it would inherit. */
export function parseIndexSettings(json: JsonObject, inherited: Settings = {}): Settings {
  const changes = flattenIndexSettings(json);
  for (const [name, value] of changes) {
    if (validate(name, value)?.private) {
      const reason = `Validation Failed: 1: private index setting [${name}] can not be set explicitly;`;
      throw new ApiError('validation_exception', reason);
    }
  }
  const settings = applyChanges(inherited, changes);
  validateSimilarities(settings);
  return settings;
}

export interface UpdateOptions {
  /** Then the settings that are not dynamic may change too. */
  readonly isClosed?: boolean;
  readonly keepsExisting?: boolean;
}

/** Applies an update. Null resets a setting, or all that a pattern matches and that may change. */
export function updateIndexSettings(current: Settings, json: JsonObject, options: UpdateOptions = {}): Settings {
  const given = flattenIndexSettings(json);
  if (given.size === 0) throw validationFailed('no settings to update');
  const mayChange = (name: string): boolean => {
    const definition = findSetting(name, 'index');
    return options.isClosed ? !definition?.final && !definition?.private : definition?.dynamic === true;
  };
  const changes = expandResets(given, [...Object.keys(current), 'index.number_of_replicas'].filter(mayChange));
  checkUpdate(current, changes, mayChange, options);
  // Clients count on finding the number of replicas among an index's settings.
  if (changes.get('index.number_of_replicas') === null)
    changes.set('index.number_of_replicas', REGISTRY['index.number_of_replicas'].default);
  const updated = { ...applyChanges(current, changes), ...(options.keepsExisting && current) };
  validateSimilarities(updated);
  return updated;
}

function checkUpdate(
  current: Settings,
  changes: SettingChanges,
  mayChange: (name: string) => boolean,
  { isClosed }: UpdateOptions,
): void {
  for (const [name, value] of changes) {
    if (!validate(name, value)?.private) continue;
    const reason = `can not update private setting [${name}]; this setting is managed by Ballast`;
    throw new ApiError('settings_exception', reason);
  }
  const fixed = [...changes.keys()].filter((name) => !mayChange(name));
  if (fixed.length === 0) return;
  const index = readSetting(current, 'index.provided_name') ?? '_na_';
  if (isClosed) throw new ApiError('settings_exception', `final ${index} setting [${fixed[0]}], not updateable`);
  const uuid = readSetting(current, 'index.uuid') ?? '_na_';
  throw illegalArgument(
    `Can't update non dynamic settings [[${fixed.join(', ')}]] for open indices [[${index}/${uuid}]]`,
  );
}

/** The defaults of the settings that are not set, for `include_defaults`. */
export function defaultSettings(current: Settings, scope: SettingScope): Settings {
  const defaults: Record<string, Settings[string]> = {};
  for (const [name, { type, default: spelling }] of SETTINGS_BY_SCOPE[scope]) {
    if (spelling === undefined || isTemplate(name) || current[name] !== undefined) continue;
    const isList = type === list || (type.parseList && spelling === '');
    defaults[name] = isList ? list.parse(spelling, name) : spelling;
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
    tree[key] = isSecret(name) ? '*****' : settings[name];
  }
  return root;
}

/** The names in the groups that users name have no definition. */
function validate(name: string, value: Settings[string] | null): SettingDefinition | undefined {
  if (name.startsWith(SIMILARITY_PREFIX) || name.startsWith(ANALYSIS_PREFIX)) return undefined;
  const definition = findSetting(name, 'index');
  if (!definition) throw unknownSetting(name, 'index');
  if (value !== null && !definition.private) parseValue(definition, value, name);
  return definition;
}
