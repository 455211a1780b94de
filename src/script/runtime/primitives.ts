import type { ApiError } from '../../common/errors.ts';
import { LONG_MAX, LONG_MIN } from '../../common/long.ts';
import { classNameOf, Double, Float, textOf, type Value } from '../values.ts';
import { nullPointer, thrown } from './exceptions.ts';
import { Char } from './objects.ts';

/**
 * Where its type is known, a number is not boxed: a long is a bigint, and all others are numbers.
 * Boxed bytes and shorts are ints.
 */
export type Unboxed = number | bigint;
export type NumericType = 'byte' | 'short' | 'char' | 'int' | 'long' | 'float' | 'double';

const WIDTHS: Readonly<Record<NumericType, number>> = {
  byte: 0,
  short: 1,
  char: 1,
  int: 2,
  long: 3,
  float: 4,
  double: 5,
};

export function isNumeric(type: string): type is NumericType {
  return Object.hasOwn(WIDTHS, type);
}

export function isPrimitive(type: string): boolean {
  return type === 'boolean' || isNumeric(type);
}

/** Whether Java converts without being asked to. */
export function widens(from: NumericType, to: NumericType): boolean {
  return from === to || (WIDTHS[from] < WIDTHS[to] && to !== 'char');
}

export function numericTypeOf(value: Value): NumericType | undefined {
  if (typeof value === 'number') return 'int';
  if (typeof value === 'bigint') return 'long';
  if (value instanceof Double) return 'double';
  if (value instanceof Float) return 'float';
  return value instanceof Char ? 'char' : undefined;
}

/** For a value that has a numeric type. */
export function unbox(value: Value): Unboxed {
  if (typeof value !== 'object') return value as Unboxed;
  return value instanceof Char ? value.code : (value as Double).value;
}

export function box(type: string, value: Value): Value {
  if (type === 'double') return new Double(value as number);
  if (type === 'float') return new Float(value as number);
  return type === 'char' ? new Char(value as number) : value;
}

/** What a variable holds before it is given anything. */
export function zeroOf(type: string): Value {
  if (isNumeric(type)) return type === 'long' ? 0n : 0;
  return type === 'boolean' ? false : null;
}

export function toInt(n: Unboxed): number {
  return typeof n === 'bigint' ? Number(BigInt.asIntN(32, n)) : Math.max(-0x8000_0000, Math.min(n, 0x7fff_ffff)) | 0;
}

export function toLong(n: Unboxed): bigint {
  if (typeof n === 'bigint') return n;
  if (Math.abs(n) < 2 ** 63) return BigInt(Math.trunc(n));
  return Number.isNaN(n) ? 0n : n < 0 ? LONG_MIN : LONG_MAX;
}

/** Java's casts from a number of any type. */
export const NUMERIC_CASTS: Readonly<Record<NumericType, (n: Unboxed) => Unboxed>> = {
  byte: (n) => (toInt(n) << 24) >> 24,
  short: (n) => (toInt(n) << 16) >> 16,
  char: (n) => toInt(n) & 0xffff,
  int: toInt,
  long: toLong,
  float: (n) => Math.fround(Number(n)),
  double: (n) => (typeof n === 'number' ? n : Number(n)),
};

/** Unboxes a value whose type is not known before it runs. */
export function castToNumber(value: Value, to: NumericType, isExplicit: boolean): Unboxed {
  const from = numericTypeOf(value);
  if (from === to) return unbox(value);
  if (from !== undefined) {
    const result = NUMERIC_CASTS[to](unbox(value));
    if (isExplicit || widens(from, to) || (to !== 'char' && result === value)) return result;
  } else if (to === 'double' && value !== null && classNameOf(value) === 'java.math.BigInteger') {
    // Scores and sorts take the values of an `unsigned_long`.
    return Number(textOf(value));
  } else if (isExplicit && to === 'char' && typeof value === 'string') {
    if (value.length === 1) return value.charCodeAt(0);
    throw thrown('ClassCastException', 'cannot cast java.lang.String with length not equal to one to char');
  }
  throw cannotCast(value, to, isExplicit);
}

export function asInt(value: Value): number {
  return typeof value === 'number' ? value : (castToNumber(value, 'int', false) as number);
}

export function asDouble(value: Value): number {
  if (typeof value === 'number' || typeof value === 'bigint') return Number(value);
  return value instanceof Double ? value.value : (castToNumber(value, 'double', false) as number);
}

export function asBoolean(value: Value): boolean {
  if (typeof value === 'boolean') return value;
  throw cannotCast(value, 'boolean', false);
}

export function cannotCast(value: Value, to: string, isExplicit: boolean): ApiError {
  if (value === null) return nullPointer(`cast to ${to}`);
  const from = numericTypeOf(value) ?? (typeof value === 'boolean' ? 'boolean' : classNameOf(value));
  const how = to === 'boolean' ? '' : isExplicit ? 'explicitly ' : 'implicitly ';
  return thrown('ClassCastException', `cannot ${how}cast def [${from}] to ${to}`);
}
