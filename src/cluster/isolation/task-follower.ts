import { member, type Json } from '../../json/value.ts';
import type { Upstream } from '../upstream.ts';
import type { Attempt } from './attempt.ts';

const POLL_MILLIS = 100;
/** Where tasks cannot be listed, the clock stands in for the processor, with room for a busy cluster. */
const CLOCK_PER_PROCESSOR_TIME = 10;
const WANTED = [
  'node',
  'id',
  'parent_task_id',
  'headers',
  'cancelled',
  'running_time_in_nanos',
  'resource_stats.total',
];
const LIST = `GET /_tasks?actions=indices:data/read/*&detailed&group_by=none&filter_path=${WANTED.map((key) => `tasks.${key}`).join()}`;

/** A search's task with all those that it has started. */
interface TaskTree {
  readonly id: string;
  readonly opaqueId: Json | undefined;
  readonly millis: number;
  readonly isCancelled: boolean;
  bytes: number;
  processorMillis: number;
}

/** Reads what searches cost from the cluster's tasks, while any has run for a while, and cancels the aborted ones. */
export class TaskFollower {
  /** Oldest first, each with what to do once the cluster has stopped working on it. */
  private readonly attempts = new Map<Attempt, (() => void) | undefined>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly upstream: Upstream,
    private readonly heavyMillis: () => number,
  ) {}

  add(attempt: Attempt): void {
    this.attempts.set(attempt, undefined);
    this.timer ??= setTimeout(() => void this.poll(), POLL_MILLIS).unref();
  }

  /** A cluster may go on with an aborted search for a long time, so only its tasks tell when it has ended. */
  remove(attempt: Attempt, onEnded: () => void): void {
    if (attempt.isAborted) return void this.attempts.set(attempt, onEnded);
    this.attempts.delete(attempt);
    onEnded();
  }

  private async poll(): Promise<void> {
    const asked = performance.now();
    const due = [...this.attempts.keys()].filter(
      ({ started, isAborted }) => isAborted || asked - started >= POLL_MILLIS / 2,
    );
    if (due.length > 0) {
      const trees = await this.upstream.get(LIST).then(treesIn, () => undefined);
      for (const attempt of due) if (this.attempts.has(attempt)) this.update(attempt, trees);
    }
    this.timer = this.attempts.size > 0 ? setTimeout(() => void this.poll(), POLL_MILLIS).unref() : undefined;
  }

  private update(attempt: Attempt, trees: TaskTree[] | undefined): void {
    const age = performance.now() - attempt.started;
    const at = trees?.findIndex(({ opaqueId, millis }) => opaqueId === attempt.opaqueId && millis <= age) ?? -1;
    const tree = at < 0 ? undefined : trees?.splice(at, 1)[0];
    attempt.allocatedBytes = tree?.bytes ?? attempt.allocatedBytes;
    if ((tree?.processorMillis ?? (trees ? 0 : age / CLOCK_PER_PROCESSOR_TIME)) >= this.heavyMillis()) attempt.demote();
    const onEnded = this.attempts.get(attempt);
    if (!onEnded) return;
    if (!tree) {
      this.attempts.delete(attempt);
      onEnded();
    } else if (attempt.hasOwnId && !tree.isCancelled) {
      // Closing the connection has asked for the same, but a proxy may have kept it open.
      this.upstream.ask(`POST /_tasks/${encodeURIComponent(tree.id)}/_cancel`).catch(() => undefined);
    }
  }
}

/** Oldest first. */
function treesIn(json: Json): TaskTree[] {
  const tasks = [member(json, 'tasks') ?? []].flat();
  const byId = new Map(
    tasks.map((task) => [`${member(task, 'node') as string}:${member(task, 'id') as number}`, task]),
  );
  const trees = new Map<string, TaskTree>();
  for (const [ownId, task] of byId) {
    let id = ownId;
    for (let parent; byId.has((parent = member(byId.get(id), 'parent_task_id') as string));) id = parent;
    const root = byId.get(id);
    const tree = trees.get(id) ?? {
      id,
      opaqueId: member(root, 'headers', 'X-Opaque-Id'),
      millis: Number(member(root, 'running_time_in_nanos')) / 1e6,
      isCancelled: member(root, 'cancelled') === true,
      bytes: 0,
      processorMillis: 0,
    };
    tree.bytes += Number(member(task, 'resource_stats', 'total', 'memory_in_bytes') ?? 0);
    tree.processorMillis += Number(member(task, 'resource_stats', 'total', 'cpu_time_in_nanos') ?? 0) / 1e6;
    trees.set(id, tree);
  }
  return [...trees.values()].sort((a, b) => b.millis - a.millis);
}
