import { ApiError, StartupError } from '../common/errors.ts';
import type { JsonObject } from '../json/value.ts';
import { flattenSettings } from './flatten.ts';
import { findDefinition, SETTINGS_BY_SCOPE, type SettingDefinition } from './registry.ts';
import { parseValue, type Settings } from './settings.ts';
import { unknownSetting } from './unknown-setting.ts';

/** Validates node settings, nested or dotted. Errors start with `source`, which says where the user gave them. */
export function parseNodeSettings(json: JsonObject, source: string): Settings {
  try {
    const settings: Record<string, Settings[string]> = {};
    for (const [name, value] of flattenSettings(json)) {
      if (value === null && isGroup(name)) continue;
      const definition = definitionOf(name);
      if (value === null) continue;
      if (typeof value !== 'string' && !definition.type.parseList)
        throw new ApiError('settings_exception', `[${name}] takes one value, not a list`);
      check(definition, name, value);
      settings[name] = value;
    }
    return settings;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    throw new StartupError(`${source}: ${error.message}`);
  }
}

/** OpenSearch's messages for some types leave the setting's name out, and here there may be a whole file to search. */
function check(definition: SettingDefinition, name: string, value: Settings[string]): void {
  try {
    parseValue(definition, value, name);
  } catch (error) {
    const { message } = ApiError.from(error);
    throw new ApiError('settings_exception', message.includes(`[${name}]`) ? message : `[${name}]: ${message}`);
  }
}

function definitionOf(name: string): SettingDefinition {
  const definition = findDefinition(name, 'node');
  if (definition) return definition;
  if (!name.startsWith('index.')) throw unknownSetting(name, 'node');
  throw new ApiError('settings_exception', `[${name}] is an index setting; give it when you create an index`);
}

/** In a file, `http:` is left without a value when all the lines below it are commented out. */
function isGroup(name: string): boolean {
  return [...SETTINGS_BY_SCOPE.node.keys()].some((known) => known.startsWith(`${name}.`));
}
