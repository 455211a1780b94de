import { illegalArgument, type ErrorData } from '../../common/errors.ts';
import type { PackedBody } from '../../request/bodies.ts';
import type { Params } from '../../request/params.ts';
import type { Running } from '../../runtime/scheduler.ts';
import type { ScriptSpec, StoredScripts } from '../../script/script-spec.ts';
import type { Content } from '../own-calls.ts';

export type JobKind = 'reindex' | 'updateByQuery' | 'deleteByQuery';

/** A request of `_reindex`, `_update_by_query` or `_delete_by_query`, as plain data. */
export interface Plan {
  readonly description: string;
  readonly reading: Reading;
  readonly writing: Writing;
  readonly bulkParams: Readonly<Record<string, string>>;
  readonly slices: number | 'auto';
  /** It stops once it has written so many. May be infinite, as may the rate. */
  readonly maxDocs: number;
  readonly requestsPerSecond: number;
  readonly abortsOnConflict: boolean;
  readonly refreshes: boolean;
  readonly waits: boolean;
}

export interface Reading {
  /** Of the search, with its `index`. */
  readonly params: Readonly<Record<string, string>>;
  /** A JSON object with at least one member, and without `slice`. */
  readonly body: string;
  readonly slice: Slice | undefined;
  readonly pageSize: number;
  readonly keepAliveMillis: number;
  readonly remote: Remote | undefined;
}

export interface Slice {
  readonly id: number | undefined;
  readonly json: string;
}

export interface Remote {
  /** Free of credentials, and so fit for messages. */
  readonly origin: string;
  /** `host:port`, as the allowlist names it. */
  readonly authority: string;
  readonly pathPrefix: string;
  readonly searchPath: string;
  /** Whether the search has no `_source` of its own. */
  readonly wantsWholeSource: boolean;
  readonly headers: ReadonlyMap<string, string>;
  readonly connectTimeoutMillis: number;
  readonly socketTimeoutMillis: number;
}

/** What becomes of each hit. */
export interface Writing {
  readonly kind: JobKind;
  /** With its source, so that a job is not changed by a change to a stored script. */
  readonly script: ScriptSpec | undefined;
  /** Of `_reindex`. The others write to where each hit came from. */
  readonly destination: Destination | undefined;
}

export interface Destination {
  readonly index: string;
  readonly opType: 'index' | 'create';
  /** Undefined for `internal`. */
  readonly versionType: string | undefined;
  /** Undefined keeps each document's, and null discards it. */
  readonly routing: string | null | undefined;
}

export interface PlanOrder {
  readonly kind: JobKind;
  readonly params: Readonly<Record<string, string>>;
  readonly url: string;
  readonly body: PackedBody;
  readonly storedScripts: StoredScripts;
}

export interface BatchOrder {
  readonly writing: Writing;
  /** The reply to a search. */
  readonly page: Content;
  /** How many of its hits have been dealt with. */
  readonly skip: number;
  /** The most operations to make. */
  readonly limit: number;
}

/** The writes for a page of hits. */
export interface Batch {
  readonly scrollId: string | undefined;
  readonly total: number;
  readonly timedOut: boolean;
  /** Of shards. If there are any, or the search timed out, there are no operations. */
  readonly failures: readonly Failure[];
  /** Is returned, not thrown, because the scroll must be cleared all the same. */
  readonly error: ErrorData | undefined;
  readonly hitCount: number;
  readonly noops: number;
  /** A bulk request, and where in it each operation ends. */
  readonly body: Uint8Array;
  readonly ends: readonly number[];
}

export interface Failure {
  readonly status: number;
  readonly json: string;
}

/** What the reply to a bulk request comes to. */
export interface Tally {
  created: number;
  updated: number;
  deleted: number;
  /** With the places of their operations in the request. */
  readonly failures: (Failure & { readonly place: number })[];
  readonly indices: Set<string>;
}

/** All that looks into a body. None of it keeps anything between requests. */
export type TaskThreadService = {
  plan(order: PlanOrder): Running<Plan>;
  batch(order: BatchOrder): Running<Batch>;
  tally(bulkReply: Content): Running<Tally>;
  /** The number of shards by index. */
  shardCounts(settingsReply: Content): Running<Map<string, number>>;
};

export function readRequestsPerSecond(params: Params): number | undefined {
  const text = params.string('requests_per_second');
  if (text === undefined) return undefined;
  const rate = Math.fround(Number(text));
  if (rate > 0 || rate === -1) return rate === -1 ? Infinity : rate;
  throw illegalArgument('[requests_per_second] must be a float greater than 0. Use -1 to disable throttling.');
}
