import type { SettingDefinition, SettingScope } from './definition.ts';
import { INDEX_SETTINGS } from './index-definitions.ts';
import { INDEX_LIMITS } from './index-limits.ts';
import { LAYOUT_SETTINGS } from './layout-definitions.ts';
import { NODE_SETTINGS } from './node-definitions.ts';
import { findTuningSetting } from './tuning.ts';

export type { SettingDefinition } from './definition.ts';

/** Every setting that Ballast reads, but for the groups whose names users choose: analysis and similarities. */
export const REGISTRY = { ...NODE_SETTINGS, ...INDEX_SETTINGS, ...INDEX_LIMITS, ...LAYOUT_SETTINGS };

export type SettingName = keyof typeof REGISTRY;
export type NodeSettingName = keyof typeof NODE_SETTINGS;

export const SETTINGS_BY_SCOPE: Readonly<Record<SettingScope, ReadonlyMap<string, SettingDefinition>>> = {
  node: new Map(Object.entries(NODE_SETTINGS)),
  index: new Map(Object.entries({ ...INDEX_SETTINGS, ...INDEX_LIMITS, ...LAYOUT_SETTINGS })),
};

/** Also finds the settings that are only kept. */
export function findSetting(name: string, scope: SettingScope): SettingDefinition | undefined {
  return SETTINGS_BY_SCOPE[scope].get(name) ?? findTuningSetting(name, scope);
}
