import { performance } from 'node:perf_hooks';
import type { Call } from '../backend/backend.ts';
import { ApiError } from '../common/errors.ts';
import { Roster } from '../common/roster.ts';
import type { JsonOutput } from '../json/value.ts';

export interface TaskKind {
  /** As OpenSearch names it, such as `indices:data/read/search`. */
  readonly action: string;
  readonly isCancellable: boolean;
  /** Is called only when somebody asks for details. */
  describe(params: Call['params'], body: Buffer | undefined): string;
}

/** What a task that goes through documents can tell, and be told. */
export interface Progress {
  status(): JsonOutput;
  rethrottle(requestsPerSecond: number): void;
}

export interface Cancellation {
  readonly reason: string;
  readonly time: number;
  readonly error: ApiError;
}

/** Every request makes one, so it works out nothing until it is asked. */
export class RunningTask {
  /** Its number in the registry, until it ends. */
  place: number | undefined;
  body: Buffer | undefined;
  progress: Progress | undefined;
  cancellation: Cancellation | undefined;
  /** Those who wait for its end. */
  waiters: Set<() => void> | undefined;
  private readonly started = performance.now();
  private startedOnClock: number | undefined;
  private cancelListeners: ((error: ApiError) => void)[] | undefined;

  constructor(
    readonly id: number,
    readonly kind: TaskKind,
    readonly call: Pick<Call, 'params' | 'headers'>,
    readonly parent: RunningTask | undefined,
  ) {}

  get runningMillis(): number {
    return performance.now() - this.started;
  }

  get startTime(): number {
    return (this.startedOnClock ??= Math.round(Date.now() - this.runningMillis));
  }

  get description(): string {
    return this.kind.describe(this.call.params, this.body);
  }

  get opaqueId(): string | undefined {
    return this.call.headers['x-opaque-id']?.toString();
  }

  onCancelled(listener: (error: ApiError) => void): void {
    if (this.cancellation) listener(this.cancellation.error);
    else if (this.cancelListeners) this.cancelListeners.push(listener);
    else this.cancelListeners = [listener];
  }

  cancel(reason: string, error = cancelled(reason)): void {
    if (this.cancellation) return;
    this.cancellation = { reason, time: Date.now(), error };
    for (const listener of this.cancelListeners ?? []) listener(error);
  }
}

/** The tasks that are running, oldest first. */
export class TaskRegistry {
  private readonly running = new Roster<RunningTask>();
  /** Stored results outlive the process, so ids go on from the clock and not from 1. */
  private readonly firstId = Date.now() * 1000;
  private count = 0;

  constructor(readonly nodeId: string) {}

  start(kind: TaskKind, call: RunningTask['call'], parent?: RunningTask): RunningTask {
    const task = new RunningTask(this.firstId + this.count++, kind, call, parent);
    task.place = this.running.add(task);
    return task;
  }

  end(task: RunningTask): void {
    if (task.place !== undefined) this.running.remove(task.place);
    task.place = undefined;
    task.waiters?.forEach((wake) => wake());
  }

  /** Ends the task when its work does. */
  endWith<T>(task: RunningTask, work: Promise<T>): Promise<T> {
    const end = (): void => this.end(task);
    work.then(end, end);
    return work;
  }

  all(): RunningTask[] {
    return this.running.all().sort((a, b) => a.id - b.id);
  }

  fullIdOf({ id }: RunningTask): string {
    return `${this.nodeId}:${id}`;
  }

  /** Resolves to false if the time runs out first. */
  async waitFor(tasks: readonly RunningTask[], timeoutMillis = Infinity): Promise<boolean> {
    const deadline = performance.now() + timeoutMillis;
    for (const task of tasks) {
      while (task.place !== undefined) {
        if (performance.now() >= deadline) return false;
        await endOrDelay(task, deadline - performance.now());
      }
    }
    return true;
  }
}

export function cancelled(reason: string): ApiError {
  return new ApiError('task_cancelled_exception', `cancelled task with reason: ${reason}`);
}

function endOrDelay(task: RunningTask, millis: number): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      task.waiters?.delete(wake);
      resolve();
    };
    const timer = setTimeout(wake, Math.min(millis, 60_000));
    (task.waiters ??= new Set()).add(wake);
  });
}
