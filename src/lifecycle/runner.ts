import { performance } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import type { BackgroundJob, FeatureHost } from '../backend/feature-host.ts';
import { ApiError } from '../common/errors.ts';
import { readSetting } from '../settings/settings.ts';
import { advance, afterAction, MOST_STEPS_PER_RUN } from './advance.ts';
import { recordOf } from './attach.ts';
import type { Index, Indices } from '../backend/indices.ts';
import { managedOf, storeManaged, type Managed } from './managed.ts';

const USUAL_INTERVAL_MILLIS = 5 * 60_000;
const LOOK_MILLIS = 200;
/** A long merge holds one of these. */
const INDICES_AT_ONCE = 8;

/** Takes each managed index as far through its policy as it can go, once in every interval. */
export class Runner implements BackgroundJob {
  readonly name = 'lifecycle';
  private isStopped = false;
  private lastRun = -Infinity;
  /** By uuid. */
  private readonly busy = new Map<string, Promise<void>>();

  constructor(
    private readonly indices: Indices,
    private readonly host: FeatureHost,
  ) {}

  async run(isHeld: () => boolean): Promise<void> {
    const goesOn = (): boolean => isHeld() && !this.isStopped;
    for (; goesOn(); await sleep(LOOK_MILLIS, undefined, { ref: false })) {
      const { settings } = this.host;
      const interval =
        readSetting(settings, 'plugins.index_state_management.job_interval') ??
        readSetting(settings, 'opendistro.index_state_management.job_interval') ??
        USUAL_INTERVAL_MILLIS;
      if (
        !readSetting(settings, 'plugins.index_state_management.enabled') ||
        performance.now() < this.lastRun + interval
      )
        continue;
      this.lastRun = performance.now();
      await this.runAll(goesOn).catch((error: unknown) => this.report(undefined, error));
    }
  }

  /** What is under way is not waited for. The next run finds out how far it came. */
  stop(): void {
    this.isStopped = true;
  }

  private async runAll(goesOn: () => boolean): Promise<void> {
    const { host, busy } = this;
    // A record that is made while the indices are listed must not pass for that of one which is gone.
    const before = managedOf(host.state);
    const all = await this.indices.list();
    const existing = new Set(all.map(({ uuid }) => uuid));
    for (const [uuid, record] of before)
      if (!existing.has(uuid) && !busy.has(uuid)) await storeManaged(host, uuid, undefined, record);
    for (const index of all) {
      // Its manifest cannot be read, and so neither can the settings that would hold an action back.
      if (Number.isNaN(index.createdAt)) continue;
      const record = recordOf(index, host.state);
      if (!record || record.action.hasFailed || (record.isCompleted && !record.change) || busy.has(index.uuid))
        continue;
      while (busy.size >= INDICES_AT_ONCE) await Promise.race(busy.values());
      const work = this.runOne(index, goesOn).catch((error: unknown) => this.report(index.name, error));
      busy.set(
        index.uuid,
        work.finally(() => busy.delete(index.uuid)),
      );
    }
  }

  private async runOne(listed: Index, goesOn: () => boolean): Promise<void> {
    const { host, indices } = this;
    for (let steps = 0; steps < MOST_STEPS_PER_RUN; steps++) {
      const index = await indices.again(listed);
      const [stored, record] = [managedOf(host.state).get(listed.uuid), index && recordOf(index, host.state)];
      if (!index || !record || !goesOn() || (await this.isSuccessorOfLiving(index))) return;
      const handOver = (successor: Index): Promise<void> => {
        const inherited = { ...afterAction(record, `Shrunk from [${index.name}]`), index: successor.name };
        return storeManaged(host, successor.uuid, inherited, managedOf(host.state).get(successor.uuid));
      };
      const next = await advance({ index, record, indices, handOver, nodeState: () => host.state });
      // An action that a stopping server cut short has not failed.
      if (!goesOn() || JSON.stringify(next) === JSON.stringify(stored)) return;
      await storeManaged(host, index.uuid, next, stored);
      if (!hasMoved(record, next)) return;
    }
  }

  /** Until a shrink has removed its source, that may have to repeat the last of its steps. */
  private async isSuccessorOfLiving({ name, settings }: Index): Promise<boolean> {
    const uuid = settings['index.resize.source.uuid'] ?? '';
    const source = managedOf(this.host.state).get(uuid);
    return (
      source?.index !== undefined &&
      name === `shrink-${source.index}` &&
      (await this.indices.again({ name: source.index, uuid })) !== undefined
    );
  }

  private report(index: string | undefined, thrown: unknown): void {
    const { type, message: reason } = ApiError.from(thrown);
    // A conflict means that a user has changed the record, which then counts.
    if (!this.isStopped && type !== 'version_conflict_engine_exception')
      this.host.log.warn({ index, reason }, 'a policy could not be run');
  }
}

function hasMoved(before: Managed, after: Managed): boolean {
  return (
    after.state !== before.state || after.policy !== before.policy || after.action.position !== before.action.position
  );
}
