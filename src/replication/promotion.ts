import type { JsonOutputObject } from '../json/value.ts';
import type { Replication } from './cycle.ts';
import { applyPattern } from './patterns.ts';
import { changeTask, editRecord, patternsIn, tasksIn, type Fence, type SyncTask } from './records.ts';

/** Ends the patterns of a leader, and has each of its followers take over. Returns those. */
export async function orderPromotion(
  remote: string,
  ending: 'promotion' | 'failover',
  replication: Replication,
): Promise<SyncTask[]> {
  const { host } = replication;
  for (const [name, pattern] of patternsIn(host.state)) {
    if (pattern.remote !== remote) continue;
    // The leader may have an index that the pattern has not yet seen.
    if (ending === 'promotion') await applyPattern(name, replication).catch(() => undefined);
    await editRecord(host, 'syncPatterns', name, () => undefined);
  }
  const tasks = [...tasksIn(host.state).values()].filter((task) => task.remote === remote && task.ending !== 'stop');
  for (const task of tasks) await changeTask(host, task, { ending });
  return tasks;
}

export function renderFence({ remoteIndex, promotedAt, stage, unsynced }: Fence): JsonOutputObject {
  return {
    remote_index: remoteIndex,
    promoted_at: promotedAt,
    old_leader: stage,
    unsynced_writes: unsynced && { ...unsynced },
  };
}
