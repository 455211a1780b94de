import { performance } from 'node:perf_hooks';
import { ApiError } from '../common/errors.ts';
import { Flag, Reservation, type JobBoard } from './job-board.ts';
import { Job, type Task } from './job.ts';
import { MemoryAccount, type MemoryPool } from './memory.ts';

export interface SchedulerOptions {
  readonly memory: MemoryPool;
  readonly thread: number;
  readonly sliceMillis: number;
  /** Runs after every slice, to let go of pinned pages. */
  readonly afterSlice: () => void;
  /** Needed for tasks that have tickets. */
  readonly board?: JobBoard;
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
  readonly ticket: number;
  readonly mayMove: boolean;
  /** What the board has been told of its memory. */
  kibibytes: number;
  millisUsed: number;
  slices: number;
  state: 'ready' | 'running' | 'waiting' | 'done';
  /** Numbers its waits, so that one which was cancelled cannot end a later one. */
  waits: number;
  /** Why the scheduler itself is ending it. That is its outcome, even if it wraps or catches the error. */
  interruption: Error | undefined;
  wasInterrupted: boolean;
  /** What to throw inside the task when it next runs. */
  failure: { readonly error: unknown } | undefined;
}

/** One slice in this many goes to the task that has waited longest, so that long tasks finish under any load. */
const FAIRNESS_PERIOD = 8;

/** A thread that was only kept from its core reaches few checkpoints late. */
const LATE_CHECKPOINTS_OF_STALL = 8;
/** Slices and not time, since a small job's first may end early only because its thread was kept from its core. */
const SLICES_OF_SMALL_JOB = 2;

/** Ends a job that is to be started again on another thread. */
export function moved(): ApiError {
  const reason = 'the search had to leave its thread, and its body is too large to be started again; send it again';
  return new ApiError('rejected_execution_exception', reason, { details: { moved: true } });
}

/**
 * Shares one thread between tasks. The task that has used least time runs first, so short ones pass long ones, and
 * demoted ones come last.
 */
export class Scheduler {
  private readonly ready: Entry[] = [];
  private turnIsPlanned = false;
  private turns = 0;
  private running: Entry | undefined;
  private lateCheckpoints = 0;

  constructor(private readonly options: SchedulerOptions) {}

  /** Runs the first slice at once: most tasks need no second. One that may move fails as `moved` if it is in the way. */
  start<T>(create: (job: Job) => Task<T>, ticket = 0, mayMove = false): Running<T> {
    const account = new MemoryAccount(this.options.memory, this.options.thread, this.onLargeCharge);
    const job = new Job(account);
    const task = createInFirstSlice(create, job);
    let entry!: Entry;
    const result = new Promise<unknown>((resolve, reject) => {
      entry = {
        job,
        account,
        task,
        resolve,
        reject,
        ticket,
        mayMove,
        kibibytes: 0,
        millisUsed: 0,
        slices: 0,
        state: 'running',
        waits: 0,
        interruption: undefined,
        wasInterrupted: false,
        failure: undefined,
      };
      this.runSlice(entry);
    });
    return { result: result as Promise<T>, cancel: (reason) => this.cancel(entry, reason) };
  }

  get runningTicket(): number {
    return this.running?.ticket ?? 0;
  }

  /** What a checkpoint does on this thread. */
  check(): void {
    const { running } = this;
    const { board, thread } = this.options;
    if (!running || !board) return;
    if (board.has(running.ticket, Flag.Cancelled))
      throw (running.interruption ??= new ApiError('task_cancelled_exception', 'the search was cancelled'));
    if (!running.job.sliceIsOver() || ++this.lateCheckpoints < LATE_CHECKPOINTS_OF_STALL) return;
    if (running.mayMove && board.reservationOf(thread) !== Reservation.None) throw (running.interruption ??= moved());
    board.countStall(thread);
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
    entry.wasInterrupted ||= failure !== undefined && failure.error === entry.interruption;
    entry.job.sliceEnd = started + this.options.sliceMillis;
    this.setRunning(entry);
    try {
      const step = failure ? entry.task.throw(failure.error) : entry.task.next();
      if (step.done) {
        if (entry.interruption) throw entry.interruption;
        this.finish(entry);
        entry.resolve(step.value);
        return;
      }
      entry.millisUsed += performance.now() - started;
      if (++entry.slices > SLICES_OF_SMALL_JOB && this.isInTheWay(entry)) entry.interruption ??= moved();
      // A task that has been told once may need further slices to clean up.
      if (entry.interruption && !entry.wasInterrupted) this.cancel(entry, entry.interruption);
      this.reportMemory(entry);
      if (step.value) this.wait(entry, step.value);
      else this.enqueue(entry);
    } catch (error) {
      this.finish(entry);
      entry.reject(entry.interruption ?? error);
    } finally {
      this.setRunning(undefined);
      this.options.afterSlice();
    }
  }

  private isInTheWay({ mayMove }: Entry): boolean {
    return mayMove && this.options.board?.reservationOf(this.options.thread) === Reservation.ForSmall;
  }

  /** A job that takes much memory leaves before it does, or the thread would have to collect it. */
  private readonly onLargeCharge = (): void => {
    if (this.running && this.isInTheWay(this.running)) throw (this.running.interruption ??= moved());
  };

  private setRunning(entry: Entry | undefined): void {
    this.running = entry;
    this.lateCheckpoints = 0;
    this.options.board?.setRunning(this.options.thread, entry?.ticket ?? 0);
  }

  private reportMemory(entry: Entry): void {
    const kibibytes = Math.ceil(entry.account.bytes / 1024);
    if (kibibytes !== entry.kibibytes) this.options.board?.addKibibytes(entry.ticket, kibibytes - entry.kibibytes);
    entry.kibibytes = kibibytes;
  }

  private finish(entry: Entry): void {
    entry.state = 'done';
    entry.account.close();
    this.reportMemory(entry);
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
      for (let i = 1; i < this.ready.length; i++)
        if (this.rankOf(this.ready[i]) < this.rankOf(this.ready[next])) next = i;
    }
    return this.ready.splice(next, 1)[0];
  }

  /** A task that is to fail runs soon, to give its memory back. */
  private rankOf({ ticket, failure, millisUsed }: Entry): number {
    return !failure && this.options.board?.has(ticket, Flag.Demoted) ? Infinity : millisUsed;
  }
}

/** A task that fails while it is being made then ends as any other does. */
function* createInFirstSlice<T>(create: (job: Job) => Task<T>, job: Job): Task<T> {
  return yield* create(job);
}
