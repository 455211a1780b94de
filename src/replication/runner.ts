import type { BackgroundJob } from '../backend/feature-host.ts';
import { messageOf } from '../common/errors.ts';
import { entriesIn, member } from '../json/value.ts';
import { readNamedSetting, readSetting, type Settings } from '../settings/settings.ts';
import type { Replication } from './cycle.ts';
import { completeFence } from './ending.ts';
import { Follower } from './follower.ts';
import { applyPattern } from './patterns.ts';
import { orderPromotion } from './promotion.ts';
import { fencesIn, patternsIn, tasksIn, type SyncTask } from './records.ts';

const INTERVAL = 'index.remote_sync.sync_interval';
const LOOK_MILLIS = 1000;
/** A cycle that has failed is repeated this soon, whatever the interval. */
const RETRY_MILLIS = 5000;

/** Starts what is due: the cycles of followers, the looks of patterns, fences, and the watch on leaders. */
export class Runner implements BackgroundJob {
  readonly name = 'replication';
  /** By the id of the task. Empty unless this server runs them. */
  readonly followers = new Map<string, Follower>();
  /** Work beside the followers': when it last ended, or undefined while it runs. */
  private readonly chores = new Map<string, number | undefined>();
  private intervals = new Map<string, number>();
  /** Silence counts from here for each leader, since before that nobody here may have listened. */
  private readonly watchedSince = new Map<string, number>();
  private isStopped = false;
  wake: () => void = () => undefined;

  constructor(private readonly replication: Replication) {}

  async run(isHeld: () => boolean): Promise<void> {
    while (isHeld() && !this.isStopped) {
      const millis = this.startCycles();
      this.startChores();
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, millis).unref();
        this.wake = () => resolve(clearTimeout(timer));
      });
    }
    for (const follower of this.followers.values()) follower.interrupt(undefined);
    this.followers.clear();
    this.watchedSince.clear();
  }

  stop(): void {
    this.isStopped = true;
    this.wake();
  }

  /** Returns how long it is until the next is due. */
  private startCycles(): number {
    const { followers, replication } = this;
    const tasks = new Map([...tasksIn(replication.host.state).values()].map((task) => [task.id, task]));
    for (const [id, follower] of followers) {
      follower.interrupt(tasks.get(id));
      if (!tasks.has(id)) followers.delete(id);
    }
    let millis = LOOK_MILLIS;
    for (const task of tasks.values()) {
      const follower = followers.get(task.id) ?? new Follower(task, replication);
      followers.set(task.id, follower);
      const left = follower.startedAt + this.pauseOf(task, follower) - performance.now();
      if (follower.isBusy) continue;
      if (left > 0) millis = Math.min(millis, left);
      else void follower.sync().then(() => this.wake());
    }
    return millis;
  }

  private pauseOf(task: SyncTask, follower: Follower): number {
    const [{ index, ending, uuid }, { totals }] = [task, follower];
    if (ending) return totals.error && Date.now() - totals.error.time < LOOK_MILLIS ? LOOK_MILLIS : 0;
    if (uuid === undefined || !follower.hasFollowed(task)) return totals.error ? LOOK_MILLIS : LOOK_MILLIS / 20;
    // An index that is not listed has been deleted, which its cycle finds.
    return Math.min(this.intervals.get(index) ?? LOOK_MILLIS, totals.error ? RETRY_MILLIS : Infinity);
  }

  private startChores(): void {
    const { replication } = this;
    const { state, settings } = replication.host;
    if (state.syncTasks.size > 0) this.every(LOOK_MILLIS, 'intervals', () => this.readIntervals());
    for (const name of patternsIn(state).keys())
      this.every(readSetting(settings, 'remote_sync.pattern_interval'), `pattern ${name}`, () =>
        applyPattern(name, replication),
      );
    for (const fence of fencesIn(state).values())
      if (fence.stage === 'pending' && !state.syncTasks.has(fence.index))
        this.every(LOOK_MILLIS, `fence ${fence.index}`, () => completeFence(fence, replication));
    const followed = new Set([...tasksIn(state).values()].map(({ remote }) => remote));
    const patienceOf = (name: string): number | undefined =>
      readNamedSetting(settings, 'cluster.remote.rest.<NAME>.promote_after', name);
    for (const name of this.watchedSince.keys())
      if (!followed.has(name) || patienceOf(name) === undefined) this.watchedSince.delete(name);
    for (const name of followed) {
      const patience = patienceOf(name);
      if (patience !== undefined)
        this.every(Math.min(LOOK_MILLIS, patience / 4), `watch ${name}`, () => this.watch(name, patience));
    }
  }

  private every(millis: number, name: string, work: () => Promise<void>): void {
    const { chores } = this;
    // Half a look's slack, or one that is due each look would be done every other.
    if (chores.has(name) && performance.now() - (chores.get(name) ?? Infinity) < millis - LOOK_MILLIS / 2) return;
    chores.set(name, undefined);
    work()
      .catch((error: unknown) =>
        this.replication.host.log.debug({ work: name, reason: messageOf(error) }, 'it will be tried again'),
      )
      .finally(() => chores.set(name, performance.now()));
  }

  private async readIntervals(): Promise<void> {
    const params = { name: `${INTERVAL},index.uuid`, index: '*', expand_wildcards: 'all', flat_settings: 'true' };
    const found = entriesIn(await this.replication.indices.ask('indices.getSettings', params));
    this.intervals = new Map(
      found.map(([name, json]) => [name, readSetting(member(json, 'settings') as Settings, INTERVAL)]),
    );
  }

  private async watch(name: string, patience: number): Promise<void> {
    const { remotes, host } = this.replication;
    const [remote, since] = [remotes.get(name), this.watchedSince.get(name) ?? performance.now()];
    this.watchedSince.set(name, since);
    const asked = performance.now();
    const problem = await remote.probe();
    if (problem === undefined || asked - Math.max(remote.heardAt, since) < patience) return;
    host.log.warn(
      { leader: name, reason: problem },
      'a leader has been silent too long, and its followers are promoted',
    );
    await orderPromotion(name, 'failover', this.replication);
    this.wake();
  }
}
