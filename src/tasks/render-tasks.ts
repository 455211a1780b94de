import type { Call, Reply } from '../backend/backend.ts';
import type { FeatureHost } from '../backend/feature-host.ts';
import { measuredReply } from '../backend/human.ts';
import { NODE_ROLES } from '../backend/node-filter.ts';
import { jsonReply } from '../backend/replies.ts';
import { ApiError, illegalArgument } from '../common/errors.ts';
import { renderCause } from '../json/error-body.ts';
import type { JsonOutput, JsonOutputObject } from '../json/value.ts';
import type { Params } from '../request/params.ts';
import { readSetting } from '../settings/settings.ts';
import type { RunningTask, TaskRegistry } from './registry.ts';

export interface ThisNode {
  readonly id: string;
  readonly name: string;
  readonly ip: string | undefined;
  /** With the port. A node has no transport besides HTTP. */
  readonly address: string | undefined;
}

/** The replies of the calls that list, cancel or throttle tasks. */
export interface Listing {
  of(tasks: readonly RunningTask[]): Reply;
  /** As in OpenSearch, this is a 200. */
  failure(nodeId: string, cause: ApiError): Reply;
}

export function thisNode({ listener }: Call, { nodeId, settings }: FeatureHost): ThisNode {
  const address = listener?.boundAddress;
  const ip = address?.replace(/^\[|\]?:\d+$/g, '');
  return { id: nodeId, name: readSetting(settings, 'node.name'), ip, address };
}

export function renderTask(task: RunningTask, registry: TaskRegistry, isDetailed: boolean): JsonOutputObject {
  return {
    node: registry.nodeId,
    id: task.id,
    type: 'transport',
    action: task.kind.action,
    status: isDetailed ? task.progress?.status() : undefined,
    description: isDetailed ? task.description : undefined,
    start_time_in_millis: task.startTime,
    running_time_in_nanos: Math.round(task.runningMillis * 1e6),
    cancellable: task.kind.isCancellable,
    cancelled: task.cancellation !== undefined,
    parent_task_id: task.parent && registry.fullIdOf(task.parent),
    headers: { 'X-Opaque-Id': task.opaqueId },
    cancellation_time_millis: task.cancellation?.time,
  };
}

/** Reads `group_by`. */
export function readListing(params: Params, node: ThisNode, registry: TaskRegistry, isDetailed: boolean): Listing {
  const render = (task: RunningTask): JsonOutputObject => renderTask(task, registry, isDetailed);
  const byId = (tasks: readonly RunningTask[], renderOne: typeof render): JsonOutput =>
    new Map(tasks.map((task) => [registry.fullIdOf(task), renderOne(task)]));
  const groupings = new Map<string, (tasks: readonly RunningTask[]) => JsonOutputObject>([
    ['nodes', (tasks) => ({ nodes: tasks.length > 0 ? { [node.id]: renderNode(node, byId(tasks, render)) } : {} })],
    ['none', (tasks) => ({ tasks: tasks.map(render) })],
    [
      'parents',
      (tasks) => {
        const families = familiesOf(tasks);
        return {
          tasks: byId([...families.keys()], (task) => ({ ...render(task), children: families.get(task)?.map(render) })),
        };
      },
    ],
  ]);
  const name = params.string('group_by') ?? 'nodes';
  const group = groupings.get(name);
  if (!group) throw illegalArgument(`[group_by] must be one of [nodes], [parents] or [none] but was [${name}]`);
  return {
    of: (tasks) => measuredReply(group(tasks), params),
    failure(id, cause) {
      const failure = new ApiError('failed_node_exception', `Failed node [${id}]`, { details: { node_id: id }, cause });
      return jsonReply({ node_failures: [renderCause(failure)], ...group([]) });
    },
  };
}

/** The tasks whose parents are not among `tasks`, each with its children if it has any. Parents must come first. */
export function familiesOf(tasks: readonly RunningTask[]): Map<RunningTask, RunningTask[] | undefined> {
  const families = new Map<RunningTask, RunningTask[] | undefined>();
  for (const task of tasks) {
    const { parent } = task;
    if (parent && families.has(parent)) families.set(parent, [...(families.get(parent) ?? []), task]);
    else families.set(task, undefined);
  }
  return families;
}

function renderNode({ name, ip, address }: ThisNode, tasks: JsonOutput): JsonOutputObject {
  return { name, transport_address: address, host: ip, ip: address, roles: NODE_ROLES, attributes: {}, tasks };
}
