import { performance } from 'node:perf_hooks';
import { Job, type Task } from './job.ts';
import { MemoryAccount, type MemoryPool } from './memory.ts';

export interface SchedulerOptions {
  readonly memory: MemoryPool;
  readonly thread: number;
  readonly sliceMillis: number;
  /** Runs after every slice, to let go of pinned pages. */
  readonly afterSlice: () => void;
}

export interface Running<T> {
  readonly result: Promise<T>;
  /** Throws `reason` inside the task, where it last yielded. */
  cancel(reason: Error): void;
}

interface Entry {
  readonly job: Job;
  readonly account: MemoryAccount;
  readonly task: Task<unknown>;
  readonly resolve: (value: unknown) => void;
  readonly reject: (error: unknown) => void;
  millisUsed: number;
  state: 'ready' | 'running' | 'waiting' | 'done';
  /** Numbers its waits, so that one which was cancelled cannot end a later one. */
  waits: number;
  /** What to throw inside the task when it next runs. */
  failure: { readonly error: unknown } | undefined;
}

/** One slice in this many goes to the task that has waited longest, so that long tasks finish under any load. */
const FAIRNESS_PERIOD = 8;

/** Shares one thread between tasks. The task that has used least time runs first, so short ones pass long ones. */
export class Scheduler {
  private readonly ready: Entry[] = [];
  private turnIsPlanned = false;
  private turns = 0;

  constructor(private readonly options: SchedulerOptions) {}

  /** Runs the first slice at once: most tasks need no second. */
  start<T>(create: (job: Job) => Task<T>): Running<T> {
    const account = new MemoryAccount(this.options.memory, this.options.thread);
    const job = new Job(account);
    const task = createInFirstSlice(create, job);
    let entry!: Entry;
    const result = new Promise<unknown>((resolve, reject) => {
      entry = { job, account, task, resolve, reject, millisUsed: 0, state: 'running', waits: 0, failure: undefined };
      this.runSlice(entry);
    });
    return { result: result as Promise<T>, cancel: (reason) => this.cancel(entry, reason) };
  }

  private cancel(entry: Entry, error: Error): void {
    if (entry.state === 'done') return;
    entry.failure ??= { error };
    entry.millisUsed = 0;
    if (entry.state === 'waiting') this.enqueue(entry);
  }

  private runSlice(entry: Entry): void {
    const { failure } = entry;
    const started = performance.now();
    entry.state = 'running';
    entry.failure = undefined;
    entry.job.sliceEnd = started + this.options.sliceMillis;
    try {
      const step = failure ? entry.task.throw(failure.error) : entry.task.next();
      if (step.done) {
        this.finish(entry);
        entry.resolve(step.value);
        return;
      }
      entry.millisUsed += performance.now() - started;
      if (step.value) this.wait(entry, step.value);
      else this.enqueue(entry);
    } catch (error) {
      this.finish(entry);
      entry.reject(error);
    } finally {
      this.options.afterSlice();
    }
  }

  private finish(entry: Entry): void {
    entry.state = 'done';
    entry.account.close();
  }

  private wait(entry: Entry, promise: Promise<unknown>): void {
    entry.state = 'waiting';
    const thisWait = ++entry.waits;
    const wake = (failure: Entry['failure']): void => {
      if (entry.state !== 'waiting' || entry.waits !== thisWait) return;
      entry.failure ??= failure;
      this.enqueue(entry);
    };
    promise.then(
      () => wake(undefined),
      (error: unknown) => wake({ error }),
    );
    if (entry.failure) this.enqueue(entry);
  }

  private enqueue(entry: Entry): void {
    entry.state = 'ready';
    this.ready.push(entry);
    this.planTurn();
  }

  /** Each turn goes through the event loop, which is how new tasks and cancellations get in. */
  private planTurn(): void {
    if (this.turnIsPlanned || this.ready.length === 0) return;
    this.turnIsPlanned = true;
    setImmediate(() => {
      this.turnIsPlanned = false;
      this.runSlice(this.takeNext());
      this.planTurn();
    });
  }

  private takeNext(): Entry {
    let next = 0;
    if (++this.turns % FAIRNESS_PERIOD !== 0) {
      for (let i = 1; i < this.ready.length; i++) if (this.ready[i].millisUsed < this.ready[next].millisUsed) next = i;
    }
    return this.ready.splice(next, 1)[0];
  }
}

/** A task that fails while it is being made then ends as any other does. */
function* createInFirstSlice<T>(create: (job: Job) => Task<T>, job: Job): Task<T> {
  return yield* create(job);
}
