import type { Call } from '../../backend/backend.ts';
import { CLUSTER_TIMEOUTS, jsonReply } from '../../backend/replies.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import { jsonDouble } from '../../json/java-number.ts';
import type { JsonOutputObject } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import { readSetting } from '../../settings/settings.ts';
import type { MainAction } from '../actions/engine-parts.ts';
import { resolveIndices } from '../index-names.ts';
import type { IndexView } from '../protocol.ts';
import { shardCountsOf } from '../shard-counts.ts';
import type { Views } from '../views.ts';

export const STATUSES = ['green', 'yellow', 'red'] as const;
const DEFAULT_TIMEOUT_MILLIS = 30_000;

export interface Health {
  readonly status: (typeof STATUSES)[number];
  readonly active: number;
  readonly unassigned: number;
}

/** As on an OpenSearch node of its own: yellow where replicas are asked for, and red where an index has failed. */
export const health: MainAction = async (call, { views, settings }) => {
  const params = new Params(call.params, call.url);
  const level = params.choice('level', ['cluster', 'indices']) ?? 'cluster';
  const timeout = params.duration('timeout') ?? DEFAULT_TIMEOUT_MILLIS;
  const isAwaited = readConditions(params);
  const look = (): IndexView[] | undefined => existingIndices(params, views);
  look();
  params.accept(
    'local',
    'wait_for_events',
    'wait_for_no_relocating_shards',
    'wait_for_no_initializing_shards',
    ...CLUSTER_TIMEOUTS,
  );
  params.finish();

  const isMet = await waitUntil(call, views, timeout, () => {
    const found = look();
    return found !== undefined && isAwaited(healthOf(found));
  });
  const found = look();
  const { status, active, unassigned } = healthOf(found ?? []);
  const body = {
    cluster_name: readSetting(settings, 'cluster.name'),
    status: found ? status : 'red',
    timed_out: !isMet,
    number_of_nodes: 1,
    number_of_data_nodes: 1,
    discovered_master: true,
    discovered_cluster_manager: true,
    ...shardMembers(active, unassigned),
    delayed_unassigned_shards: 0,
    number_of_pending_tasks: 0,
    number_of_in_flight_fetch: 0,
    task_max_waiting_in_queue_millis: 0,
    active_shards_percent_as_number: jsonDouble(unassigned === 0 ? 100 : (100 * active) / (active + unassigned)),
    indices: level === 'indices' ? new Map(found?.map((view) => [view.metadata.name, renderIndex(view)])) : undefined,
  };
  return jsonReply(body, isMet ? 200 : 408);
};

/** Undefined while one that is named does not exist. */
function existingIndices(params: Params, views: Views): IndexView[] | undefined {
  try {
    return resolveIndices(params, views.current);
  } catch (error) {
    if (error instanceof ApiError && error.type === 'index_not_found_exception') return undefined;
    throw error;
  }
}

function readConditions(params: Params): (health: Health) => boolean {
  const worst = params.choice('wait_for_status', STATUSES) ?? 'red';
  const wantsAll = params.string('wait_for_active_shards') === 'all';
  const leastActive = wantsAll ? 0 : (params.integer('wait_for_active_shards') ?? 0);
  const nodesSuffice = isMetByOneNode(params.string('wait_for_nodes') ?? '1');
  return ({ status, active, unassigned }) =>
    nodesSuffice &&
    STATUSES.indexOf(status) <= STATUSES.indexOf(worst) &&
    (wantsAll ? unassigned === 0 : active >= leastActive);
}

function isMetByOneNode(condition: string): boolean {
  const match = /^(|[<>]=?|[gl][et]\()(\d+)\)?$/.exec(condition);
  if (!match)
    throw illegalArgument(`[wait_for_nodes] must be a number or a comparison such as >=1, not [${condition}]`);
  const [, operator, count] = match;
  if (Number(count) === 1) return operator === '' || /[=e]/.test(operator);
  return Number(count) > 1 ? /^[<l]/.test(operator) : /^[>g]/.test(operator);
}

function waitUntil(call: Call, views: Views, timeout: number, isMet: () => boolean): Promise<boolean> | boolean {
  if (isMet()) return true;
  return new Promise((resolve) => {
    const finish = (): void => {
      unwatch();
      clearTimeout(timer);
      resolve(isMet());
    };
    const unwatch = views.watch(() => isMet() && finish());
    const timer = setTimeout(finish, Math.min(timeout, 2 ** 31 - 1));
    call.onAbandoned(finish);
  });
}

export function healthOf(indices: readonly IndexView[]): Health {
  let active = 0;
  let unassigned = 0;
  for (const { metadata, failure } of indices) {
    const { primaries, replicasEach } = shardCountsOf(metadata.settings);
    active += failure ? 0 : primaries;
    unassigned += primaries * (replicasEach + (failure ? 1 : 0));
  }
  return {
    status: indices.some(({ failure }) => failure) ? 'red' : unassigned > 0 ? 'yellow' : 'green',
    active,
    unassigned,
  };
}

function renderIndex(view: IndexView): JsonOutputObject {
  const { status, active, unassigned } = healthOf([view]);
  const { primaries, replicasEach } = shardCountsOf(view.metadata.settings);
  return {
    status,
    number_of_shards: primaries,
    number_of_replicas: replicasEach,
    ...shardMembers(active, unassigned),
    failure: view.failure?.reason,
  };
}

function shardMembers(active: number, unassigned: number): JsonOutputObject {
  return {
    active_primary_shards: active,
    active_shards: active,
    relocating_shards: 0,
    initializing_shards: 0,
    unassigned_shards: unassigned,
  };
}
