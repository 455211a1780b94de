import type { NodeSettingName } from './registry.ts';

/** The settings that have a short name, as a flag, a `BALLAST_*` variable and an option of `startServer`. */
export const SHORTHANDS = {
  port: 'http.port',
  host: 'http.host',
  data: 'path.data',
  models: 'path.models',
  memory: 'node.memory',
  cluster: 'cluster.url',
  insecure: 'security.insecure',
} as const satisfies Record<string, NodeSettingName>;

export type Shorthand = keyof typeof SHORTHANDS;

export const SHORTHAND_NAMES = Object.keys(SHORTHANDS) as readonly Shorthand[];

/** The environment variable for a setting or a shorthand. */
export function variableFor(name: string): string {
  return `BALLAST_${name.toUpperCase().replace(/[.-]/g, '_')}`;
}
