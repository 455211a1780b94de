import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { atUrl, type Connection } from '../client/connection.ts';
import { ClientError, Endpoint } from '../client/endpoint.ts';
import { ApiError, StartupError } from '../common/errors.ts';
import { authorityOf } from '../server/listener.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import { ADDRESS_FILE } from './serve.ts';
import { gatherSettings, type ServeFlags } from './serve-settings.ts';

export interface TargetFlags extends Pick<ServeFlags, 'data' | 'models' | 'config'> {
  readonly url?: string;
  readonly ca?: string;
}

export interface Target {
  readonly endpoint: Endpoint;
  /** Of this machine. */
  readonly settings: Settings;
}

/** Runs a command against `--url`, or else the server that is running here, or else the data folder itself. */
export async function withTarget(
  flags: TargetFlags,
  createsFolder: boolean,
  use: (target: Target) => Promise<void>,
): Promise<void> {
  if (flags.url !== undefined && flags.data !== undefined) throw new StartupError('--url cannot be given with --data');
  const settings = await gatherSettings({ data: flags.data, models: flags.models, config: flags.config }, process.env);
  const endpoint = new Endpoint(await connect(flags, settings, createsFolder));
  try {
    await use({ endpoint, settings });
  } catch (error) {
    if (!(error instanceof ClientError || error instanceof ApiError)) throw error;
    throw new StartupError(`${error.message}${error.status === 401 ? '. Give --url with user:password@' : ''}`);
  } finally {
    await endpoint.close();
  }
}

async function connect(
  { url, ca, data }: TargetFlags,
  settings: Settings,
  createsFolder: boolean,
): Promise<Connection> {
  const given = url ?? (data === undefined ? process.env.BALLAST_URL : undefined);
  if (given) return atUrl(given, ca);
  const folder = readSetting(settings, 'path.data');
  const addressFile = join(folder, ADDRESS_FILE);
  if (!existsSync(addressFile) && settings['path.data'] === undefined) {
    const usual = atUrl(`http://${authorityOf('127.0.0.1', readSetting(settings, 'http.port'))}`, ca);
    if (await isBallast(usual)) return usual;
    await usual.close();
  }
  if (!createsFolder && !existsSync(folder) && !readSetting(settings, 'cluster.url'))
    throw new StartupError(`no server is running here, and there is no data folder ${folder}: give --url or --data`);
  try {
    return await (await import('../client/in-process.ts')).inProcess(settings);
  } catch (error) {
    if (!(error instanceof StartupError && error.message.includes('is in use'))) throw error;
    if (existsSync(addressFile)) return atUrl(readFileSync(addressFile, 'utf8').trim(), ca);
    throw new StartupError(`${error.message} Give its address with --url`);
  }
}

/** Another search server on the usual port is not written to unasked. */
function isBallast(connection: Connection): Promise<boolean> {
  return connection.send({ method: 'GET', path: '/_health/live', headers: {}, body: undefined }).then(
    ({ status }) => status === 200,
    () => false,
  );
}
