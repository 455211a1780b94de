import { setTimeout as sleep } from 'node:timers/promises';
import type { Action } from '../backend/actions.ts';
import type { Call, Reply } from '../backend/backend.ts';
import { CLUSTER_TIMEOUTS, jsonReply } from '../backend/replies.ts';
import { readSmallBody } from '../backend/small-body.ts';
import { ApiError, illegalArgument } from '../common/errors.ts';
import { parseDuration } from '../common/units.ts';
import type { JsonOutput } from '../json/value.ts';
import { Params } from '../request/params.ts';
import { noTotals, type Replication } from './cycle.ts';
import { listIn, readOptions, renderOptions, required } from './options.ts';
import { applyPattern, matchesOf, PLACEHOLDER } from './patterns.ts';
import { orderPromotion, renderFence } from './promotion.ts';
import { changeTask, editRecord, fencesIn, patternsIn, tasksIn, type SyncPattern, type SyncTask } from './records.ts';
import type { Runner } from './runner.ts';
import { startFollowing } from './start.ts';

export interface Served extends Replication {
  readonly runner: Runner;
  /** Has the runner look at the records now. */
  readonly wake: () => void;
}

type SyncAction = (call: Call, params: Params, served: Served) => Promise<Reply> | Reply;

const ACKNOWLEDGED = jsonReply({ acknowledged: true });
const LOOK_MILLIS = 10;

export const SYNC_ACTIONS: Partial<Record<Action, SyncAction>> = {
  async 'sync.start'(call, params, served) {
    finish(params);
    const body = await readSmallBody(call);
    const [remote, remoteIndex, index] = ['remote_cluster', 'remote_index', 'local_index'].map((name) =>
      required(body, name),
    );
    const options = readOptions(body);
    body.finish();
    if (/[*,<]|^[-_+]/.test(index))
      throw illegalArgument(`[local_index] must be the plain name of an index, but was [${index}]`);
    await startFollowing({ index, remote, remoteIndex, options }, served);
    served.wake();
    return ACKNOWLEDGED;
  },

  async 'sync.stop'(_call, params, served) {
    const [tasks, millis] = [await followersIn(params, served), timeoutOf(params, '30s')];
    for (const task of tasks) await changeTask(served.host, task, { ending: 'stop' });
    return jsonReply({ acknowledged: await untilEnded(tasks, millis, served) });
  },

  async 'sync.promote'(_call, params, served) {
    const [name, millis] = [params.required('name'), timeoutOf(params, '5m')];
    served.remotes.get(name);
    const tasks = await orderPromotion(name, 'promotion', served);
    const acknowledged = await untilEnded(tasks, millis, served);
    return jsonReply({
      acknowledged,
      indices: promotedFrom(name, served, (index) => tasks.some((task) => task.index === index)),
    });
  },

  async 'sync.stats'(_call, params, served) {
    const tasks = await followersIn(params, served, params.boolean('only_followers'));
    finish(params);
    return jsonReply({ indices: new Map(tasks.map((task) => [task.index, renderStats(task, served)])) });
  },

  async 'sync.remotes'(_call, params, served) {
    finish(params);
    const { remotes } = served;
    const described = remotes.names.map(async (name): Promise<[string, JsonOutput]> => {
      const [error, promoted] = [
        await Promise.resolve()
          .then(() => remotes.get(name).probe())
          .catch(String),
        promotedFrom(name, served),
      ];
      return [name, { connected: error === undefined, error, promoted: promoted.size > 0 ? promoted : undefined }];
    });
    return jsonReply(new Map(await Promise.all(described)));
  },

  async 'sync.putPattern'(call, params, served) {
    const name = params.required('name');
    finish(params);
    const body = await readSmallBody(call);
    const given = {
      remote: required(body, 'remote_cluster'),
      remotePatterns: listIn(body, 'remote_index_patterns') ?? [],
      localPattern: required(body, 'local_index_pattern'),
      appliesToExisting: body.boolean('apply_exist_index') ?? true,
      options: readOptions(body),
    };
    body.finish();
    if (!given.remotePatterns.some((each) => each[0] !== '-'))
      throw illegalArgument('[remote_index_patterns] is required');
    if (given.localPattern.split(PLACEHOLDER).length !== 2)
      throw illegalArgument(`[local_index_pattern] must have ${PLACEHOLDER} once`);
    const existing = await matchesOf(given, served);
    await editRecord(served.host, 'syncPatterns', name, (current) => {
      if (current)
        throw new ApiError(
          'resource_already_exists_exception',
          `the pattern [${name}] exists already: delete it first`,
        );
      return { ...given, seen: given.appliesToExisting ? [] : [...existing.keys()], errors: {} };
    });
    await applyPattern(name, served);
    served.wake();
    return ACKNOWLEDGED;
  },

  'sync.getPatterns'(_call, params, { host }) {
    const name = params.string('name');
    finish(params);
    const patterns = [...patternsIn(host.state)].filter(([each]) => (name ?? each) === each);
    if (name !== undefined && patterns.length === 0) throw missingPattern(name);
    return jsonReply({
      patterns: patterns.map(([each, pattern]) => ({
        name: each,
        pattern: renderPattern(pattern),
        errors: Object.keys(pattern.errors).length > 0 ? pattern.errors : undefined,
      })),
    });
  },

  async 'sync.deletePattern'(_call, params, { host }) {
    const name = params.required('name');
    finish(params);
    if (!patternsIn(host.state).has(name)) throw missingPattern(name);
    await editRecord(host, 'syncPatterns', name, () => undefined);
    return ACKNOWLEDGED;
  },
};

