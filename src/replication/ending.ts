import type { Copier, Replication } from './cycle.ts';
import { FORK_SETTING, forkOf, spellFork, type Fork } from './forks.ts';
import { LEADER_SETTING, releasedSettings } from './metadata.ts';
import { editRecord, type Fence, type SyncTask } from './records.ts';
import { describe, describeIfThere, refresh, seqNosOf, type Described, type Side } from './sides.ts';
import { saveUnsynced } from './unsynced.ts';

/** Blocks the leader's index, and makes its last writes readable. False if there is nothing of that history to block. */
export async function fenceLeader(leader: Side, { identity }: Pick<SyncTask, 'identity'>): Promise<boolean> {
  const found = await describeIfThere(leader);
  // One that has been made a follower has saved its own writes.
  if (found?.identity !== identity || found.settings[LEADER_SETTING] !== undefined) return false;
  await leader.indices.ask('indices.addBlock', { index: leader.index, block: 'write' });
  if (!found.isClosed) await refresh(leader);
  return true;
}

/** Notes where the index leaves its leader, and makes it writable. It can be repeated until its task is removed. */
export async function endFollowing(
  task: SyncTask,
  copier: Copier,
  isDrained: boolean,
  { host, indices }: Replication,
): Promise<void> {
  const { index, remote, remoteIndex, identity } = task;
  const local = { indices, index };
  const own = await describe(local);
  const fork = forkOf(own) ?? (await forkNow(task, own, copier, local, (uuid) => host.copies?.setCopying(uuid, true)));
  if (task.ending !== 'stop') {
    const parting = { after: fork.leaderSeqNos, sharedUpTo: fork.ownSeqNos };
    const fence: Fence = {
      index,
      remote,
      remoteIndex,
      identity,
      parting,
      promotedAt: Date.now(),
      stage: isDrained ? 'drained' : 'pending',
    };
    await editRecord(host, 'syncFences', index, () => fence);
    if (remoteIndex !== index && !(await describeIfThere({ indices, index: remoteIndex }).catch(() => true)))
      await indices.ask('aliases.put', { index, name: remoteIndex });
  }
  await indices.change(own, new Map([...releasedSettings(task), [FORK_SETTING, spellFork(fork)]]));
  if (task.mode === 'files') await host.copies?.setCopying(own.uuid, false);
}

/** Does what a promotion could not do while the old leader was away. Throws if it still is. */
export async function completeFence(fence: Fence, { host, indices, remotes }: Replication): Promise<void> {
  const { index, remote, remoteIndex, parting, promotedAt } = fence;
  const leader = { indices: remotes.get(remote).indices(), index: remoteIndex };
  const isThere = await fenceLeader(leader, fence);
  const isOwnThere = (await describeIfThere({ indices, index })) !== undefined;
  const unsynced = isThere
    ? await saveUnsynced(leader, { indices, index }, isOwnThere ? parting : { ...parting, sharedUpTo: [] }, host)
    : undefined;
  await editRecord(host, 'syncFences', index, (now) =>
    now?.promotedAt === promotedAt ? { ...fence, stage: isThere ? 'fenced' : 'gone', unsynced } : now,
  );
}

async function forkNow(
  task: SyncTask,
  own: Described,
  copier: Copier,
  local: Side,
  lastSeqNoOf: (uuid: string) => Promise<number> | undefined,
): Promise<Fork> {
  const isExact = task.mode === 'files';
  const ownSeqNos = isExact ? [(await lastSeqNoOf(own.uuid)) ?? -1] : (await seqNosOf(local)).last;
  // One that took over and has copied nothing yet still stands where the two parted.
  const { after = ownSeqNos, sharedUpTo = isExact ? ownSeqNos : Array.from(copier.checkpoints, (each = -1) => each) } =
    task.parting ?? {};
  return {
    generation: task.generation,
    uuid: own.uuid,
    leader: task.identity,
    leaderSeqNos: sharedUpTo,
    ownSeqNos: after,
    isExact,
  };
}
