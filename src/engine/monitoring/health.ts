import type { Call } from '../../backend/backend.ts';
import { LONGEST_TIMER_MILLIS } from '../../backend/cancel-after.ts';
import { isElasticClient } from '../../backend/elastic-clients.ts';
import { measuredReply } from '../../backend/human.ts';
import { CLUSTER_TIMEOUTS } from '../../backend/replies.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import { jsonDouble } from '../../json/java-number.ts';
import type { JsonOutputObject } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import { readSetting } from '../../settings/settings.ts';
import type { EngineParts, MainAction } from '../actions/engine-parts.ts';
import { resolveIndices } from '../names/resolve.ts';
import type { IndexView } from '../protocol.ts';
import { shardCountsOf } from '../shard-counts.ts';
import type { Views } from '../views.ts';

export const STATUSES = ['green', 'yellow', 'red'] as const;
const PRIORITIES = ['immediate', 'urgent', 'high', 'normal', 'low', 'languid'];
const DEFAULT_TIMEOUT_MILLIS = 30_000;

export interface Health {
  readonly status: (typeof STATUSES)[number];
  readonly active: number;
  readonly unassigned: number;
  readonly unassignedPrimaries: number;
}

/** As on an OpenSearch node of its own: yellow where replicas are asked for, and red where an index has failed. */
export const health: MainAction = async (call, engine) => {
  const params = new Params(call.params, call.url);
  const level = params.choice('level', ['cluster', 'indices', 'shards', 'awareness_attributes']) ?? 'cluster';
  const timeout = params.duration('timeout') ?? DEFAULT_TIMEOUT_MILLIS;
  const isAwaited = readConditions(params);
  const look = (): IndexView[] | undefined => existingIndices(params, engine);
  look();
  params.accept('local', 'awareness_attribute', 'ensure_node_weighed_in', ...CLUSTER_TIMEOUTS);
  params.finish();

  const isMet = await waitUntil(call, engine.views, timeout, () => {
    const found = look();
    return found !== undefined && isAwaited(healthOf(found));
  });
  const found = look();
  const whole = healthOf(found ?? []);
  const isElastic = isElasticClient(call);
  const listed = level === 'indices' || level === 'shards' ? (found ?? []) : undefined;
  const body = {
    cluster_name: readSetting(engine.settings, 'cluster.name'),
    status: found ? whole.status : 'red',
    timed_out: !isMet,
    number_of_nodes: 1,
    number_of_data_nodes: 1,
    discovered_master: true,
    discovered_cluster_manager: true,
    active_primary_shards: whole.active,
    ...shardMembers(whole, isElastic),
    delayed_unassigned_shards: 0,
    number_of_pending_tasks: 0,
    number_of_in_flight_fetch: 0,
    task_max_waiting_in_queue_millis: 0,
    active_shards_percent: params.boolean('human') ? `${activePercent(whole).toFixed(1)}%` : undefined,
    active_shards_percent_as_number: jsonDouble(activePercent(whole)),
    indices: listed && new Map(listed.map((view) => [view.metadata.name, renderIndex(view, level, isElastic)])),
    awareness_attributes: level === 'awareness_attributes' ? {} : undefined,
  };
  return measuredReply(body, params, isMet ? 200 : 408);
};

/** Undefined while one that is named does not exist. */
function existingIndices(params: Params, { names }: EngineParts): IndexView[] | undefined {
  try {
    return resolveIndices(params, names, { wildcards: ['all'] });
  } catch (error) {
    if (error instanceof ApiError && error.type === 'index_not_found_exception') return undefined;
    throw error;
  }
}

function readConditions(params: Params): (health: Health) => boolean {
  const worst = wordOf(params, 'wait_for_status', STATUSES) ?? 'red';
  const wantsAll = params.string('wait_for_active_shards') === 'all';
  const leastActive = wantsAll ? 0 : (params.integer('wait_for_active_shards') ?? 0);
  if (leastActive < 0) throw illegalArgument('shard count cannot be a negative value');
  // Nothing is ever queued, moving or starting.
  wordOf(params, 'wait_for_events', PRIORITIES);
  params.boolean('wait_for_no_relocating_shards');
  params.boolean('wait_for_no_initializing_shards');
  const nodesSuffice = isMetByOneNode(params.string('wait_for_nodes') ?? '1');
  return ({ status, active, unassigned }) =>
    nodesSuffice &&
    STATUSES.indexOf(status) <= STATUSES.indexOf(worst) &&
    (wantsAll ? unassigned === 0 : active >= leastActive);
}

/** One of some words, in any case. */
function wordOf<Word extends string>(params: Params, name: string, words: readonly Word[]): Word | undefined {
  const given = params.string(name);
  return given === undefined ? undefined : new Params({ [name]: given.toLowerCase() }, '').choice(name, words);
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
    const timer = setTimeout(finish, Math.min(timeout, LONGEST_TIMER_MILLIS));
    call.onAbandoned(finish);
  });
}

export function healthOf(indices: readonly IndexView[]): Health {
  let active = 0;
  let unassigned = 0;
  let unassignedPrimaries = 0;
  for (const { metadata, failure } of indices) {
    const { primaries, replicasEach } = shardCountsOf(metadata.settings);
    active += failure ? 0 : primaries;
    unassignedPrimaries += failure ? primaries : 0;
    unassigned += primaries * (replicasEach + (failure ? 1 : 0));
  }
  return {
    status: indices.some(({ failure }) => failure) ? 'red' : unassigned > 0 ? 'yellow' : 'green',
    active,
    unassigned,
    unassignedPrimaries,
  };
}

export function activePercent({ active, unassigned }: Health): number {
  return unassigned === 0 ? 100 : (100 * active) / (active + unassigned);
}

function renderIndex(view: IndexView, level: string, isElastic: boolean): JsonOutputObject {
  const health = healthOf([view]);
  const { status, active, unassigned, unassignedPrimaries } = health;
  const { primaries, replicasEach } = shardCountsOf(view.metadata.settings);
  const eachShard = {
    status,
    active: active / primaries,
    unassigned: unassigned / primaries,
    unassignedPrimaries: unassignedPrimaries / primaries,
  };
  const shard = { status, primary_active: active > 0, ...shardMembers(eachShard, isElastic) };
  return {
    status,
    number_of_shards: primaries,
    number_of_replicas: replicasEach,
    active_primary_shards: active,
    ...shardMembers(health, isElastic),
    shards: level === 'shards' ? new Map(Array.from({ length: primaries }, (_, i) => [String(i), shard])) : undefined,
    failure: view.failure?.reason,
  };
}

function shardMembers({ active, unassigned, unassignedPrimaries }: Health, isElastic: boolean): JsonOutputObject {
  return {
    active_shards: active,
    relocating_shards: 0,
    initializing_shards: 0,
    unassigned_shards: unassigned,
    unassigned_primary_shards: isElastic ? unassignedPrimaries : undefined,
  };
}
