import { randomBytes } from 'node:crypto';
import type { Call } from '../backend/backend.ts';
import { ARCHIVED_SETTING, FROZEN_SETTING, type ColdOrder, type ColdWork } from '../backend/cold-tier.ts';
import type { FeatureHost } from '../backend/feature-host.ts';
import type { Index, Indices } from '../backend/indices.ts';
import { CLUSTER_TIMEOUTS } from '../backend/replies.ts';
import { ApiError, illegalArgument } from '../common/errors.ts';
import type { Members } from '../request/members.ts';
import { Params } from '../request/params.ts';
import { isRunning, keyOf, newestOf, type ColdRecord } from './records.ts';

const ALL_WORK: readonly ColdWork[] = ['freeze', 'unfreeze', 'archive', 'restore'];
const MOST_DAYS = 30;

/** Records a task for the indices that a call names, and returns its id. A pattern passes over those that do not suit. */
export async function submit(
  work: ColdWork,
  call: Call,
  body: Members,
  host: FeatureHost,
  indices: Indices,
): Promise<string> {
  const params = new Params(call.params, call.url);
  const expression = params.required('index');
  params.accept(...CLUSTER_TIMEOUTS);
  params.finish();
  const restore = work === 'restore' ? readRestore(body) : undefined;
  body.finish();

  const task = randomBytes(16).toString('base64url');
  const records: ColdRecord[] = [];
  let firstRefusal: ApiError | undefined;
  for (const index of await indices.list(expression, 'open,closed')) {
    const { name, uuid, settings } = index;
    const newest = newestOf(host.state, uuid, ALL_WORK);
    const order = { work, task, index: name, uuid, wasBlocked: settings['index.blocks.write'] === 'true', restore };
    await host.cold.check(order);
    const obstacle =
      newest && isRunning(newest)
        ? `has the unfinished task [${newest.task}]`
        : host.state.syncTasks.has(name)
          ? 'follows a leader, which may still change it; use [stop_remote_sync] first'
          : await obstacleTo(work, index, indices);
    // Whatever the clock does, the newest record is the last.
    const startedAt = Math.max(Date.now(), (newest?.startedAt ?? 0) + 1);
    if (obstacle === undefined) records.push({ ...order, stage: 'INIT', startedAt });
    else {
      const refusal = illegalArgument(`cannot ${work} the index [${name}]: it ${obstacle}`);
      if (expression.split(',').includes(name)) throw refusal;
      firstRefusal ??= refusal;
    }
  }
  if (records.length === 0)
    throw firstRefusal ?? new ApiError('index_not_found_exception', `no such index [${expression}]`);
  for (const record of records) {
    const name = keyOf(record);
    await host.store({
      collection: 'coldTasks',
      name,
      text: JSON.stringify(record),
      replaces: host.state.coldTasks.get(name) ?? null,
    });
    await host.cold.begin(record);
  }
  return task;
}

async function obstacleTo(work: ColdWork, index: Index, indices: Indices): Promise<string | undefined> {
  const { name, settings, isClosed } = index;
  const isFrozen = settings[FROZEN_SETTING] === 'true';
  const isArchived = settings[ARCHIVED_SETTING] === 'true';
  if (work === 'freeze') {
    const stream = await indices.streamOf(index);
    if (stream?.writeIndex === name) return `is the write index of [${stream.name}]; roll that over first`;
    return isFrozen ? 'is frozen already' : isClosed ? 'is closed; open it first' : undefined;
  }
  if (!isFrozen) return 'is not frozen';
  if (work === 'archive') return isClosed ? undefined : 'is open; close it first';
  if (work === 'restore') return isArchived ? undefined : 'is not archived';
  const isReadable = !isArchived || Number(settings['index.frozen.restored_until']) > Date.now();
  return isReadable ? undefined : 'is archived; use [_freeze_archive_restore] first';
}

function readRestore(body: Members): ColdOrder['restore'] {
  const [days, tier] = [body.integer('days') ?? 1, body.string('tier') ?? 'EXPEDITED'];
  if (days < 1 || days > MOST_DAYS) throw illegalArgument(`[days] must be from 1 to ${MOST_DAYS}, but was [${days}]`);
  if (!/^(expedited|standard)$/i.test(tier))
    throw illegalArgument(`[tier] must be EXPEDITED or STANDARD, but was [${tier}]`);
  return { days, tier: /^e/i.test(tier) ? 'Expedited' : 'Standard' };
}
