import { ask } from '../lib/api.ts';

export interface Unsynced {
  readonly file: string;
  readonly documents: number;
  readonly deletions: number;
}

export interface Follower {
  readonly index: string;
  readonly remote_cluster: string;
  readonly remote_index: string;
  readonly mode: string;
  readonly lag_millis: number | null;
  readonly last_error: { readonly reason: string } | null;
  readonly unsynced_writes?: Unsynced;
  readonly shards: readonly (readonly {
    total_synced_bytes: number;
    current: Record<'bytes' | 'finished_bytes', number>;
  }[])[];
}

export interface Leader {
  readonly connected: boolean;
  readonly error?: string;
  readonly promoted?: Record<
    string,
    { readonly promoted_at: number; readonly old_leader: string; readonly unsynced_writes?: Unsynced }
  >;
}

export async function loadFollowers(signal: AbortSignal): Promise<Follower[]> {
  const { indices } = await ask<{ indices: Record<string, Omit<Follower, 'index'>> }>(
    'GET /*/sync_stats',
    undefined,
    signal,
  );
  return Object.entries(indices).map(([index, stats]) => ({ index, ...stats }));
}

export async function loadLeaders(signal: AbortSignal): Promise<[name: string, Leader][]> {
  return Object.entries(await ask<Record<string, Leader>>('GET /_remote/rest/info', undefined, signal));
}
