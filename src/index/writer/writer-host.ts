import type { ApiError } from '../../common/errors.ts';
import type { Logger } from '../../common/log.ts';
import type { Running } from '../../runtime/scheduler.ts';
import type { CacheKeys } from '../../segment/segment-opener.ts';
import type { PageCache } from '../../store/page-cache.ts';
import type { Store } from '../../store/store.ts';
import type { Activity } from '../activity.ts';
import type { Dictionaries } from '../dictionary/dictionaries.ts';
import type { IndexMetadata, Manifest, Place } from '../manifest.ts';
import type { MergeOrder, MergeResult } from '../merge/merge-jobs.ts';

/** A place, as this server reaches it. */
export interface Home {
  readonly place: Place | undefined;
  /** Holds the files, or of frozen ones their footers. */
  readonly folder: string;
}

/** A refreshed state, whose files stay until it is released. */
export interface Snapshot {
  readonly manifest: Manifest;
  readonly activity: Activity;
  readonly cacheKeys: CacheKeys;
  readonly home: Home;
  release(): void;
}

/** What an index needs from the thread that writes it. */
export interface WriterHost {
  readonly cache: PageCache;
  readonly dictionaries: Dictionaries;
  readonly log: Logger;
  /** The size at which a buffer becomes a segment. */
  readonly bufferLimit: number;
  readonly mergeMemory: number;
  nextCacheKey(): number;
  /** Throws if the place is not among this server's. */
  locate(place: Place): { readonly folder: string; readonly store: Store };
  runMerge(order: MergeOrder): Running<MergeResult>;
  /** Searches should use this state from now on. */
  publish(snapshot: Snapshot): void;
  onFailure(metadata: IndexMetadata, failure: ApiError): void;
}
