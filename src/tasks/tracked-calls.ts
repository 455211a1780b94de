import type { Readable } from 'node:stream';
import type { Action } from '../backend/actions.ts';
import type { Call, Reply } from '../backend/backend.ts';
import { CANCEL_AFTER, cancelAfter, intervalOf } from '../backend/cancel-after.ts';
import { PassedCall } from '../backend/passed-call.ts';
import type { ApiError } from '../common/errors.ts';
import { RawJson } from '../json/value.ts';
import { Params } from '../request/params.ts';
import { ask, textOf, without } from './own-calls.ts';
import type { RunningTask, TaskKind } from './registry.ts';
import type { TaskParts } from './task-parts.ts';

interface TrackedKind extends TaskKind {
  readonly mayRunInBackground?: boolean;
  /** Of a call that is one search. The backend gives each search of an `_msearch` its own. */
  readonly takesDeadline?: boolean;
}

const LONGEST_SHOWN_BODY = 8192;

const search = (action: string, takesDeadline = true): TrackedKind => ({
  takesDeadline,
  action: `indices:data/read/${action}`,
  isCancellable: true,
  describe: ({ index = '', search_type: type = 'query_then_fetch' }, body) =>
    `indices[${index}], search_type[${type.toUpperCase()}], source[${body?.toString('utf8', 0, LONGEST_SHOWN_BODY) ?? ''}]`,
});
const onIndices = (action: string): TrackedKind => ({
  action: `indices:${action}`,
  isCancellable: false,
  describe: ({ index = '' }) => `indices[${index}]`,
});
const onDocument = (action: string): TrackedKind => ({
  action: `indices:data/write/${action}`,
  isCancellable: false,
  describe: ({ index, id = '' }) => `${action} {[${index}][${id}]}`,
});
const resize = (verb: string): TrackedKind => ({
  action: 'indices:admin/resize',
  isCancellable: false,
  mayRunInBackground: true,
  describe: ({ index, target }) => `${verb} from [${index}] to [${target}]`,
});

/** The calls that the backend below answers, and that are listed as tasks while it does. */
export const TRACKED_KINDS: ReadonlyMap<Action, TrackedKind> = new Map([
  ['search', search('search')],
  ['count', search('search')],
  ['scroll', search('scroll')],
  ['msearch', search('msearch', false)],
  ['searchTemplate', search('search/template')],
  ['msearchTemplate', search('msearch/template', false)],
  ['bulk', onIndices('data/write/bulk')],
  ['index', onDocument('index')],
  ['create', onDocument('index')],
  ['update', onDocument('update')],
  ['delete', onDocument('delete')],
  ['indices.refresh', onIndices('admin/refresh')],
  ['indices.flush', onIndices('admin/flush')],
  [
    'indices.open',
    { ...onIndices('admin/open'), mayRunInBackground: true, describe: ({ index }) => `open indices [${index}]` },
  ],
  ['indices.clone', resize('clone')],
  ['indices.shrink', resize('shrink')],
  ['indices.split', resize('split')],
  [
    'indices.forceMerge',
    {
      ...onIndices('admin/forcemerge'),
      mayRunInBackground: true,
      describe: ({
        index = '',
        max_num_segments: segments = -1,
        only_expunge_deletes: expunges = false,
        flush = true,
      }) =>
        `Force-merge indices [${index}], maxSegments[${segments}], onlyExpungeDeletes[${expunges}], flush[${flush}]`,
    },
  ],
]);

/** This is on the path of every search and every write. */
export function runTracked(call: Call, kind: TrackedKind, parts: TaskParts): Promise<Reply> {
  if (kind.mayRunInBackground) return runDetachable(call, kind, parts);
  const interval = kind.takesDeadline ? intervalOf(call.params, parts.host.settings) : undefined;
  if (interval !== undefined) return runWithDeadline(call, kind, interval, parts);
  const { registry, below } = parts;
  const task = registry.start(kind, call);
  try {
    return registry.endWith(
      task,
      below.execute(kind.isCancellable ? new CancellableCall(call, call.params, task) : call),
    );
  } catch (error) {
    registry.end(task);
    throw error;
  }
}

async function runWithDeadline(
  call: Call,
  kind: TaskKind,
  interval: string,
  { registry, below }: TaskParts,
): Promise<Reply> {
  const task = registry.start(kind, call);
  let timer: NodeJS.Timeout | undefined;
  try {
    timer = cancelAfter(interval, (error) => task.cancel(error.message, error));
    return await below.execute(new CancellableCall(call, without(call.params, CANCEL_AFTER), task));
  } finally {
    clearTimeout(timer);
    registry.end(task);
  }
}

async function runDetachable(call: Call, kind: TaskKind, { registry, results, below }: TaskParts): Promise<Reply> {
  const given = new Params(call.params, call.url);
  const waits = given.boolean('wait_for_completion') ?? true;
  // It bounds the wait for shards, and there is none.
  given.duration('task_execution_timeout');
  const params = without(call.params, 'wait_for_completion', 'task_execution_timeout');
  const body = await call.readBody();
  const task = registry.start(kind, call);
  const { result } = ask(below, { action: call.action, params, body, url: call.url });
  if (waits) return { status: 200, body: await registry.endWith(task, result) };
  return results.detach(
    task,
    result.then((reply) => new RawJson(textOf(reply))),
  );
}

/** A call that is abandoned not only when its client goes away, but also when its task is cancelled. */
class CancellableCall extends PassedCall implements Call {
  readonly watch: Call['watch'];

  constructor(
    private readonly call: Call,
    params: Call['params'],
    private readonly task: RunningTask,
  ) {
    super(call, params);
    this.watch = call.watch;
  }

  readBody(): Promise<Buffer> {
    return this.call.readBody().then((body) => (this.task.body = body));
  }

  streamBody(): Readable | undefined {
    return this.call.streamBody();
  }

  onAbandoned(listener: (reason?: ApiError) => void): void {
    this.call.onAbandoned(listener);
    this.task.onCancelled(listener);
  }
}
