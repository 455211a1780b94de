import type { Call, Reply } from '../backend/backend.ts';
import { measuredReply } from '../backend/human.ts';
import { ApiError, illegalArgument } from '../common/errors.ts';
import { Params } from '../request/params.ts';
import { readRequestsPerSecond } from './by-query/plan.ts';
import type { RunningTask, TaskKind } from './registry.ts';
import { readListing, renderTask, thisNode } from './render-tasks.ts';
import { findTask, parseTaskId, readTaskFilter, taskNotFound } from './task-filter.ts';
import type { TaskAction, TaskParts } from './task-parts.ts';

const LISTING: TaskKind = { action: 'cluster:monitor/tasks/lists', isCancellable: false, describe: () => '' };
const DEFAULT_TIMEOUT_MILLIS = 30_000;

export const listTasks: TaskAction = (call, parts) =>
  asListingTask(call, parts, async () => {
    const params = new Params(call.params, call.url);
    const node = thisNode(call, parts.host);
    const tasks = parts.registry.all().filter(readTaskFilter(params, node));
    const listing = readListing(params, node, parts.registry, params.boolean('detailed') ?? false);
    const timeout = readWait(params);
    params.finish();
    const awaited = tasks.filter(({ kind }) => kind !== LISTING);
    if (timeout === undefined || (await parts.registry.waitFor(awaited, timeout))) return listing.of(tasks);
    return listing.failure(node.id, timedOut('the tasks'));
  });

/** A list of tasks has itself in it. */
export async function asListingTask(
  call: Call,
  { registry }: TaskParts,
  list: () => Reply | Promise<Reply>,
): Promise<Reply> {
  const task = registry.start(LISTING, call);
  try {
    return await list();
  } finally {
    registry.end(task);
  }
}

export const getTask: TaskAction = async (call, { registry, results }) => {
  const params = new Params(call.params, call.url);
  const id = parseTaskId(params.required('task_id'));
  const timeout = readWait(params);
  params.finish();
  const task = findTask(id, registry);
  if (task && timeout === undefined)
    return measuredReply({ completed: false, task: renderTask(task, registry, true) }, params);
  if (task && !(await registry.waitFor([task], timeout))) throw timedOut(`task [${id.text}]`);

  const result = await results.find(id.text);
  if (result) return { status: 200, body: result };
  if (task) return measuredReply({ completed: true, task: renderTask(task, registry, true) }, params);
  const problem =
    id.node === registry.nodeId
      ? "isn't running and hasn't stored its results"
      : `belongs to the node [${id.node}] which isn't part of the cluster and there is no record of the task`;
  throw new ApiError('resource_not_found_exception', `task [${id.text}] ${problem}`);
};

export const cancelTasks: TaskAction = async (call, { registry, host }) => {
  const params = new Params(call.params, call.url);
  const node = thisNode(call, host);
  const idText = params.string('task_id');
  const isChosen = readTaskFilter(params, node);
  const listing = readListing(params, node, registry, false);
  const reason = params.string('reason') ?? 'by user request';
  const timeout = readWait(params);
  params.finish();

  let tasks: RunningTask[];
  if (idText === undefined) tasks = registry.all().filter((task) => task.kind.isCancellable && isChosen(task));
  else {
    const id = parseTaskId(idText);
    const task = findTask(id, registry);
    if (!task) return listing.failure(id.node, taskNotFound(id, registry, 'is not found'));
    if (!task.kind.isCancellable || !isChosen(task))
      return listing.failure(id.node, illegalArgument(`task [${idText}] doesn't support cancellation`));
    tasks = [task];
  }
  for (const task of tasks) task.cancel(reason);
  if (timeout === undefined || (await registry.waitFor(tasks, timeout))) return listing.of(tasks);
  return listing.failure(node.id, timedOut('the cancelled tasks'));
};

// eslint-disable-next-line @typescript-eslint/require-await -- an action rejects, and never throws
export const rethrottle: TaskAction = async (call, { registry, host }) => {
  const params = new Params(call.params, call.url);
  const id = parseTaskId(params.required('task_id'));
  const rate = readRequestsPerSecond(params);
  const listing = readListing(params, thisNode(call, host), registry, true);
  params.finish();
  if (rate === undefined) throw illegalArgument('requests_per_second is a required parameter');
  const task = findTask(id, registry);
  if (!task) return listing.failure(id.node, taskNotFound(id, registry, 'is missing'));
  if (!task.progress) return listing.failure(id.node, illegalArgument(`task [${id.text}] cannot be throttled`));
  task.progress.rethrottle(rate);
  return listing.of([task]);
};

/** How long to wait for tasks to end, if at all. */
function readWait(params: Params): number | undefined {
  const timeout = params.duration('timeout') ?? DEFAULT_TIMEOUT_MILLIS;
  if (!params.boolean('wait_for_completion')) return undefined;
  return timeout < 0 ? Infinity : timeout;
}

function timedOut(what: string): ApiError {
  return new ApiError('timeout_exception', `Timed out waiting for completion of ${what}`);
}
