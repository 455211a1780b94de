import type { Settings } from '../settings/settings.ts';
import type { Backend } from './backend.ts';
import type { NodeState } from './node-state.ts';

/** The memory that requests compete for, in bytes. */
export interface Heap {
  readonly used: number;
  readonly max: number;
}

/** Gives a user's new record, or undefined to remove it. It may run again if another change comes first. */
export type UserEdit = (users: ReadonlyMap<string, string>) => string | undefined;

/** What the guard knows of the backend that it protects. */
export interface GuardHost {
  readonly nodeId: string;
  /** With what `_cluster/settings` has changed. */
  readonly settings: Settings;
  readonly state: NodeState;
  /** Undefined once `state` has been read. Until then nobody knows who must log in, and this tries to read it. */
  loadState(): Promise<unknown> | undefined;
  onStateChange(listener: () => void): void;
  editUser(name: string, edit: UserEdit): Promise<void>;
  heap(): Heap;
  /** Why calls cannot be answered now, if they cannot. */
  outage(): string | undefined;
}

export interface Guarded {
  readonly backend: Backend;
  readonly host: GuardHost;
}

/** How a backend lets the guard see what a search costs. The guard cancels it by abandoning the call. */
export interface SearchWatch {
  /** Whether it should run only when other searches are not waiting. */
  readonly isPooled: boolean;
  follow(work: SearchWork): void;
}

export interface SearchWork {
  memoryBytes(): number;
  /** Is called when the search enters the pool. */
  demote(): void;
}
