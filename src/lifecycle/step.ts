import type { NodeState } from '../backend/node-state.ts';
import type { Members } from '../request/members.ts';
import type { Index, Indices } from '../backend/indices.ts';
import type { Managed } from './managed.ts';

/** What an action works with. */
export interface Step {
  readonly index: Index;
  readonly record: Managed;
  readonly indices: Indices;
  readonly nodeState: () => NodeState;
  /** Has another index go on from the next action, in this one's place. */
  readonly handOver: (successor: Index) => Promise<void>;
  /** In a dry run, whether an earlier action would have taken the writes away from the index. */
  readonly wouldRollOver?: boolean;
}

export interface Outcome {
  /** If not, it is run again next time. */
  readonly isDone: boolean;
  readonly message: string;
  readonly hasRolledOver?: boolean;
}

/** A kill may come between an action's work and the record of it, so it must see what has been done, or do no harm twice. */
export interface RunAction {
  (step: Step): Promise<Outcome>;
  /** What it asks first, which is all that a dry run does. */
  readonly check?: Check;
}

/** Changes nothing. It gives an outcome if the action must wait, or has nothing to do. */
export type Check = (step: Step) => Promise<Outcome | undefined>;

export function checked(check: Check, act: RunAction): RunAction {
  return Object.assign(async (step: Step) => (await check(step)) ?? act(step), { check });
}

export type ActionType = (options: Members) => RunAction;

export const done = (message: string): Outcome => ({ isDone: true, message });
export const waiting = (message: string): Outcome => ({ isDone: false, message });
