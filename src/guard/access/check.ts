import type { Backend, Call, Reply } from '../../backend/backend.ts';
import type { Next } from '../../backend/calls.ts';
import type { Scope } from './scope.ts';

export interface Checking {
  readonly scope: Scope;
  /** For the check's own questions. */
  readonly backend: Backend;
  readonly next: Next;
}

/** Passes on as much of a call as its user may do, or throws. */
export type Check = (call: Call, checking: Checking) => Promise<Reply>;
