import type { FeatureHost } from '../backend/feature-host.ts';
import type { Indices } from '../backend/indices.ts';
import { ApiError } from '../common/errors.ts';
import type { Pacer } from '../common/pacer.ts';
import type { Slots } from '../common/slots.ts';
import type { SeqNos, SyncTask, SyncTotals } from './records.ts';
import type { Remotes } from './remotes.ts';
import type { Described, Side } from './sides.ts';

/** What all parts of replication share. */
export interface Replication {
  readonly host: FeatureHost;
  /** This server's own, without the block on followers. */
  readonly indices: Indices;
  readonly remotes: Remotes;
  readonly pacer: Pacer;
  readonly chunks: Slots;
}

/** Of the files that are being copied. */
export interface Current {
  files: number;
  doneFiles: number;
  bytes: number;
  doneBytes: number;
}

/** One look at the leader. */
export interface Cycle extends Replication {
  readonly task: SyncTask;
  readonly leader: Side;
  readonly local: Side;
  readonly totals: SyncTotals;
  readonly current: Current;
  readonly signal: AbortSignal;
  /** Whether to compare everything, whatever the leader says of changes. */
  readonly isForced: boolean;
}

export interface Copied {
  /** Undefined if it is known not to have changed. */
  readonly leader: Described | undefined;
  readonly isEmpty: boolean;
  /** When the leader refreshed, by `performance.now()`, where that is known. */
  readonly publishedAt?: number;
  /** Set if deletions have been left for a later cycle. */
  readonly isBehind?: boolean;
}

/** A way of following. One is kept for as long as a server runs a task. */
export interface Copier {
  /** How far it has got, where the follower's own sequence numbers do not say. */
  readonly checkpoints: SeqNos;
  /** Creates the index. */
  create(cycle: Cycle): Promise<void>;
  /** Brings settings, mapping and documents. */
  copy(cycle: Cycle): Promise<Copied>;
  /** The rest of the cycle has failed, so the next must not be skipped. */
  forget(): void;
  discard(): Promise<void>;
}

export function cycleOf(task: SyncTask, replication: Replication, signal: AbortSignal, totals = noTotals()): Cycle {
  const { indices, remotes } = replication;
  return {
    ...replication,
    task,
    leader: { indices: remotes.get(task.remote).indices(signal), index: task.remoteIndex },
    local: { indices, index: task.index },
    totals,
    current: { files: 0, doneFiles: 0, bytes: 0, doneBytes: 0 },
    signal,
    isForced: false,
  };
}

export function noTotals(): SyncTotals {
  return { cycles: 0, emptyCycles: 0, files: 0, bytes: 0, documents: 0, pauses: 0, pausedNanos: 0 };
}

export function checkSameLeader({ identity, remoteIndex, index }: SyncTask, leader: Described): void {
  // Freezing on a cluster restores the very same documents.
  const isFrozenThere =
    leader.settings['index.store.type'] === 'remote_snapshot' && identity.split('/')[0] === leader.uuid;
  if (leader.identity === identity || isFrozenThere) return;
  const advice = `[${index}] keeps what it has. To follow the new one, delete it and start again`;
  throw new ApiError(
    'illegal_state_exception',
    `the leader's [${remoteIndex}] has been replaced by another index of that name: ${advice}`,
  );
}
