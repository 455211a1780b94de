import { column, renderTable } from '../../backend/cat-table.ts';
import { measuredReply } from '../../backend/human.ts';
import { CLUSTER_TIMEOUTS } from '../../backend/replies.ts';
import { ApiError } from '../../common/errors.ts';
import { inTurn } from '../../common/in-turn.ts';
import type { JsonOutput } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import { isChosen } from '../aliases/alias.ts';
import { resolveIndices } from '../names/resolve.ts';
import type { ThreadReply } from '../protocol.ts';
import { ACKNOWLEDGED, finishParams, outsideTurns } from '../write-thread/administration.ts';
import type { WriteCall } from '../write-thread/write-action.ts';
import { renderRecovery, renderSnapshot, renderStatus, shardsIn } from './render-snapshots.ts';
import type { Repository } from './repository.ts';
import { chosenBy, repositoryOf } from './snapshot-calls.ts';
import { missingSnapshot } from './snapshot-work.ts';
import { stateOf, type Snapshot } from './snapshot.ts';

const clock = (millis = 0): string => new Date(millis).toISOString().slice(11, 19);
const COLUMNS = [
  column<Snapshot>('id snapshotId', 'the snapshot', ({ name }) => name),
  column<Snapshot>('status s', 'its state', stateOf, { isRight: true }),
  column<Snapshot>('start_epoch ste startEpoch', 'when it began', ({ startedAt }) => Math.floor(startedAt / 1000)),
  column<Snapshot>('start_time sti startTime', 'the same as a time of day', ({ startedAt }) => clock(startedAt)),
  column<Snapshot>('end_epoch ete endEpoch', 'when it ended', ({ endedAt = 0 }) => Math.floor(endedAt / 1000)),
  column<Snapshot>('end_time eti endTime', 'the same as a time of day', ({ endedAt }) => clock(endedAt)),
  column<Snapshot>('duration dur', 'how long it took', ({ startedAt, endedAt = Date.now() }) => endedAt - startedAt, {
    kind: 'time',
  }),
  column<Snapshot>('indices i', 'how many indices it has', ({ indices }) => indices.length),
  column<Snapshot>('successful_shards ss', 'the shards that it has', ({ indices, endedAt }) =>
    endedAt === undefined ? 0 : shardsIn(indices),
  ),
  column<Snapshot>('failed_shards fs', 'those that it lacks', ({ skipped }) => skipped.length),
  column<Snapshot>('total_shards ts', 'both', ({ indices, skipped }) => shardsIn(indices) + skipped.length),
  column<Snapshot>('reason r', 'why it failed', ({ failure }) => failure, { isExtra: true }),
];

export const getSnapshots = outsideTurns(async (call) => {
  call.params.boolean('verbose');
  const snapshots = await named(call, repositoryOf(call));
  return measuredReply({ snapshots: snapshots.map(renderSnapshot) }, call.params);
});

export const catSnapshots = outsideTurns(async (call) => {
  const { params, catalog } = call;
  const names = params.list('repository') ?? [...catalog.state.current.repositories.keys()];
  params.accept('ignore_unavailable', ...CLUSTER_TIMEOUTS);
  const found = await Promise.all(names.map((name) => catalog.snapshots.snapshotsIn(repositoryOf(call, name))));
  return renderTable(params, COLUMNS, found.flat()) as ThreadReply;
});

/** Without the name of a snapshot, it is of those that are being made. */
export const snapshotStatus = outsideTurns(async (call) => {
  const { params, catalog } = call;
  const repository = (params.string('repository') ?? '_all') === '_all' ? undefined : repositoryOf(call);
  const running = catalog.snapshots.beingMade(repository);
  params.boolean('ignore_unavailable');
  const snapshots =
    repository && params.string('snapshot') !== undefined
      ? await named(call, repository)
      : running.map(({ snapshot }) => snapshot);
  finishParams(params);
  const statuses = snapshots.map((snapshot) => {
    const copying = running.find((each) => each.snapshot === snapshot);
    return renderStatus(snapshot, copying?.repository.name ?? params.required('repository'), copying);
  });
  return measuredReply({ snapshots: statuses }, params);
});

/** One that is being made is stopped, and one that is being restored is waited for. */
export const deleteSnapshots = outsideTurns(async (call) => {
  const repository = repositoryOf(call);
  repository.checkWritable();
  await inTurn(await named(call, repository), async (snapshot) => {
    const copying = call.catalog.snapshots.beingMade(repository).find((each) => each.snapshot.uuid === snapshot.uuid);
    await copying?.abort(new ApiError('snapshot_exception', 'it was deleted'));
    await repository.inTurn(() => repository.remove(snapshot));
  });
  return ACKNOWLEDGED;
});

/** The restores since the start, those that failed included. Every other index was opened from its own files. */
export const getRecoveries = outsideTurns(({ params, catalog }) => {
  const patterns = params.list('index') ?? ['*'];
  const isActiveOnly = params.boolean('active_only') ?? false;
  params.boolean('detailed');
  finishParams(params);
  const { recoveries } = catalog.snapshots;
  const others = patterns.filter((name) => !recoveries.has(name)).join();
  const shards = new Map<string, JsonOutput>();
  for (const { name } of isActiveOnly || others === ''
    ? []
    : resolveIndices(new Params({ index: others }, ''), catalog.names, {}))
    shards.set(name, { shards: [{ id: 0, type: 'EXISTING_STORE', stage: 'DONE', primary: true }] });
  for (const [name, recovery] of recoveries) {
    const isCurrent = recovery.uuid === catalog.names.index(name)?.metadata.uuid || recovery.endedAt === undefined;
    if (isCurrent && isChosen(name, patterns) && !(isActiveOnly && recovery.endedAt !== undefined))
      shards.set(name, { shards: [renderRecovery(recovery)] });
  }
  return Promise.resolve(measuredReply(shards, params));
});

async function named({ params, catalog }: WriteCall, repository: Repository): Promise<Snapshot[]> {
  const [patterns, skipsMissing] = [params.list('snapshot') ?? [], params.boolean('ignore_unavailable')];
  finishParams(params);
  const all = await catalog.snapshots.snapshotsIn(repository);
  if (patterns.includes('_current')) return all.filter(({ endedAt }) => endedAt === undefined);
  return chosenBy(
    patterns,
    all,
    ({ name }) => name,
    (name) => {
      if (!skipsMissing) throw missingSnapshot(repository, name);
    },
  );
}
