import { atUrl, type Connection } from '../client/connection.ts';
import { StartupError } from '../common/errors.ts';
import { KEY_ACTIONS } from '../guard/access/key-actions.ts';
import { USER_ACTIONS } from '../guard/access/user-actions.ts';
import { ask, ownCall } from '../backend/calls.ts';
import type { Call, Reply } from '../backend/backend.ts';
import { stringifyJson } from '../json/stringify.ts';
import type { Json, JsonOutput } from '../json/value.ts';
import { Params } from '../request/params.ts';
import { createLogger } from '../server/logger.ts';
import { openBackend } from '../server/start.ts';
import { gatherSettings, type ServeFlags } from './serve-settings.ts';

const ACTIONS = { ...USER_ACTIONS, ...KEY_ACTIONS };

export interface StoreFlags extends Pick<ServeFlags, 'data' | 'cluster' | 'config'> {
  readonly url?: string;
  readonly ca?: string;
}

export type Send = (
  method: string,
  action: keyof typeof ACTIONS,
  params: Call['params'],
  body?: JsonOutput,
) => Promise<Json>;

interface Store {
  execute(call: Call): Promise<Reply>;
  close(): Promise<void>;
}

/** Reaches the users through a running server, or else where they are stored, which needs no login. */
export async function withUserStore(flags: StoreFlags, use: (send: Send) => Promise<void>): Promise<void> {
  if (flags.url !== undefined && (flags.data ?? flags.cluster) !== undefined)
    throw new StartupError('--url cannot be given with --data or --cluster');
  const store = flags.url === undefined ? await openStored(flags) : storeBehind(atUrl(flags.url, flags.ca));
  try {
    await use((method, action, params, body) =>
      ask(store, ownCall(method, action, params, body === undefined ? undefined : Buffer.from(stringifyJson(body)))),
    );
  } finally {
    await store.close();
  }
}

function storeBehind(connection: Connection): Store {
  const headers = { 'content-type': 'application/json' };
  return {
    execute: async (call) =>
      connection.send({ method: call.method, path: call.url, headers, body: await call.readBody() }),
    close: () => connection.close(),
  };
}

async function openStored({ data, cluster, config, ca }: StoreFlags): Promise<Store> {
  const settings = await gatherSettings({ data, cluster, config, E: ca ? [`cluster.ca=${ca}`] : [] }, process.env);
  const { backend, host } = await openBackend(settings, createLogger('error')).catch((error: Error) => {
    throw new StartupError(`${error.message}. For a server that is running, pass --url`);
  });
  return {
    async execute(call) {
      await host.loadState();
      return ACTIONS[call.action as keyof typeof ACTIONS](
        { call, params: new Params(call.params, call.url), principal: undefined },
        { host, isExposed: false },
      );
    },
    close: () => backend.close(),
  };
}
