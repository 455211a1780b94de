import type { Logger } from '../common/log.ts';
import type { Settings } from '../settings/settings.ts';
import type { Backend } from './backend.ts';
import type { NodeReports } from './node-reports.ts';
import type { Collection, NodeState } from './node-state.ts';

/** What the features that stand above a backend know of it, besides its calls. */
export interface FeatureHost {
  readonly settings: Settings;
  readonly nodeId: string;
  readonly log: Logger;
  readonly reports: NodeReports;
  readonly state: NodeState;
  /** Stores an entry durably, or removes it. `state` shows that by the time this resolves. */
  store(entry: StateEntry): Promise<void>;
  /** The index that a write to this name would go to, with its settings or those that it would be created with. */
  writeTargetOf(name: string): { readonly index: string; readonly settings: Settings };
  /** False only if no index and no template names a default or final pipeline. Cheap enough to ask for every write. */
  hasIndexPipelines(): boolean;
}

export interface StateEntry {
  readonly collection: Collection;
  readonly name: string;
  readonly text: string | undefined;
}

/** Answers some calls itself, and passes the others on. Closing it closes the backend below. */
export type Feature = (below: Backend, host: FeatureHost) => Backend;
