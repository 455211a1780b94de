import type { ColdOutcome, ColdStep } from '../backend/cold-tier.ts';
import type { BackgroundJob, FeatureHost } from '../backend/feature-host.ts';
import type { Indices } from '../backend/indices.ts';
import { messageOf } from '../common/errors.ts';
import { DAY } from '../settings/cold-definitions.ts';
import { isRunning, newestOf, recordsIn, replaceRecord, type ColdRecord, type Stage } from './records.ts';

const LOOK_MILLIS = 500;
/** More would share the same disk and network, and finish none sooner. */
const MOST_COPIES = 2;
const PRUNE_MILLIS = 3_600_000;
const KEPT_MILLIS = 7 * DAY;

/** Takes every record to its end. A step is recorded after it is done, so one that was interrupted is run again. */
export class Runner implements BackgroundJob {
  readonly name = 'cold-storage';
  /** By the uuid of the index. */
  private readonly active = new Map<string, ColdStep>();
  private prunedAt = 0;
  private isStopped = false;
  wake: () => void = () => undefined;

  constructor(
    private readonly indices: Indices,
    private readonly host: FeatureHost,
  ) {}

  async run(isHeld: () => boolean): Promise<void> {
    const goesOn = (): boolean => isHeld() && !this.isStopped;
    while (goesOn()) {
      for (const record of recordsIn(this.host.state).values()) this.startIfDue(record, goesOn);
      if (Date.now() - this.prunedAt > PRUNE_MILLIS) await this.prune().catch((error: unknown) => this.warn(error));
      await new Promise<void>((resolve) => setTimeout((this.wake = resolve), LOOK_MILLIS).unref());
    }
  }

  stop(): void {
    this.isStopped = true;
    this.wake();
  }

  private startIfDue(record: ColdRecord, goesOn: () => boolean): void {
    const { active } = this;
    const step = active.has(record.uuid) ? undefined : this.stepOf(record);
    if (!step || (isCopy(step) && [...active.values()].filter(isCopy).length >= MOST_COPIES)) return;
    active.set(record.uuid, step);
    this.take(step, record, goesOn).then(
      () => {
        active.delete(record.uuid);
        this.wake();
      },
      (error: unknown) => {
        active.delete(record.uuid);
        if (goesOn()) this.warn(error);
      },
    );
  }

  private stepOf(record: ColdRecord): ColdStep | undefined {
    if (isRunning(record)) return record.stage === 'DONE' ? 'reopen' : record.work;
    const isOver =
      record.restoredUntil !== undefined && record.stage !== 'CLOSED' && record.restoredUntil <= Date.now();
    return isOver && newestOf(this.host.state, record.uuid, ['archive', 'restore', 'unfreeze']) === record
      ? 'expire'
      : undefined;
  }

  private async take(step: ColdStep, given: ColdRecord, goesOn: () => boolean): Promise<void> {
    const { host } = this;
    const record: ColdRecord = given.stage === 'INIT' ? { ...given, stage: 'STARTED' } : given;
    if (record !== given) await replaceRecord(host, given, record);
    const outcome = await host.cold.run(step, record, goesOn);
    const { failure, restoredUntil = record.restoredUntil } = outcome;
    const isGone = failure !== undefined && !(await this.indices.again({ name: record.index, uuid: record.uuid }));
    if (failure !== undefined && !isGone)
      host.log.warn({ index: record.index, reason: failure }, `the task to ${record.work} an index has failed`);
    const stage = isGone ? 'ABORTED' : stageAfter(step, outcome);
    const ended = step === record.work ? { progress: outcome.progress, endedAt: Date.now() } : {};
    await replaceRecord(host, record, {
      ...record,
      ...ended,
      stage,
      failure,
      restoredUntil: isGone ? undefined : restoredUntil,
    });
  }

  /** The archive's records tell its stages, and stay for as long as their index. */
  private async prune(): Promise<void> {
    const now = (this.prunedAt = Date.now());
    const old = [...recordsIn(this.host.state).values()].filter(
      (each) => !isRunning(each) && now - each.startedAt > KEPT_MILLIS,
    );
    const uuids = new Set(old.length > 0 ? (await this.indices.list()).map(({ uuid }) => uuid) : []);
    for (const record of old)
      if (isCopy(record.work) || !uuids.has(record.uuid)) await replaceRecord(this.host, record, undefined);
  }

  private warn(error: unknown): void {
    this.host.log.warn({ reason: messageOf(error) }, 'a step of cold storage was interrupted and will be run again');
  }
}

function isCopy(step: ColdStep): boolean {
  return step === 'freeze' || step === 'unfreeze';
}

function stageAfter(step: ColdStep, { failure, progress }: ColdOutcome): Stage {
  if (step === 'expire') return 'CLOSED';
  if (failure === undefined) return step === 'reopen' ? 'OPENED' : 'DONE';
  return !isCopy(step) && progress.doneFiles > 0 ? 'PARTIAL' : 'FAILURE';
}
