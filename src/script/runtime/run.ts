import { ApiError } from '../../common/errors.ts';
import { areEqual, textOf, Walk, type Value } from '../values.ts';

/**
 * What one run may spend. A step is one operation, or eight bytes of new data,
 * so the one budget bounds both time and memory.
 */
export const MAX_STEPS = 2 ** 24;

interface Run {
  steps: number;
  /** The offset in the source of the last operation that could fail. */
  at: number;
  /** Is told of each list, set or map before it is changed. */
  onChange: ((container: object) => void) | undefined;
  /** The objects that have been keys, by their hash codes. */
  keys: Map<number, Value[]> | undefined;
}

/** The script that is running on this thread. A run is never interrupted by another. */
export const run: Run = { steps: MAX_STEPS, at: 0, onChange: undefined, keys: undefined };

export function spend(steps: number): void {
  if ((run.steps -= steps) < 0)
    throw new ApiError(
      'painless_error',
      'The maximum number of statements that can be executed in a loop has been reached.',
    );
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
  return typeof value === 'string' ? value : textOf(value, paidWalk);
}

export function equals(a: Value, b: Value): boolean {
  if (typeof a === 'object' && typeof b === 'object') return areEqual(a, b, paidWalk);
  if (typeof a === 'string' && a.length > 64) spendOnText(a.length / 8);
  return a === b;
}
