import type { Action } from '../backend/actions.ts';
import type { Call, Reply } from '../backend/backend.ts';
import type { BackgroundJob } from '../backend/feature-host.ts';
import type { GuardHost } from '../backend/guard-host.ts';
import type { Settings } from '../settings/settings.ts';
import type { RemoteSearches } from './isolation/remote-searches.ts';
import type { RemoteIndices } from './remote-indices.ts';
import type { Lease } from './state/lease.ts';
import type { SharedState } from './state/shared-state.ts';
import type { Upstream } from './upstream.ts';

/** What the gateway's actions work with. */
export interface GatewayParts {
  readonly settings: Settings;
  /** Differs from one start to the next. */
  readonly id: string;
  readonly upstream: Upstream;
  readonly state: SharedState;
  readonly indices: RemoteIndices;
  readonly leases: readonly Lease[];
  readonly searches: RemoteSearches;
  readonly host: GuardHost;
  /** Has one gateway at a time run a job. */
  lease(job: BackgroundJob): void;
}

export type GatewayAction = (call: Call, gateway: GatewayParts) => Promise<Reply>;
export type GatewayActions = Partial<Record<Action, GatewayAction>>;
