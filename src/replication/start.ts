import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { FROZEN_SETTING } from '../backend/cold-tier.ts';
import type { SegmentCopies } from '../backend/segment-copies.ts';
import { illegalArgument } from '../common/errors.ts';
import { member, type JsonObject } from '../json/value.ts';
import { parseIndexSettings } from '../settings/index-settings.ts';
import { cycleOf, type Copier, type Replication } from './cycle.ts';
import { checkHasSources, DocumentCopier } from './document-copier.ts';
import { FileCopier, offersFiles } from './file-copier.ts';
import { FORK_SETTING, forkOf, partingOf } from './forks.ts';
import { LEADER_SETTING, leaderLabelOf, withheldFrom } from './metadata.ts';
import { changeTask, editRecord, tasksIn, type Parting, type SyncTask } from './records.ts';
import { describe, describeIfThere, refresh, type Described, type Side } from './sides.ts';

export type SyncOrder = Pick<SyncTask, 'index' | 'remote' | 'remoteIndex' | 'options'>;

const ESTABLISH_MILLIS = 10_000;
const LOOK_AGAIN_MILLIS = 200;

/** The call that recorded a task makes its index, unless a kill has come between. */
export function isBeingEstablished({ uuid, createdAt }: SyncTask): boolean {
  return uuid === undefined && Date.now() - createdAt <= ESTABLISH_MILLIS;
}

export function copierFor({ mode, index, checkpoints }: SyncTask, { host }: Replication): Copier {
  return mode === 'files'
    ? new FileCopier(index, host.settings, host.copies as SegmentCopies)
    : new DocumentCopier(checkpoints);
}

/** Makes an index a follower, or gives one that is new options. When it resolves, the index exists and refuses writes. */
export async function startFollowing(order: SyncOrder, replication: Replication): Promise<void> {
  const { host, indices, remotes } = replication;
  const { index, options } = order;
  const there = remotes.get(order.remote).indices();
  const leader = await describe({ indices: there, index: order.remoteIndex });
  const local = { indices, index };
  const own = await describeIfThere(local);
  if (own && own.name !== index) throw illegalArgument(`[${index}] is an alias, and not the name of an index`);
  if (own?.uuid === leader.uuid) throw illegalArgument(`the index [${index}] cannot follow itself`);
  if (host.copies) parseIndexSettings(options.settings as JsonObject);

  const running = tasksIn(host.state).get(index);
  // Replacing that task would have both calls create the index, and the loser remove the only task.
  if (running && !own && isBeingEstablished(running))
    return sleep(LOOK_AGAIN_MILLIS).then(() => startFollowing(order, replication));
  if (running && own && (running.uuid ?? own.uuid) === own.uuid) {
    if (running.identity !== leader.identity || running.ending)
      throw illegalArgument(
        `the index [${index}] follows another index, [${leaderLabelOf(running)}]: use [stop_remote_sync] first`,
      );
    await applyOverrides(order, own, local);
    return changeTask(host, running, { options, remote: order.remote });
  }

  const mode = host.copies && (await offersFiles({ indices: there, index: leader.name })) ? 'files' : 'documents';
  if (mode === 'documents') checkHasSources(leader);
  const task: SyncTask = {
    ...order,
    id: randomBytes(12).toString('base64url'),
    remoteIndex: leader.name,
    identity: leader.identity,
    mode,
    createdAt: Date.now(),
    generation: 1 + Math.max(...[leader, own].map((each) => (each && forkOf(each)?.generation) ?? 0)),
    checkpoints: [],
    aliases: [],
    parting: own && (await partingFor(own, leader, local)),
  };
  await editRecord(host, 'syncTasks', index, (current) => {
    if (current && current.id !== running?.id)
      throw illegalArgument(`the index [${index}] is being made a follower already`);
    return { ...task, withheld: withheldFrom(leader.settings, task) };
  });
  await editRecord(host, 'syncFences', index, () => undefined);
  await establish(task, replication).catch(async (error: unknown) => {
    if (own && mode === 'files') await host.copies?.setCopying(own.uuid, false);
    await changeTask(host, task, undefined);
    throw error;
  });
}

/** Creates the index of a task that has been recorded, or takes over the one that is there. It can be repeated. */
export async function establish(task: SyncTask, replication: Replication): Promise<void> {
  const { host } = replication;
  const cycle = cycleOf(task, replication, new AbortController().signal);
  let own = await describeIfThere(cycle.local);
  if (!own) await copierFor(task, replication).create(cycle);
  else if (task.parting) {
    await applyOverrides(task, own, cycle.local);
    await cycle.indices.change(own, { [LEADER_SETTING]: leaderLabelOf(task), 'index.blocks.write': null });
    if (task.mode === 'files') await host.copies?.setCopying(own.uuid, true);
    await cycle.indices.change(own, { [FORK_SETTING]: null });
  } else if (own.settings[LEADER_SETTING] !== leaderLabelOf(task))
    throw illegalArgument(`the index [${task.index}] has been created meanwhile`);
  own ??= await describe(cycle.local);
  await changeTask(host, task, { uuid: own.uuid });
}

async function partingFor(own: Described, leader: Described, local: Side): Promise<Parting> {
  if (own.settings[FROZEN_SETTING] ?? own.settings['index.freezing'])
    throw illegalArgument(`the index [${own.name}] is frozen, and cannot follow`);
  if (own.isClosed) throw illegalArgument(`the index [${own.name}] is closed: open it, or delete it`);
  try {
    return partingOf(own, leader);
  } catch (error) {
    await refresh(local);
    if (member(await local.indices.ask('count', { index: own.name }), 'count') !== 0) throw error;
    return { after: [], sharedUpTo: [] };
  }
}

async function applyOverrides({ options }: SyncOrder, own: Described, { indices }: Side): Promise<void> {
  const changes = Object.entries(options.settings).filter(
    ([name, value]) => String(own.settings[name]) !== String(value),
  );
  if (changes.length > 0) await indices.change(own, new Map(changes));
}
