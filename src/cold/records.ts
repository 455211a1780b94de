import type { ColdOrder, ColdProgress, ColdWork } from '../backend/cold-tier.ts';
import type { FeatureHost } from '../backend/feature-host.ts';
import { entriesOf, type NodeState } from '../backend/node-state.ts';

/** A restore is `DONE` when it has been asked for. It is then `OPENED`, and at last `CLOSED`. */
export type Stage = 'INIT' | 'STARTED' | 'DONE' | 'PARTIAL' | 'FAILURE' | 'ABORTED' | 'OPENED' | 'CLOSED';

/** An order and what has come of it. An index has one for each kind of work: the newest. */
export interface ColdRecord extends ColdOrder {
  readonly stage: Stage;
  readonly startedAt: number;
  readonly endedAt?: number | undefined;
  readonly progress?: ColdProgress | undefined;
  readonly failure?: string | undefined;
  readonly restoredUntil?: number | undefined;
}

export const recordsIn = entriesOf<ColdRecord>('coldTasks');

export function keyOf({ work, uuid }: Pick<ColdOrder, 'work' | 'uuid'>): string {
  return `${work}/${uuid}`;
}

export function isRunning({ work, stage }: ColdRecord): boolean {
  return stage === 'INIT' || stage === 'STARTED' || (work === 'restore' && stage === 'DONE');
}

/** Among some kinds of work on one index. */
export function newestOf(state: NodeState, uuid: string, works: readonly ColdWork[]): ColdRecord | undefined {
  const records = works.flatMap((work) => recordsIn(state).get(keyOf({ work, uuid })) ?? []);
  return records.sort((a, b) => a.startedAt - b.startedAt).at(-1);
}

/** Puts `next` in the place of `record`, or removes that. It fails if another gateway has changed it meanwhile. */
export function replaceRecord(host: FeatureHost, record: ColdRecord, next: ColdRecord | undefined): Promise<void> {
  return host.store({
    collection: 'coldTasks',
    name: keyOf(record),
    text: next && JSON.stringify(next),
    replaces: JSON.stringify(record),
  });
}

/** As the archive's routes spell it, such as `RESTORE_OPENED`. */
export function archiveStageOf({ work, stage }: ColdRecord): string {
  return `${work.toUpperCase()}_${stage === 'ABORTED' ? 'FAILURE' : stage}`;
}
