import type { Action } from '../../backend/actions.ts';
import type { Call, Reply } from '../../backend/backend.ts';
import type { StateEntry } from '../../backend/feature-host.ts';
import type { NodeReports } from '../../backend/node-reports.ts';
import type { NodeState } from '../../backend/node-state.ts';
import type { ApiError } from '../../common/errors.ts';
import type { Thread } from '../../runtime/threads/spawn.ts';
import type { SearchRequest } from '../../search/search-request.ts';
import type { Settings } from '../../settings/settings.ts';
import type { PageCache } from '../../store/page-cache.ts';
import type { ColdClient } from '../cold/cold-client.ts';
import type { Rates } from '../cold/rates.ts';
import type { DataFolder } from '../data-folder.ts';
import type { Offers } from '../following/offers.ts';
import type { HeldViews } from '../held-views.ts';
import type { Names } from '../names/names.ts';
import type { IndexView, PointInTimeState, SharedState, WriteThreadService } from '../protocol.ts';
import type { SearchPool } from '../search-pool.ts';
import type { Views } from '../views.ts';

/** What the actions on the main thread work with. */
export interface EngineParts {
  /** With what `_cluster/settings` has changed. */
  readonly settings: Settings;
  readonly startSettings: Settings;
  readonly nodeId: string;
  readonly folder: DataFolder;
  readonly state: NodeState;
  readonly views: Views;
  /** Ask for it anew after every wait. */
  readonly names: Names<IndexView>;
  readonly searchPool: SearchPool;
  /** A scroll's state is the request for its next page, or undefined while a page is being fetched. */
  readonly scrolls: HeldViews<SearchRequest | undefined>;
  readonly pointsInTime: HeldViews<PointInTimeState>;
  readonly shared: SharedState;
  readonly coldClient: ColdClient;
  readonly coldRates: Rates;
  readonly cache: PageCache;
  readonly offers: Offers;
  readonly reports: NodeReports;
  /** Undefined while a dead one is being replaced. */
  readonly writeThread: Thread<WriteThreadService> | undefined;
  store(entry: StateEntry): Promise<void>;
  /** Resolves once the index that owns the damaged file has been marked as failed. */
  reportDamage(error: ApiError): Promise<void>;
}

export type MainAction = (call: Call, engine: EngineParts) => Reply | Promise<Reply>;

export type MainActions = Partial<Record<Action, MainAction>>;
