import type { Type } from '../syntax/tree.ts';
import type { Value } from '../values.ts';

/** The variables of one call of a function, by slot. */
export type Frame = Value[];
export type Evaluate = (frame: Frame) => Value;

/** A compiled expression. Values of a primitive type are unboxed. */
export interface Code {
  readonly type: Type;
  readonly at: number;
  readonly evaluate: Evaluate;
  /** The value of a literal. */
  readonly constant?: Value;
}

export const BREAK = Symbol('break');
export const CONTINUE = Symbol('continue');

/** Runs a statement. It gives undefined to go on, and a value to return that. */
export type Execute = (frame: Frame) => Value | undefined | typeof BREAK | typeof CONTINUE;
