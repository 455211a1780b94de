import { fullNameOf, instanceTest, isSubtype } from '../library/classes.ts';
import { Char } from '../runtime/objects.ts';
import {
  asBoolean,
  asDouble,
  asInt,
  box,
  cannotCast,
  castToNumber,
  isNumeric,
  isPrimitive,
  NUMERIC_CASTS,
  widens,
  type Unboxed,
} from '../runtime/primitives.ts';
import { run } from '../runtime/run.ts';
import { CompileError, type Type } from '../syntax/tree.ts';
import { Double, type Value } from '../values.ts';
import type { Code, Evaluate } from './code.ts';

export type Cast = (value: Value) => Value;

export const BOXES: ReadonlyMap<Type, Type> = new Map([
  ['boolean', 'Boolean'],
  ['byte', 'Byte'],
  ['short', 'Short'],
  ['char', 'Character'],
  ['int', 'Integer'],
  ['long', 'Long'],
  ['float', 'Float'],
  ['double', 'Double'],
]);
const PRIMITIVES_BY_BOX = new Map([...BOXES].map(([primitive, boxed]) => [boxed, primitive]));

/** Whether only running can tell what an operator does with the type. */
export function isDynamic(type: Type): boolean {
  return type === 'def' || type === 'Number' || type === 'Object' || PRIMITIVES_BY_BOX.has(type);
}

/** Checks and unboxes a `def`. */
export function castFromDef(to: Type, isExplicit = false): Cast {
  if (to === 'def' || to === 'Object') return (value) => value;
  if (to === 'void') return () => null;
  if (to === 'boolean') return asBoolean;
  if (to === 'int' && !isExplicit) return asInt;
  if (to === 'double') return asDouble;
  if (isNumeric(to)) return (value) => castToNumber(value, to, isExplicit);
  const primitive = PRIMITIVES_BY_BOX.get(to);
  if (primitive) {
    const cast = castFromDef(primitive, isExplicit);
    return (value) => (value === null ? null : box(primitive, cast(value)));
  }
  const isInstance = instanceTest(to);
  return (value) => {
    if (value === null || isInstance(value)) return value;
    if (isExplicit && to === 'String' && value instanceof Char) return value.toString();
    throw cannotCast(value, fullNameOf(to), isExplicit);
  };
}

export function boxed({ type, evaluate }: Code): Evaluate {
  if (type === 'double') return (frame) => new Double(evaluate(frame) as number);
  return type === 'float' || type === 'char' ? (frame) => box(type, evaluate(frame)) : evaluate;
}

/** Gives code another type, if the language allows that. */
export function convert(code: Code, to: Type, isExplicit = false): Code {
  const evaluate = conversionOf(code, to, isExplicit);
  if (evaluate) return { type: to, at: code.at, evaluate };
  const reason = `Cannot cast from [${fullNameOf(code.type)}] to [${fullNameOf(to)}].`;
  throw new CompileError(code.at, reason, 'class_cast_exception');
}

function conversionOf(code: Code, to: Type, isExplicit: boolean): Evaluate | undefined {
  const { type: from, evaluate, constant, at } = code;
  if (from === to) return evaluate;
  if (from === 'void' || (to === 'void' && from !== 'def' && from !== 'null')) return undefined;
  if (from === 'null') return isPrimitive(to) ? undefined : evaluate;
  if (isNumeric(from) && isNumeric(to)) {
    const cast = NUMERIC_CASTS[to];
    const result = constant === undefined ? undefined : cast(constant as Unboxed);
    if (!isExplicit && !widens(from, to) && !(from === 'int' && constant !== undefined && result === constant))
      return undefined;
    return result === undefined ? (frame) => cast(evaluate(frame) as Unboxed) : () => result;
  }
  const source = BOXES.get(from) ?? from;
  if (from !== 'def' && !isPrimitive(to) && isSubtype(source, to)) return boxed(code);
  const isBetweenCharAndString = isExplicit && [from, to].sort().join() === 'String,char';
  const isBetweenNumbers = [from, to].every((type) => isNumeric(PRIMITIVES_BY_BOX.get(type) ?? type));
  if (from !== 'def' && !isSubtype(BOXES.get(to) ?? to, source) && !isBetweenCharAndString && !isBetweenNumbers)
    return undefined;
  const [value, cast] = [boxed(code), castFromDef(to, isExplicit)];
  return (frame) => {
    const result = value(frame);
    run.at = at;
    return cast(result);
  };
}
