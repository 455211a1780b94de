import { FLOW_SETTINGS } from './flow-definitions.ts';
import { GATEWAY_SETTINGS } from './gateway-definitions.ts';
import { ACCESS_SETTINGS } from './access-definitions.ts';
import { COLD_INDEX_SETTINGS, COLD_NODE_SETTINGS } from './cold-definitions.ts';
import type { SettingDefinition, SettingScope } from './definition.ts';
import { INDEX_SETTINGS } from './index-definitions.ts';
import { INDEX_LIMITS } from './index-limits.ts';
import { ISOLATION_SETTINGS } from './isolation-definitions.ts';
import { LAYOUT_SETTINGS } from './layout-definitions.ts';
import { LIFECYCLE_INDEX_SETTINGS, LIFECYCLE_NODE_SETTINGS } from './lifecycle-definitions.ts';
import { NODE_SETTINGS } from './node-definitions.ts';
import { REMOTE_PREFIX, REPLICATION_INDEX_SETTINGS, REPLICATION_NODE_SETTINGS } from './replication-definitions.ts';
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
  ...COLD_NODE_SETTINGS,
  ...REPLICATION_NODE_SETTINGS,
  ...MODEL_SETTINGS,
  ...VECTOR_NODE_SETTINGS,
};
const OF_INDICES = {
  ...INDEX_SETTINGS,
  ...INDEX_LIMITS,
  ...LAYOUT_SETTINGS,
  ...LIFECYCLE_INDEX_SETTINGS,
  ...COLD_INDEX_SETTINGS,
  ...REPLICATION_INDEX_SETTINGS,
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
  // A misspelt password must not pass for a setting that is only kept, and be shown.
  return (
    findDefinition(name, scope) ??
    (name.startsWith(REMOTE_PREFIX) && name.split('.').length > 4 ? undefined : findTuningSetting(name, scope))
  );
}

export function findDefinition(name: string, scope: SettingScope): SettingDefinition | undefined {
  const definitions = SETTINGS_BY_SCOPE[scope];
  if (definitions.has(name) && !isTemplate(name)) return definitions.get(name);
  return [...definitions].find(([template]) => isTemplate(template) && partsOf(name, template))?.[1];
}

/** Whether users choose parts of the name, which stand as `<NAME>` or `<KEY>`. */
export function isTemplate(name: string): boolean {
  return name.includes('<');
}

/** The parts that were chosen, if the name is made from the template. */
export function partsOf(name: string, template: string): string[] | undefined {
  const pattern = template.replaceAll('.', '\\.').replace('<NAME>', '([\\w-]+)').replace('<KEY>', '([\\w.-]+)');
  return new RegExp(`^${pattern}$`).exec(name)?.slice(1);
}
