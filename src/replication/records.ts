import type { FeatureHost } from '../backend/feature-host.ts';
import { entriesOf } from '../backend/node-state.ts';
import { ApiError } from '../common/errors.ts';
import type { Settings } from '../settings/settings.ts';

/** The last sequence number of each shard. One that is missing is -1. */
export type SeqNos = readonly number[];

export interface SyncOptions {
  /** Flat. They win over the leader's, now and later. */
  readonly settings: Settings;
  readonly syncsSettings: boolean;
  readonly included: readonly string[];
  readonly excluded: readonly string[];
  readonly syncsAliases: boolean;
  readonly syncsState: boolean;
}

/** Writes that one side had and the other lacked when their roles changed. */
export interface Unsynced {
  /** A bulk request. */
  readonly file: string;
  readonly documents: number;
  readonly deletions: number;
}

/** Where the histories of two indices part. */
export interface Parting {
  /** What the side that gives way has written after these, the other lacks. */
  readonly after: SeqNos;
  /** What the other side has up to these, it got from the first. */
  readonly sharedUpTo: SeqNos;
}

export interface SyncTotals {
  cycles: number;
  emptyCycles: number;
  files: number;
  bytes: number;
  documents: number;
  pauses: number;
  pausedNanos: number;
  /** When the last cycle that succeeded began. */
  syncedAt?: number | undefined;
  lagOperations?: number | undefined;
  error?: { readonly reason: string; readonly time: number } | undefined;
}

/** By the name of the local index. */
export interface SyncTask {
  /** Also names its lease on the leader, so that it never holds more than one state there. */
  readonly id: string;
  readonly index: string;
  /** Undefined until the index has been made a follower. */
  readonly uuid?: string | undefined;
  readonly remote: string;
  readonly remoteIndex: string;
  /** Tells the leader's index from another of the same name. */
  readonly identity: string;
  readonly mode: 'files' | 'documents';
  readonly options: SyncOptions;
  readonly createdAt: number;
  /** Counts the changes of roles, so that the newest fork is known. */
  readonly generation: number;
  /** How far documents have been copied. It is stored now and then, and copying again does no harm. */
  readonly checkpoints: SeqNos;
  /** The aliases that came from the leader. */
  readonly aliases: readonly string[];
  /** The leader's settings that would be in the way of copied documents, until it stops following. */
  readonly withheld?: Settings | undefined;
  /** Set until an index that existed has had its own writes saved. */
  readonly parting?: Parting | undefined;
  readonly unsynced?: Unsynced | undefined;
  /** A failover is a promotion that does not try the leader first. */
  readonly ending?: 'stop' | 'promotion' | 'failover' | undefined;
  readonly totals?: SyncTotals | undefined;
}

export interface SyncPattern {
  readonly remote: string;
  readonly remotePatterns: readonly string[];
  readonly localPattern: string;
  readonly appliesToExisting: boolean;
  readonly options: SyncOptions;
  /** The leader's indices that have been dealt with, so that one which was stopped or deleted here stays so. */
  readonly seen: readonly string[];
  /** By the name of the leader's index. */
  readonly errors: Readonly<Record<string, string>>;
}

/** What a promoted follower does, or has done, about its old leader. By the name of the local index. */
export interface Fence {
  readonly index: string;
  readonly remote: string;
  readonly remoteIndex: string;
  readonly identity: string;
  readonly parting: Parting;
  readonly promotedAt: number;
  /** `drained`: it was fenced first, and all its writes were copied. `gone`: it no longer has that index, or follows. */
  readonly stage: 'drained' | 'pending' | 'fenced' | 'gone';
  readonly unsynced?: Unsynced | undefined;
}

interface Records {
  syncTasks: SyncTask;
  syncPatterns: SyncPattern;
  syncFences: Fence;
}

export const tasksIn = entriesOf<SyncTask>('syncTasks');
export const patternsIn = entriesOf<SyncPattern>('syncPatterns');
export const fencesIn = entriesOf<Fence>('syncFences');

const MOST_ATTEMPTS = 20;

/** `edit` gives undefined to remove the record. It runs again if somebody else has changed that first. */
export async function editRecord<Collection extends keyof Records>(
  host: FeatureHost,
  collection: Collection,
  name: string,
  edit: (record: Records[Collection] | undefined) => Records[Collection] | undefined,
): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    const before = host.state[collection].get(name);
    const edited = edit(before === undefined ? undefined : (JSON.parse(before) as Records[Collection]));
    const text = edited && JSON.stringify(edited);
    try {
      return text === before ? undefined : await host.store({ collection, name, text, replaces: before ?? null });
    } catch (error) {
      if (ApiError.from(error).status !== 409 || attempt === MOST_ATTEMPTS) throw error;
    }
  }
}

/** Leaves alone a later task of the same name. */
export function changeTask(
  host: FeatureHost,
  { index, id }: SyncTask,
  changes: Partial<SyncTask> | undefined,
): Promise<void> {
  return editRecord(host, 'syncTasks', index, (task) => (task?.id === id ? changes && { ...task, ...changes } : task));
}
