import { whenNeeded, type Feature } from '../backend/feature-host.ts';
import { Indices } from '../backend/indices.ts';
import { Pacer } from '../common/pacer.ts';
import { Slots } from '../common/slots.ts';
import { Params } from '../request/params.ts';
import { readSetting } from '../settings/settings.ts';
import { SYNC_ACTIONS, type Served } from './actions.ts';
import type { Replication } from './cycle.ts';
import { Remotes } from './remotes.ts';
import { Runner } from './runner.ts';
import { FollowerWrites } from './writes.ts';

/** Indices that follow those of another server, and take over from it. */
export const withReplication: Feature = (below, host) => {
  const replication: Replication = {
    host,
    indices: new Indices(below),
    remotes: new Remotes(host),
    pacer: new Pacer(() => readSetting(host.settings, 'remote_sync.max_bytes_per_sec')),
    chunks: new Slots(() => readSetting(host.settings, 'remote_sync.max_concurrent_file_chunks')),
  };
  const runner = new Runner(replication);
  const start = whenNeeded(
    host,
    runner,
    ({ syncTasks, syncPatterns, syncFences }) => syncTasks.size + syncPatterns.size + syncFences.size > 0,
  );
  const wake = (): void => {
    start.check();
    runner.wake();
  };
  const served: Served = { ...replication, runner, wake };
  const writes = new FollowerWrites(below, served);
  return {
    execute(call) {
      const action = SYNC_ACTIONS[call.action];
      return action
        ? Promise.resolve().then(() => action(call, new Params(call.params, call.url), served))
        : writes.execute(call);
    },
    close() {
      start.cancel();
      runner.stop();
      replication.remotes.close();
      return below.close();
    },
  };
};
