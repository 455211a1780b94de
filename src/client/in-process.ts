import type { Action } from '../backend/actions.ts';
import { bytesOf, ownCall } from '../backend/calls.ts';
import { ApiError } from '../common/errors.ts';
import { errorReply } from '../server/error-replies.ts';
import { createLogger } from '../server/logger.ts';
import { findRoute, type Route } from '../server/router.ts';
import { openBackend } from '../server/start.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import type { Connection } from './connection.ts';

/** Opens the data folder here, without a port. Whoever may read the folder needs no login. */
export async function inProcess(settings: Settings): Promise<Connection> {
  const { backend, host } = await openBackend(settings, createLogger('error'));
  return {
    name: readSetting(settings, 'cluster.url')
      ? 'the cluster'
      : `the data folder ${readSetting(settings, 'path.data')}`,
    isOnThisMachine: true,
    async send({ method, path, body }) {
      const { actions, params } = findRoute(method, path) as Route;
      // The engine takes a body's memory over, and the caller may send it again.
      const call = ownCall(method, actions.get(method) as Action, params, Buffer.from(body ?? ''));
      const reply = await Promise.resolve(host.loadState())
        .then(() => backend.execute(call))
        .catch((error: unknown) => errorReply(ApiError.from(error)));
      return { status: reply.status, body: await bytesOf(reply) };
    },
    close: () => backend.close(),
  };
}
