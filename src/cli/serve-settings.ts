import { StartupError } from '../common/errors.ts';
import { readConfigFile } from '../settings/config-file.ts';
import { parseNodeSettings } from '../settings/node-settings.ts';
import { SETTINGS_BY_SCOPE } from '../settings/registry.ts';
import type { Settings } from '../settings/settings.ts';
import { SHORTHAND_NAMES, SHORTHANDS, variableFor, type Shorthand } from '../settings/shorthands.ts';

export interface ServeFlags extends Partial<Record<Shorthand, string | true>> {
  readonly config?: string;
  /** Each is `name=value`. */
  readonly E?: readonly string[];
}

/** Flags win over variables, which win over the config file. Within the first two, a short name wins over a full one. */
export async function gatherSettings(flags: ServeFlags, env: NodeJS.ProcessEnv): Promise<Settings> {
  const config = flags.config ?? readVariable(env, 'config');
  const settings = config === undefined ? {} : await readConfigFile(config);
  const set = (name: string, value: string | undefined, source: string): void => {
    if (value !== undefined) Object.assign(settings, parseNodeSettings({ [name]: value }, source));
  };

  for (const name of SETTINGS_BY_SCOPE.node.keys()) set(name, readVariable(env, name), variableFor(name));
  for (const name of SHORTHAND_NAMES) set(SHORTHANDS[name], readVariable(env, name), variableFor(name));
  for (const assignment of flags.E ?? []) {
    const equals = assignment.indexOf('=');
    if (equals <= 0) throw new StartupError('-E: expected setting=value, such as -E cluster.name=logs');
    set(assignment.slice(0, equals), assignment.slice(equals + 1), '-E');
  }
  for (const name of SHORTHAND_NAMES) set(SHORTHANDS[name], flags[name]?.toString(), `--${name}`);
  return settings;
}

function readVariable(env: NodeJS.ProcessEnv, name: string): string | undefined {
  const value = env[variableFor(name)];
  // Kubernetes and Docker set BALLAST_PORT=tcp://… in containers that can reach a service named ballast.
  const isServiceLink = name.endsWith('port') && value?.startsWith('tcp://');
  return value === '' || isServiceLink ? undefined : value;
}
