import type { Action } from '../backend/actions.ts';
import type { Feature } from '../backend/feature-host.ts';
import { serverStopping } from '../runtime/threads/spawn.ts';
import { runByQuery } from './by-query/by-query.ts';
import { TaskThread } from './by-query/task-thread.ts';
import { Turns } from './by-query/turns.ts';
import { catTasks } from './cat-tasks.ts';
import { TaskRegistry } from './registry.ts';
import { TaskResults } from './results.ts';
import { cancelTasks, getTask, listTasks, rethrottle } from './task-actions.ts';
import type { TaskAction } from './task-parts.ts';
import { runTracked, TRACKED_KINDS } from './tracked-calls.ts';

const TASK_ACTIONS: ReadonlyMap<Action, TaskAction> = new Map([
  ['tasks.list', listTasks],
  ['tasks.get', getTask],
  ['tasks.cancel', cancelTasks],
  ['cat.tasks', catTasks],
  ['rethrottle', rethrottle],
  ['reindex', runByQuery],
  ['updateByQuery', runByQuery],
  ['deleteByQuery', runByQuery],
]);

/** However many tasks and slices there are, only so many pages of documents are in memory. */
const PAGES_AT_ONCE = 8;

/** Lists and cancels the calls that pass through it, and runs the jobs that are made of other calls. */
export const withTasks: Feature = (below, host) => {
  const registry = new TaskRegistry(host.nodeId);
  const results = new TaskResults(registry, below, host.taskIndex, host.log);
  const parts = { below, host, registry, results, thread: new TaskThread(host), turns: new Turns(PAGES_AT_ONCE) };
  return {
    execute(call) {
      const kind = TRACKED_KINDS.get(call.action);
      if (kind) return runTracked(call, kind, parts);
      return TASK_ACTIONS.get(call.action)?.(call, parts) ?? below.execute(call);
    },

    /** Each job finishes the batch that it is writing, and records how far it came. */
    async close() {
      const jobs = registry.all().filter(({ progress }) => progress);
      const error = serverStopping();
      for (const task of jobs) task.cancel(error.message, error);
      await registry.waitFor(jobs);
      await Promise.all([parts.thread.close(), below.close()]);
    },
  };
};