function finish(params: Params): void {
  params.accept(...CLUSTER_TIMEOUTS);
  params.finish();
}

function timeoutOf(params: Params, usual: string): number {
  const millis = parseDuration(params.string('timeout') ?? usual, 'timeout');
  finish(params);
  return millis;
}

/** A pattern passes over the indices that do not follow. */
async function followersIn(params: Params, { host, indices }: Served, skipsOthers = false): Promise<SyncTask[]> {
  const expression = params.required('index');
  return (await indices.list(expression)).flatMap(({ name, uuid }) => {
    const task = tasksIn(host.state).get(name);
    if (task && (task.uuid ?? uuid) === uuid) return task;
    if (!skipsOthers && expression.split(',').includes(name))
      throw illegalArgument(`the index [${name}] follows no leader`);
    return [];
  });
}

/** Whichever server runs the tasks ends them. False if that takes longer, and then it goes on. */
async function untilEnded(tasks: readonly SyncTask[], millis: number, { host, wake }: Served): Promise<boolean> {
  const haveEnded = (): boolean => tasks.every(({ index, id }) => tasksIn(host.state).get(index)?.id !== id);
  wake();
  for (const deadline = Date.now() + millis; !haveEnded() && Date.now() < deadline;) await sleep(LOOK_MILLIS);
  return haveEnded();
}

function promotedFrom(
  remote: string,
  { host }: Served,
  isWanted = (_index: string): boolean => true,
): Map<string, JsonOutput> {
  const fences = [...fencesIn(host.state).values()].filter((fence) => fence.remote === remote && isWanted(fence.index));
  return new Map(fences.map((fence) => [fence.index, renderFence(fence)]));
}

/** An index is reported as one shard. */
function renderStats(task: SyncTask, { runner }: Served): JsonOutput {
  const follower = runner.followers.get(task.id);
  const { syncedAt, error, ...totals } = follower?.totals ?? task.totals ?? noTotals();
  const { files = 0, doneFiles = 0, bytes = 0, doneBytes = 0 } = follower?.current ?? {};
  const shard = {
    primary: true,
    total_synced_times: totals.cycles,
    total_empty_times: totals.emptyCycles,
    total_synced_files: totals.files,
    total_synced_bytes: totals.bytes,
    total_synced_documents: task.mode === 'documents' ? totals.documents : undefined,
    total_paused_nanos: Math.round(totals.pausedNanos),
    total_paused_times: totals.pauses,
    current: { files_count: files, finished_files_count: doneFiles, bytes, finished_bytes: doneBytes },
  };
  return {
    remote_cluster: task.remote,
    remote_index: task.remoteIndex,
    mode: task.mode,
    lag_millis: syncedAt === undefined ? null : Math.max(0, Date.now() - syncedAt),
    lag_operations: totals.lagOperations ?? null,
    last_error: error ? { ...error } : null,
    unsynced_writes: task.unsynced && { ...task.unsynced },
    shards: { 0: [shard] },
  };
}

function renderPattern({ remote, remotePatterns, localPattern, appliesToExisting, options }: SyncPattern): JsonOutput {
  return {
    remote_cluster: remote,
    remote_index_patterns: remotePatterns,
    local_index_pattern: localPattern,
    apply_exist_index: appliesToExisting,
    ...renderOptions(options),
  };
}

function missingPattern(name: string): ApiError {
  return new ApiError('resource_not_found_exception', `there is no pattern [${name}]`);
}
