import { ApiError, messageOf } from '../common/errors.ts';
import { readSetting } from '../settings/settings.ts';
import { cycleOf, noTotals, type Copier, type Current, type Cycle, type Replication } from './cycle.ts';
import { endFollowing, fenceLeader } from './ending.ts';
import { setClosed, syncAliases } from './metadata.ts';
import { changeTask, tasksIn, type SyncTask, type SyncTotals } from './records.ts';
import { describe, type Described } from './sides.ts';
import { copierFor, establish, isBeingEstablished } from './start.ts';
import { saveUnsynced } from './unsynced.ts';

/** Every change rewrites the node's whole state, so figures and checkpoints are stored only now and then. */
const STORE_MILLIS = 5000;
const USUAL_REFRESH_MILLIS = 1000;

/** Runs the cycles of one task, one at a time. */
export class Follower {
  readonly totals: SyncTotals;
  current: Current | undefined;
  /** When the interval began, by `performance.now()`. */
  startedAt = -Infinity;
  private running:
    { readonly task: SyncTask; readonly controller: AbortController; readonly ended: Promise<void> } | undefined;
  private readonly copier: Copier;
  private storedAt = 0;
  private hasNews = false;
  /** Those with which everything was last compared. */
  private options: string | undefined;

  constructor(
    private readonly first: SyncTask,
    private readonly replication: Replication,
  ) {
    this.totals = { ...noTotals(), ...first.totals };
    this.copier = copierFor(first, replication);
  }

  get isBusy(): boolean {
    return this.running !== undefined;
  }

  /** Whether a cycle has succeeded with the task's present options. */
  hasFollowed({ options }: SyncTask): boolean {
    return this.options === JSON.stringify(options);
  }

  /** Resolves when a cycle that began after this call has ended. It never rejects. */
  async sync(): Promise<void> {
    await this.running?.ended;
    const task = tasksIn(this.replication.host.state).get(this.first.index);
    if (!this.running && task?.id === this.first.id) {
      const controller = new AbortController();
      const ended = this.run(task, controller.signal).finally(() => (this.running = this.current = undefined));
      this.running = { task, controller, ended };
    }
    await this.running?.ended;
  }

  /** Cuts short a cycle that does not know how its task is to end. Without a task, any cycle. */
  interrupt(task: SyncTask | undefined): void {
    if (!task || task.ending !== this.running?.task.ending)
      this.running?.controller.abort(new Error('the task has changed'));
  }

  private async run(task: SyncTask, signal: AbortSignal): Promise<void> {
    const { totals, replication } = this;
    const { host, indices } = replication;
    const failure = totals.error?.reason;
    this.startedAt = performance.now();
    try {
      if (task.uuid === undefined) {
        if (task.ending) await changeTask(host, task, undefined);
        else if (!isBeingEstablished(task)) await establish(task, replication);
        return;
      }
      const isDeleted = !(await indices.again({ name: task.index, uuid: task.uuid }));
      if (!isDeleted && !task.ending) await this.follow(cycleOf(task, replication, signal, totals));
      else {
        if (!isDeleted) await endFollowing(task, this.copier, await this.drain(task, signal), replication);
        await this.copier.discard();
        return await changeTask(host, task, undefined);
      }
    } catch (error) {
      this.copier.forget();
      if (signal.aborted) return;
      totals.error = { reason: reasonOf(error, task), time: Date.now() };
      if (totals.error.reason !== failure)
        host.log.warn({ index: task.index, reason: totals.error.reason }, 'a follower could not sync');
    }
    // The other gateways know only what is stored.
    const isDue = (this.hasNews || !host.copies) && Date.now() - this.storedAt > STORE_MILLIS;
    if (!isDue && totals.error?.reason === failure) return;
    [this.storedAt, this.hasNews] = [Date.now(), false];
    await changeTask(host, task, {
      totals,
      checkpoints: Array.from(this.copier.checkpoints, (each = -1) => each),
    }).catch(() => undefined);
  }

  private async follow(given: Cycle): Promise<void> {
    const { task, host, local, totals } = given;
    const [began, options] = [Date.now(), JSON.stringify(task.options)];
    const isForced =
      given.isForced || !this.hasFollowed(task) || readSetting(host.settings, 'remote_sync.force_synchronize');
    const cycle = { ...given, isForced };
    this.current = cycle.current;
    if (task.parting) {
      const unsynced = await saveUnsynced(local, cycle.leader, task.parting, host);
      await changeTask(host, task, { parting: undefined, unsynced });
    }
    const { leader, isEmpty, isBehind, publishedAt = -Infinity } = await this.copier.copy(cycle);
    // Counted from a recent refresh, the interval brings the next cycle as the next refresh comes, and not up to a second after.
    if (this.startedAt - publishedAt < USUAL_REFRESH_MILLIS) this.startedAt = publishedAt;
    if (leader) await followAliasesAndState(leader, cycle);
    this.options = options;
    this.hasNews ||= !isEmpty;
    totals.cycles++;
    if (isEmpty) totals.emptyCycles++;
    Object.assign(totals, { error: undefined }, !isBehind && { syncedAt: began, lagOperations: 0 });
  }

  /** Says whether the leader has been fenced and all its writes copied. */
  private async drain(task: SyncTask, signal: AbortSignal): Promise<boolean> {
    if (task.ending !== 'promotion') return false;
    try {
      const cycle = cycleOf(task, this.replication, signal, this.totals);
      if (!(await fenceLeader(cycle.leader, task))) return false;
      await this.follow({ ...cycle, isForced: true });
      return true;
    } catch {
      // The fence saves later what has not come now.
      signal.throwIfAborted();
      return false;
    }
  }
}

async function followAliasesAndState(leader: Described, { task, local, host }: Cycle): Promise<void> {
  const { syncsAliases, syncsState } = task.options;
  if (!syncsAliases && !syncsState) return;
  const own = await describe(local);
  if (syncsState && own.isClosed !== leader.isClosed) await setClosed(local, leader.isClosed);
  if (syncsAliases) await changeTask(host, task, { aliases: await syncAliases(task, leader.aliases, own, local) });
}

function reasonOf(error: unknown, { remoteIndex, index }: SyncTask): string {
  const { type, message } = ApiError.from(error);
  const isOfLeader = type === 'index_not_found_exception' && message.includes(`[${remoteIndex}]`);
  return isOfLeader ? `the leader no longer has [${remoteIndex}], and [${index}] keeps what it has` : messageOf(error);
}
