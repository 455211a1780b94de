import { ApiError } from '../common/errors.ts';
import type { Logger } from '../common/log.ts';
import type { JsonObject } from '../json/value.ts';
import type { Settings } from '../settings/settings.ts';
import type { Backend, Call } from './backend.ts';
import type { ColdTier } from './cold-tier.ts';
import type { NodeReports } from './node-reports.ts';
import type { Collection, NodeState, StateDraft } from './node-state.ts';
import type { SegmentCopies } from './segment-copies.ts';

/** What the features that stand above a backend know of it, besides its calls. */
export interface FeatureHost {
  readonly settings: Settings;
  readonly nodeId: string;
  readonly log: Logger;
  readonly reports: NodeReports;
  readonly state: NodeState;
  readonly cold: ColdTier;
  readonly copies?: SegmentCopies;
  /** Where the results of tasks are kept. */
  readonly taskIndex: string;
  /** Set if the backend runs pipelines itself: those that it cannot run. */
  readonly ownPipelines?: ReadonlySet<string>;
  /** Stores an entry durably, or removes it. `state` shows that by the time this resolves. */
  store(entry: StateEntry): Promise<void>;
  runInBackground(job: BackgroundJob): void;
  /** The index that a write to this name would go to, as it is or as it would be created. */
  writeTargetOf(name: string): WriteTarget | Promise<WriteTarget>;
  /** The mappings, by index, that a search with these parameters meets. They may lack what has no bearing on models. */
  mappingsOf(params: Call['params']): Promise<ReadonlyMap<string, JsonObject>>;
  /** False only if no index and no template names a default or final pipeline. Cheap enough to ask for every write. */
  hasIndexPipelines(): boolean;
  /** False only if no index and no template has a `semantic_text` field. As cheap. */
  hasSemanticFields(): boolean;
}

export interface WriteTarget {
  readonly index: string;
  readonly settings: Settings;
  /** Set only if it has `semantic_text` fields. */
  readonly semanticMapping?: JsonObject | undefined;
}

export interface StateEntry {
  readonly collection: Collection;
  readonly name: string;
  readonly text: string | undefined;
  /** Makes the change fail with a conflict unless the entry is still this, or with null is absent. */
  readonly replaces?: string | null;
}

export function applyEntry(draft: StateDraft, { collection, name, text, replaces }: StateEntry): void {
  if (replaces !== undefined && replaces !== (draft[collection].get(name) ?? null))
    throw new ApiError('version_conflict_engine_exception', `[${name}] has been changed meanwhile`);
  if (text === undefined) draft[collection].delete(name);
  else draft[collection].set(name, text);
}

/** Work that one server does for all that share its data. */
export interface BackgroundJob {
  readonly name: string;
  /** Is called again and again while this server is that one. Between its steps it must ask whether that is still so. */
  run(isHeld: () => boolean): Promise<void>;
}

const LOOK_MILLIS = 500;

/** Runs a job from the moment that the state has work for it, which another gateway may have been given. */
export function whenNeeded(
  host: FeatureHost,
  job: BackgroundJob,
  isNeeded: (state: NodeState) => boolean,
): { check(): void; cancel(): void } {
  let isWaiting = true;
  const cancel = (): void => {
    isWaiting = false;
    clearInterval(timer);
  };
  const check = (): void => {
    if (!isWaiting || !isNeeded(host.state)) return;
    cancel();
    host.runInBackground(job);
  };
  const timer = setInterval(check, LOOK_MILLIS).unref();
  return { check, cancel };
}

/** Answers some calls itself, and passes the others on. Closing it closes the backend below. */
export type Feature = (below: Backend, host: FeatureHost) => Backend;
