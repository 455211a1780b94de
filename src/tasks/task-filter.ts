import { selectsNode } from '../backend/node-filter.ts';
import { ApiError, illegalArgument } from '../common/errors.ts';
import { matchesGlob } from '../common/glob.ts';
import type { Params } from '../request/params.ts';
import type { RunningTask, TaskRegistry } from './registry.ts';
import type { ThisNode } from './render-tasks.ts';

export interface TaskId {
  readonly node: string;
  readonly id: number;
  readonly text: string;
}

export function parseTaskId(text: string): TaskId {
  const parts = /^([^:]+):(-?\d+)$/.exec(text);
  if (!parts) throw illegalArgument(`malformed task id ${text}`);
  return { node: parts[1], id: Number(parts[2]), text };
}

export function findTask({ node, id }: TaskId, registry: TaskRegistry): RunningTask | undefined {
  return node === registry.nodeId ? registry.all().find((task) => task.id === id) : undefined;
}

/** Reads `nodes`, `actions` and `parent_task_id`. */
export function readTaskFilter(params: Params, node: ThisNode): (task: RunningTask) => boolean {
  const nodes = params.list('nodes') ?? [];
  const isHere = nodes.length === 0 || selectsNode(nodes, node);
  const actions = params.list('actions') ?? [];
  const parentText = params.string('parent_task_id') || 'unset';
  const parent = parentText === 'unset' ? undefined : parseTaskId(parentText);
  return (task) =>
    isHere &&
    (actions.length === 0 || actions.some((pattern) => matchesGlob(pattern, task.kind.action))) &&
    (!parent || parent.id === -1 || (parent.node === node.id && parent.id === task.parent?.id));
}

/** Why a call about one task found none. `state` ends the message. */
export function taskNotFound({ node, text }: TaskId, { nodeId }: TaskRegistry, state: string): ApiError {
  if (node === nodeId) return new ApiError('resource_not_found_exception', `task [${text}] ${state}`);
  return new ApiError('no_such_node_exception', `No such node [${node}]`, { details: { node_id: node } });
}
