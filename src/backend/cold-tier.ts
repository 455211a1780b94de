export const FROZEN_SETTING = 'index.frozen_low_cost';
export const ARCHIVED_SETTING = 'index.frozen.archived';

/** What users ask for. */
export type ColdWork = 'freeze' | 'unfreeze' | 'archive' | 'restore';
/** A restore goes on to open the index when its objects can be read, and to close it when they no longer can. */
export type ColdStep = ColdWork | 'reopen' | 'expire';

/** One task's work on one index. */
export interface ColdOrder {
  readonly work: ColdWork;
  readonly task: string;
  readonly index: string;
  readonly uuid: string;
  /** Whether it had a write block of its own, which stays if freezing fails. */
  readonly wasBlocked: boolean;
  readonly restore?: { readonly days: number; readonly tier: 'Expedited' | 'Standard' } | undefined;
}

export interface ColdProgress {
  totalBytes: number;
  doneBytes: number;
  totalFiles: number;
  doneFiles: number;
  /** Those of the done files that an earlier task had left to do. */
  incrementalFiles: number;
  failedFiles: number;
  /** For the rate limit. */
  pauses: number;
  pausedNanos: number;
}

export function noProgress(): ColdProgress {
  return {
    totalBytes: 0,
    doneBytes: 0,
    totalFiles: 0,
    doneFiles: 0,
    incrementalFiles: 0,
    failedFiles: 0,
    pauses: 0,
    pausedNanos: 0,
  };
}

export interface ColdOutcome {
  readonly progress: ColdProgress;
  readonly failure?: string | undefined;
  /** Of `reopen`. */
  readonly restoredUntil?: number | undefined;
}

/** The part of cold storage that each backend has of its own. */
export interface ColdTier {
  /** Throws if this backend cannot do it. */
  check(order: ColdOrder): Promise<void>;
  /** Does what must be in force by the time that the user is answered: a block on writes, or on opening. */
  begin(order: ColdOrder): Promise<void>;
  /** A step that fails takes back what it can and says why. One that rejects was interrupted, and is run again. */
  run(step: ColdStep, order: ColdOrder, isHeld: () => boolean): Promise<ColdOutcome>;
  /** Undefined unless a step is running. */
  progressOf(order: ColdOrder): Promise<ColdProgress | undefined>;
}
