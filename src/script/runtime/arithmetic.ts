import { classNameOf, Double, type Value } from '../values.ts';
import { nullPointer, thrown } from './exceptions.ts';
import { box, NUMERIC_CASTS, numericTypeOf, toInt, unbox, type NumericType, type Unboxed } from './primitives.ts';
import { equals, show, spendOnText } from './run.ts';

/** The types that Java computes in. */
export type PromotedType = 'int' | 'long' | 'float' | 'double';
export type Operation = (a: Value, b: Value) => Value;
type Operations<N> = Readonly<Record<string, (a: N, b: N) => N | boolean>>;

const { fround, imul } = Math;

function divisor<N extends Unboxed>(n: N): N {
  if (n === 0 || n === 0n) throw thrown('ArithmeticException', '/ by zero');
  return n;
}

const COMPARISONS: Operations<Unboxed> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
};

const INT: Operations<number> = {
  '+': (a, b) => (a + b) | 0,
  '-': (a, b) => (a - b) | 0,
  '*': imul,
  '/': (a, b) => (a / divisor(b)) | 0,
  '%': (a, b) => (a % divisor(b)) | 0,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => (a >>> b) | 0,
};

const LONG: Operations<bigint> = {
  '+': (a, b) => BigInt.asIntN(64, a + b),
  '-': (a, b) => BigInt.asIntN(64, a - b),
  '*': (a, b) => BigInt.asIntN(64, a * b),
  '/': (a, b) => BigInt.asIntN(64, a / divisor(b)),
  '%': (a, b) => a % divisor(b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => BigInt.asIntN(64, a << (b & 63n)),
  '>>': (a, b) => a >> (b & 63n),
  '>>>': (a, b) => BigInt.asIntN(64, BigInt.asUintN(64, a) >> (b & 63n)),
};

const FLOAT: Operations<number> = {
  '+': (a, b) => fround(a + b),
  '-': (a, b) => fround(a - b),
  '*': (a, b) => fround(a * b),
  '/': (a, b) => fround(a / b),
  '%': (a, b) => a % b,
};

const DOUBLE: Operations<number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
};

const BOOLEAN: Operations<boolean> = {
  '&': (a, b) => a && b,
  '|': (a, b) => a || b,
  '^': (a, b) => a !== b,
};

const BY_TYPE = { int: INT, long: LONG, float: FLOAT, double: DOUBLE, boolean: BOOLEAN };

export function isComparison(operator: string): boolean {
  return operator in COMPARISONS;
}

/** An operator on two unboxed values of one type, if the type has it. */
export function operationOn(type: PromotedType | 'boolean', operator: string): Operation | undefined {
  const operation = BY_TYPE[type][operator] ?? (type === 'boolean' ? undefined : COMPARISONS[operator]);
  return operation as Operation | undefined;
}

export function promote(a: NumericType, b: NumericType): PromotedType {
  if (a === 'double' || b === 'double') return 'double';
  if (a === 'float' || b === 'float') return 'float';
  return a === 'long' || b === 'long' ? 'long' : 'int';
}

/** A shift is of the type of its left side. */
export function promoteFor(operator: string, a: NumericType, b: NumericType): PromotedType {
  const isShift = operator === '<<' || operator === '>>' || operator === '>>>';
  return promote(a, isShift && b === 'long' ? 'int' : b);
}

export function concatenate(a: Value, b: Value): string {
  const [left, right] = [show(a), show(b)];
  spendOnText(left.length + right.length);
  return left + right;
}

/** An operator on boxed values, whose types are found as it runs. */
export function dynamicOperation(operator: string): Operation {
  const [onInts, onLongs, onDoubles] = (['int', 'long', 'double'] as const).map((type) => operationOn(type, operator));
  const givesBoolean = isComparison(operator);
  return (a, b) => {
    if (typeof a === 'number' && typeof b === 'number' && onInts) return onInts(a, b);
    const [left, right] = [numericTypeOf(a), numericTypeOf(b)];
    if (left === undefined || right === undefined) return onOthers(operator, a, b);
    const type = promoteFor(operator, left, right);
    if (type === 'long' && onLongs) return onLongs(BigInt(unbox(a)), BigInt(unbox(b)));
    if (type === 'double' && onDoubles) {
      const result = onDoubles(Number(unbox(a)), Number(unbox(b)));
      return givesBoolean ? result : new Double(result as number);
    }
    const operation = operationOn(type, operator);
    if (!operation) return onOthers(operator, a, b);
    const result = operation(NUMERIC_CASTS[type](unbox(a)), NUMERIC_CASTS[type](unbox(b)));
    return givesBoolean ? result : box(type, result);
  };
}

function onOthers(operator: string, a: Value, b: Value): Value {
  if (operator === '==') return equals(a, b);
  if (operator === '+' && (typeof a === 'string' || typeof b === 'string')) return concatenate(a, b);
  if (a === null || b === null) throw nullPointer(`apply [${operator}]`);
  const logical = typeof a === 'boolean' && typeof b === 'boolean' && operationOn('boolean', operator);
  if (logical) return logical(a, b);
  const types = `[${classNameOf(a)}] and [${classNameOf(b)}]`;
  throw thrown('ClassCastException', `Cannot apply [${operator}] operation to types ${types}.`);
}

/** `-`, `+` or `~` on an unboxed number, if its type has that. */
export function unaryOperationOn(type: PromotedType, operator: string): ((n: Unboxed) => Unboxed) | undefined {
  if (operator === '+') return (n) => n;
  if (type === 'float' || type === 'double') return operator === '-' ? (n) => -n : undefined;
  if (operator === '~') return (n) => ~n;
  return type === 'int' ? (n) => -toInt(n) | 0 : (n) => BigInt.asIntN(64, -BigInt(n));
}

export function dynamicUnary(operator: string, value: Value): Value {
  if (value === null) throw nullPointer(`apply [${operator}]`);
  const type = numericTypeOf(value);
  const promoted = type && promote(type, 'int');
  const operation = promoted && unaryOperationOn(promoted, operator);
  if (operation) return box(promoted, operation(unbox(value)));
  throw thrown('ClassCastException', `Cannot apply [${operator}] operation to type [${classNameOf(value)}].`);
}
