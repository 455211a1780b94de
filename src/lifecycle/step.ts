import type { Members } from '../request/members.ts';
import type { Index, Indices } from './indices.ts';
import type { Managed } from './managed.ts';

/** What an action works with. */
export interface Step {
  readonly index: Index;
  readonly record: Managed;
  readonly indices: Indices;
  /** Has another index go on from the next action, in this one's place. */
  readonly handOver: (successor: Index) => Promise<void>;
}

export interface Outcome {
  /** If not, it is run again next time. */
  readonly isDone: boolean;
  readonly message: string;
  readonly hasRolledOver?: boolean;
}

/** A kill may come between an action's work and the record of it, so it must see what has been done, or do no harm twice. */
export type RunAction = (step: Step) => Promise<Outcome>;

export type ActionType = (options: Members) => RunAction;

export const done = (message: string): Outcome => ({ isDone: true, message });
export const waiting = (message: string): Outcome => ({ isDone: false, message });
