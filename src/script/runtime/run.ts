import { performance } from 'node:perf_hooks';
import { ApiError } from '../../common/errors.ts';
import { checkpoint } from '../../runtime/checkpoint.ts';
import { areEqual, selfReference, textOf, Walk, type Value } from '../values.ts';

/**
 * What one run may spend. A step is one operation, or eight bytes of new data,
 * so the one budget bounds both time and memory.
 */
const MAX_STEPS = 2 ** 24;
/** Steps are only estimates, so a run that uses many is also timed. */
const MAX_MILLIS = 3000;
const STEPS_PER_GRANT = 2 ** 14;

interface Run {
  /** What is left of the steps that have been granted. */
  steps: number;
  granted: number;
  /** Zero until the clock is first looked at. */
  deadline: number;
  /** The offset in the source of the last operation that could fail. */
  at: number;
  /** The context's first variable, which its helpers work on even where it is out of scope. */
  subject: Value;
  /** Is told of each list, set or map before it is changed. Undefined between runs. */
  onChange: ((container: object) => void) | undefined;
  /** The objects that have been keys, by their hash codes. */
  keys: Map<number, Value[]> | undefined;
}

/** The script that is running on this thread. A run is never interrupted by another. */
export const run: Run = {
  steps: STEPS_PER_GRANT,
  granted: STEPS_PER_GRANT,
  deadline: 0,
  at: 0,
  subject: null,
  onChange: undefined,
  keys: undefined,
};

let stepsSinceCheckpoint = 0;

/** A search runs its script on a whole window of documents before it yields, so short runs add up. */
export function startRun(): void {
  resetRun();
  if (stepsSinceCheckpoint < STEPS_PER_GRANT) return;
  stepsSinceCheckpoint = 0;
  checkpoint.reached();
}

/** Makes all ready for the next run, and returns how many steps the last has taken. */
export function resetRun(): number {
  const taken = run.granted - run.steps;
  stepsSinceCheckpoint += taken;
  run.steps = run.granted = STEPS_PER_GRANT;
  run.deadline = run.at = 0;
  run.subject = null;
  run.onChange = run.keys = undefined;
  return taken;
}

export function spend(steps: number): void {
  if ((run.steps -= steps) < 0) grantMore();
}

function grantMore(): void {
  if (run.granted - run.steps > MAX_STEPS)
    throw new ApiError(
      'painless_error',
      'The maximum number of statements that can be executed in a loop has been reached.',
    );
  checkTime();
  run.granted += STEPS_PER_GRANT - run.steps;
  run.steps = STEPS_PER_GRANT;
}

export function checkTime(): void {
  // Between runs, what a script has left in a document may still spend, as a sorted map does.
  if (!run.onChange) return;
  checkpoint.reached();
  const now = performance.now();
  if (now > (run.deadline ||= now + MAX_MILLIS))
    throw new ApiError('painless_error', `The script has run for more than ${MAX_MILLIS / 1000} seconds.`);
}

/** Pays for making or reading so many characters. */
export function spendOnText(length: number): void {
  spend(Math.ceil(length / 8));
}

/** Pays for so many new elements of a collection. */
export function spendOnItems(count: number): void {
  spend(8 * count);
}

/** Pays for a text that has been made, and can be only a few times as long as one that was paid for. */
export function paid(text: string): string {
  spendOnText(text.length);
  return text;
}

class PaidWalk extends Walk {
  override visit(value: Value, depth: number): void {
    this.size = 0;
    super.visit(value, depth);
    spendOnText(this.size);
  }
}

export const paidWalk: Walk = new PaidWalk();

export function show(value: Value): string {
  if (typeof value === 'string') return value;
  try {
    return textOf(value, paidWalk);
  } catch (error) {
    throw asLoopInResult(error);
  }
}

/**
 * An object's text and a hash table's order start walks of their own, so a value that holds itself through one of
 * them overflows the stack. A run reports that itself, but its result is read after it.
 */
export function asLoopInResult(error: unknown): unknown {
  return error instanceof RangeError && !run.onChange ? selfReference() : error;
}

export function equals(a: Value, b: Value): boolean {
  if (typeof a === 'object' && typeof b === 'object') return areEqual(a, b, paidWalk);
  if (typeof a === 'string' && a.length > 64) spendOnText(a.length / 8);
  return a === b;
}
