import { StartupError } from './common/errors.ts';
import type { JsonObject } from './json/value.ts';
import type { RunningServer } from './server/running-server.ts';
import { startNode } from './server/start.ts';
import { readConfigFile } from './settings/config-file.ts';
import { parseNodeSettings } from './settings/node-settings.ts';
import { SHORTHAND_NAMES, SHORTHANDS } from './settings/shorthands.ts';

export { StartupError, type RunningServer };

/** Node settings by name, nested or dotted. */
export interface SettingsInput {
  readonly [name: string]: string | number | boolean | null | undefined | SettingsInput;
}

/** The named options win over `settings`, which win over the `config` file. No environment variable is read. */
export interface ServerOptions {
  /** 9200 by default; 0 picks a free port. */
  readonly port?: number;
  /** 127.0.0.1 by default. */
  readonly host?: string;
  /** The folder that holds the indices, `data` by default. One server uses it at a time. */
  readonly data?: string;
  /** The folder that holds the models; `ballast/models` in the user's cache by default. */
  readonly models?: string;
  /** The memory budget, such as `2gb`; `1gb` by default. */
  readonly memory?: string;
  /** The URLs of an OpenSearch cluster's nodes, with commas between, to use in place of the built-in engine. */
  readonly cluster?: string;
  /** Whether it may listen on more than loopback although no user exists. */
  readonly insecure?: boolean;
  /** The path of a YAML file of settings. */
  readonly config?: string;
  /** Any node setting. Only errors are logged unless `logger.level` says otherwise. */
  readonly settings?: SettingsInput;
}

/** Starts a server in this process. A bad option, a taken port or a data folder in use rejects with a `StartupError`. */
export async function startServer(options: ServerOptions = {}): Promise<RunningServer> {
  const { config, settings = {}, ...named } = options;
  const unknown = Object.keys(named).find((name) => !Object.hasOwn(SHORTHANDS, name));
  if (unknown !== undefined) throw new StartupError(`unknown option [${unknown}]`);

  const merged = {
    'logger.level': 'error',
    ...(config === undefined ? {} : await readConfigFile(config)),
    ...parseNodeSettings(settings as JsonObject, 'option settings'),
  };
  for (const name of SHORTHAND_NAMES) {
    Object.assign(merged, parseNodeSettings({ [SHORTHANDS[name]]: named[name] ?? null }, `option ${name}`));
  }
  return startNode(merged);
}
