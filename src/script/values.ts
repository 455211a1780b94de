import { illegalArgument, type ApiError } from '../common/errors.ts';
import { javaDouble, javaFloat } from '../json/java-number.ts';

/**
 * A value as Java sees it. A `number` is always a 32-bit int and a `bigint` is a long; fractions are boxed.
 * Maps that come from JSON have strings as keys and keep their order.
 */
export type Value = null | boolean | string | number | bigint | Value[] | ValueMap | Set<Value> | JavaObject;
export type ValueMap = Map<Value, Value>;

/** A value that JavaScript has no type for. */
export abstract class JavaObject {
  /** In full, as in `java.lang.Double`. */
  abstract get className(): string;

  abstract toString(): string;

  /** Objects of one class are equal if these are. Those that have none are equal only to themselves. */
  identity(): Value | undefined {
    return undefined;
  }

  /** What stands for it in JSON, if anything can. */
  asJson(): Value | undefined {
    return undefined;
  }

  /** Orders objects of one class, if they have an order. */
  compareTo?(other: JavaObject): number;
}

export class Double extends JavaObject {
  constructor(readonly value: number) {
    super();
  }

  get className(): string {
    return 'java.lang.Double';
  }

  toString(): string {
    return javaDouble(this.value);
  }

  override identity(): Value {
    return this.toString();
  }
}

export class Float extends JavaObject {
  readonly value: number;

  constructor(value: number) {
    super();
    this.value = Math.fround(value);
  }

  get className(): string {
    return 'java.lang.Float';
  }

  toString(): string {
    return javaFloat(this.value);
  }

  override identity(): Value {
    return this.toString();
  }
}

/** An integer as JSON would give it: an int if it fits, and otherwise a long. */
export function integerValue(integer: number | bigint): number | bigint {
  return integer >= -0x8000_0000 && integer <= 0x7fff_ffff ? Number(integer) | 0 : BigInt(integer);
}

/** The nearest double to a number of any kind, and undefined for all else. */
export function numberOf(value: Value | undefined): number | undefined {
  if (typeof value === 'number') return value;
  if (value instanceof Double || value instanceof Float) return value.value;
  return typeof value === 'bigint' ? Number(value) : undefined;
}

export function classNameOf(value: NonNullable<Value>): string {
  if (typeof value === 'string') return 'java.lang.String';
  if (typeof value === 'number') return 'java.lang.Integer';
  if (typeof value === 'bigint') return 'java.lang.Long';
  if (typeof value === 'boolean') return 'java.lang.Boolean';
  const { className } = value as { className?: string };
  if (className !== undefined) return className;
  if (Array.isArray(value)) return 'java.util.ArrayList';
  return value instanceof Map ? 'java.util.HashMap' : 'java.util.HashSet';
}

/** Bounds a walk through a value, which a script may have made to hold itself, or one part a billion times. */
export class Walk {
  static readonly MAX_DEPTH = 500;
  /** Parts count 32, and characters 1. */
  static readonly MAX_SIZE = 2 ** 27;
  size = 0;

  visit(value: Value, depth: number): void {
    this.size += typeof value === 'string' ? 32 + value.length : 32;
    if (depth > Walk.MAX_DEPTH) throw selfReference();
    if (this.size > Walk.MAX_SIZE) throw illegalArgument('a value is too large: it would take more than 128mb');
  }
}

export function selfReference(): ApiError {
  return illegalArgument(`Iterable object is self-referencing itself, or is more than ${Walk.MAX_DEPTH} levels deep`);
}

/** Java's `String.valueOf`. */
export function textOf(value: Value, walk?: Walk, depth = 0): string {
  walk?.visit(value, depth);
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof JavaObject) return textOf(value.toString(), walk, depth);
  walk ??= new Walk();
  const inner = (part: Value): string => textOf(part, walk, depth + 1);
  if (!(value instanceof Map)) return `[${Array.from(value, inner).join(', ')}]`;
  return `{${Array.from(value, ([key, member]) => `${inner(key)}=${inner(member)}`).join(', ')}}`;
}

/** Java's `Objects.equals`, by which 1, 1L and 1.0 all differ. */
export function areEqual(a: Value, b: Value, walk?: Walk, depth = 0): boolean {
  walk?.visit(a, depth);
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  walk ??= new Walk();
  const same = (x: Value, y: Value | undefined): boolean => y !== undefined && areEqual(x, y, walk, depth + 1);
  if (a instanceof JavaObject) {
    const identity = a.identity();
    return (
      b instanceof JavaObject && identity !== undefined && a.className === b.className && same(identity, b.identity())
    );
  }
  if (Array.isArray(a)) return Array.isArray(b) && a.length === b.length && a.every((part, i) => same(part, b[i]));
  if (a instanceof Set) return b instanceof Set && a.size === b.size && [...a].every((part) => b.has(part));
  return b instanceof Map && a.size === b.size && [...a].every(([key, member]) => same(member, b.get(key)));
}

/** A copy that shares no list or map with the original. Sets and arrays become lists. */
export function deepCopy<T extends Value>(value: T): T;
export function deepCopy(value: Value): Value {
  return copy(value, new Walk(), 0);
}

function copy(value: Value, walk: Walk, depth: number): Value {
  walk.visit(value, depth);
  if (typeof value !== 'object' || value === null || value instanceof JavaObject) return value;
  if (!(value instanceof Map)) return Array.from(value, (part) => copy(part, walk, depth + 1));
  const map: ValueMap = new Map();
  for (const [key, member] of value) map.set(key, copy(member, walk, depth + 1));
  return map;
}
