import type { Action } from '../backend/actions.ts';
import type { Call, Reply } from '../backend/backend.ts';
import type { ColdWork } from '../backend/cold-tier.ts';
import { whenNeeded, type Feature } from '../backend/feature-host.ts';
import { Indices } from '../backend/indices.ts';
import { jsonReply } from '../backend/replies.ts';
import { readSmallBody } from '../backend/small-body.ts';
import { Slots } from '../common/slots.ts';
import { catArchiveIndices, catFreezeIndices } from './listings.ts';
import { archiveProgress, freezeProgress } from './progress.ts';
import { Runner } from './runner.ts';
import { submit } from './submit.ts';

/** Tasks that take indices to object storage and to its archive, and back. The backend's `ColdTier` does the work. */
export const withColdStorage: Feature = (below, host) => {
  const indices = new Indices(below);
  const runner = new Runner(indices, host);
  const start = whenNeeded(host, runner, ({ coldTasks }) => coldTasks.size > 0);

  const turns = new Slots(() => 1);
  const submitting = (work: ColdWork, idName: string) => async (call: Call) => {
    const body = await readSmallBody(call);
    const task = await turns.run(() => submit(work, call, body, host, indices));
    start.check();
    runner.wake();
    return jsonReply({ [idName]: task });
  };
  const actions: Partial<Record<Action, (call: Call) => Promise<Reply>>> = {
    'cold.freeze': submitting('freeze', 'freeze_uuid'),
    'cold.unfreeze': submitting('unfreeze', 'freeze_uuid'),
    'cold.archive': submitting('archive', 'task_uuid'),
    'cold.restore': submitting('restore', 'task_uuid'),
    'cold.progress': (call) => freezeProgress(call, host),
    'cold.archiveProgress': (call) => archiveProgress(call, host),
    'cat.freezeIndices': (call) => catFreezeIndices(call, host, indices, below),
    'cat.archiveIndices': async (call) => catArchiveIndices(call, host, indices, below),
  };
  return {
    execute: (call) => actions[call.action]?.(call) ?? below.execute(call),
    close() {
      start.cancel();
      runner.stop();
      return below.close();
    },
  };
};
