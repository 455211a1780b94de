import type { Action } from '../backend/actions.ts';
import type { ColdOrder, ColdOutcome, ColdProgress, ColdStep } from '../backend/cold-tier.ts';
import type { StateEntry } from '../backend/feature-host.ts';
import type { NodeState } from '../backend/node-state.ts';
import type { Adoption } from '../backend/segment-copies.ts';
import type { ErrorData } from '../common/errors.ts';
import type { LogLevel } from '../common/log.ts';
import type { Activity } from '../index/activity.ts';
import type { DictionaryOrder, TrainingOrder, WrittenDictionary } from '../index/dictionary/dictionary-jobs.ts';
import type { FrozenPlace, Manifest } from '../index/manifest.ts';
import type { MergeOrder, MergeResult } from '../index/merge/merge-jobs.ts';
import type { PackedBody } from '../request/bodies.ts';
import type { MemoryPool } from '../runtime/memory.ts';
import type { Running } from '../runtime/scheduler.ts';
import type { DocumentAddress } from '../search/plan/plan.ts';
import type { PartResult } from '../search/search-part.ts';
import type { PointInTime, SearchRequest } from '../search/search-request.ts';
import type { UnavailableIndex } from '../search/search.ts';
import type { Part } from '../search/stripes.ts';
import type { NeighboursFound, NeighboursOrder } from '../search/vector/segment-searches.ts';
import type { CacheKeys } from '../segment/segment-opener.ts';
import type { Settings } from '../settings/settings.ts';
import type { SharedPageCache } from '../store/page-cache.ts';
import type { ColdBytes, ColdRead } from './cold/protocol.ts';
import type { SearchLabels } from './monitoring/label-counts.ts';

/** What every search thread and the write thread are started with. */
export interface SharedState {
  readonly nodeId: string;
  readonly settings: Settings;
  readonly cache: SharedPageCache;
  readonly queryMemory: MemoryPool;
  /** See `JobBoard`. */
  readonly jobBoard: Int32Array;
  /** See `GraphMemory`. */
  readonly graphTable: SharedArrayBuffer;
  /** Indexed by `Counter`. */
  readonly counters: Int32Array;
  /** See `ColdCounters`. */
  readonly coldCounters: BigInt64Array<SharedArrayBuffer>;
}

export const enum Counter {
  /** The source of cache keys and view ids. It is shared so that it outlives a write thread. */
  LastKey,
  IdleSearchThreads,
  Count,
}

export interface ThreadData extends SharedState {
  readonly thread: number;
}

/** Search threads are numbered from 1. */
export const WRITE_THREAD = 0;

/** A published state of an index. The write thread keeps its files until the main thread releases it. */
export interface IndexView extends Manifest {
  readonly id: number;
  readonly folder: string;
  /** Where the segments are, or the footers of frozen ones. */
  readonly filesFolder: string;
  readonly frozenAt?: FrozenPlace | undefined;
  readonly cacheKeys: CacheKeys;
  readonly failure?: ErrorData;
  /** Absent if the index has failed or is closed. */
  readonly activity?: Activity;
}

/** An API call on its way to the thread that will parse it. */
export interface ThreadCall extends Ticketed {
  readonly action: Action;
  readonly params: Readonly<Record<string, string>>;
  readonly url: string;
  readonly body: PackedBody;
}

export interface ThreadReply {
  readonly status: number;
  readonly body: string | Uint8Array;
}

export type WriteThreadService = {
  /** Opens every index and publishes it. */
  open(payload: undefined): Running<void>;
  execute(call: ThreadCall): Running<ThreadReply>;
  store(entry: StateEntry): Running<void>;
  releaseView(id: number): void;
  reportDamage(error: ErrorData): Running<void>;
  checkCold(order: ColdOrder): Running<void>;
  beginCold(order: ColdOrder): Running<void>;
  runCold(call: { step: ColdStep; order: ColdOrder }): Running<ColdOutcome>;
  coldProgress(uuid: string): Running<ColdProgress | undefined>;
  adopt(adoption: Adoption): Running<void>;
  setCopying(call: { uuid: string; isCopying: boolean }): Running<number>;
  close(payload: undefined): Running<void>;
};

export type WriteThreadClient = {
  publish(view: IndexView): void;
  remove(name: string): void;
  publishState(state: NodeState): void;
  /** Fails if the JSON text is not a query. Only the search threads have the parsers. */
  checkQuery(text: string): Running<unknown>;
  readCold(order: ColdRead): Running<ColdBytes>;
  log(entry: { level: LogLevel; fields: object; message: string }): void;
};

/** The pool sets it on whatever it sends to a search thread. */
export interface Ticketed {
  ticket?: number;
}

/** A large body is moved to its thread, so only an order without one can be sent again. */
export function isRepeatable(order: object): boolean {
  return !('body' in order) || typeof order.body === 'string';
}

/** Searches that stall leave this thread, and in a storm all long ones do, so that small ones find one that answers. */
export const EXPRESS_THREAD = 1;

export interface PartOrder extends Ticketed {
  readonly views: readonly number[];
  readonly request: SearchRequest;
  readonly part: Part;
}

export interface NeighboursCall extends Ticketed {
  readonly views: readonly [number];
  readonly order: NeighboursOrder;
  readonly lookedUp: SearchRequest['lookedUp'];
}

/** By the name of an index that is reached only through filtered aliases: their filters, as JSON text. Any may match. */
export type AliasFilters = ReadonlyMap<string, readonly string[]>;

export interface ReadOrder extends ThreadCall {
  readonly views: readonly number[];
  readonly aliasFilters?: AliasFilters;
}

export interface SearchOrder extends ReadOrder {
  readonly unavailable?: readonly UnavailableIndex[];
  /** Set if the views are those of the point in time that the body names. */
  readonly pointInTime?: PointInTimeState;
}

export interface PointInTimeState {
  readonly breaksTies: boolean;
  readonly aliasFilters?: AliasFilters;
}

/** The answer to a search that names a point in time and was not sent with its views. */
export interface PointInTimeWanted extends PointInTime {
  readonly body: PackedBody;
}

/** The call that starts a scroll, or the request that its last page gave. */
export type ScrollOrder =
  | (ReadOrder & { readonly scrollId: string })
  | (Ticketed & { readonly views: readonly number[]; readonly request: SearchRequest });

export interface ScrollPage {
  readonly text: string;
  readonly next: SearchRequest;
}

export type SearchThreadService = {
  addView(view: IndexView): void;
  dropView(id: number): void;
  setState(state: NodeState): void;
  /** Runs one of `READ_ACTIONS`. */
  read(order: ReadOrder): Running<ThreadReply>;
  search(order: SearchOrder): Running<string | PointInTimeWanted>;
  scroll(order: ScrollOrder): Running<ScrollPage>;
  /** Turns an `_msearch` into its searches. */
  split(call: ThreadCall): Running<ThreadCall[]>;
  searchPart(order: PartOrder): Running<PartResult>;
  findNeighbours(call: NeighboursCall): Running<NeighboursFound>;
};

export type SearchThreadClient = {
  delegate(order: PartOrder): Running<PartResult>;
  findNeighbours(call: NeighboursCall): Running<NeighboursFound>;
  countLabels(labels: SearchLabels): void;
  readCold(order: ColdRead): Running<ColdBytes>;
  lookUp(address: DocumentAddress): Running<string | undefined>;
};

export type MergeThreadService = {
  merge(order: MergeOrder): Running<MergeResult>;
  writeDictionary(order: DictionaryOrder): Running<WrittenDictionary>;
  trainCentroids(order: TrainingOrder): Running<Float32Array>;
};
