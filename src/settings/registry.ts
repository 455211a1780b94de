import { FLOW_SETTINGS } from './flow-definitions.ts';
import { GATEWAY_SETTINGS } from './gateway-definitions.ts';
import { ACCESS_SETTINGS } from './access-definitions.ts';
import type { SettingDefinition, SettingScope } from './definition.ts';
import { INDEX_SETTINGS } from './index-definitions.ts';
import { INDEX_LIMITS } from './index-limits.ts';
import { ISOLATION_SETTINGS } from './isolation-definitions.ts';
import { LAYOUT_SETTINGS } from './layout-definitions.ts';
import { LIFECYCLE_INDEX_SETTINGS, LIFECYCLE_NODE_SETTINGS } from './lifecycle-definitions.ts';
import { NODE_SETTINGS } from './node-definitions.ts';
import { findTuningSetting } from './tuning.ts';
import { VECTOR_INDEX_SETTINGS, VECTOR_NODE_SETTINGS } from './vector-definitions.ts';
import { MODEL_SETTINGS } from './model-definitions.ts';

export type { SettingDefinition } from './definition.ts';

const OF_NODES = {
  ...NODE_SETTINGS,
  ...ACCESS_SETTINGS,
  ...ISOLATION_SETTINGS,
  ...FLOW_SETTINGS,
  ...GATEWAY_SETTINGS,
  ...LIFECYCLE_NODE_SETTINGS,
  ...MODEL_SETTINGS,
  ...VECTOR_NODE_SETTINGS,
};
const OF_INDICES = {
  ...INDEX_SETTINGS,
  ...INDEX_LIMITS,
  ...LAYOUT_SETTINGS,
  ...LIFECYCLE_INDEX_SETTINGS,
  ...VECTOR_INDEX_SETTINGS,
};

/** Every setting that Ballast reads, but for the groups whose names users choose: analysis and similarities. */
export const REGISTRY = { ...OF_NODES, ...OF_INDICES };

export type SettingName = keyof typeof REGISTRY;
export type NodeSettingName = keyof typeof OF_NODES;

export const SETTINGS_BY_SCOPE: Readonly<Record<SettingScope, ReadonlyMap<string, SettingDefinition>>> = {
  node: new Map(Object.entries(OF_NODES)),
  index: new Map(Object.entries(OF_INDICES)),
};

/** Also finds the settings that are only kept. */
export function findSetting(name: string, scope: SettingScope): SettingDefinition | undefined {
  return SETTINGS_BY_SCOPE[scope].get(name) ?? findTuningSetting(name, scope);
}
