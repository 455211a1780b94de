import { box, cannotCast, castToNumber, numericTypeOf } from '../runtime/primitives.ts';
import { run } from '../runtime/run.ts';
import { CompileError, type Expression, type Expressions, type Type } from '../syntax/tree.ts';
import type { Value } from '../values.ts';
import { boxed, convert } from './casts.ts';
import type { Code, Evaluate, Frame } from './code.ts';
import { fieldReader, fieldWriter, readElement, writeElement } from './dispatch.ts';
import { elementTypeOf, typed } from './members.ts';
import { combine } from './operators.ts';
import type { Scope } from './scope.ts';

/** What can be assigned to. */
interface Place {
  readonly type: Type;
  /** Evaluates the object and the key, once, into slots of their own. */
  readonly locate?: (frame: Frame) => void;
  readonly read: Evaluate;
  readonly write: (frame: Frame, value: Value) => void;
}

export function compileAssignment(node: Expressions['assignment'], scope: Scope): Code {
  const { operator, givesOld, at } = node;
  const { type, locate, read, write } = placeOf(node.target, scope);
  if (operator === undefined) {
    const evaluate = locate ? convert(scope.compile(node.value), type).evaluate : scope.compileAs(node.value, type);
    return {
      type,
      at,
      evaluate(frame) {
        locate?.(frame);
        const result = evaluate(frame);
        write(frame, result);
        return result;
      },
    };
  }
  const oldSlot = scope.newSlot();
  const combined = combine(operator, { type, at, evaluate: (frame) => frame[oldSlot] }, scope.compile(node.value), at);
  const compute = convert(combined, type, true).evaluate;
  return {
    type,
    at,
    evaluate(frame) {
      locate?.(frame);
      const old = (frame[oldSlot] = read(frame));
      const result = type === 'def' ? inTypeOf(old, compute(frame)) : compute(frame);
      write(frame, result);
      return givesOld ? old : result;
    },
  };
}

/** A compound assignment keeps the type of what it changes, even of a `def`: an int stays an int after `+= 0.5`. */
function inTypeOf(old: Value, result: Value): Value {
  const type = numericTypeOf(old);
  if (type === undefined || type === numericTypeOf(result)) return result;
  if (typeof result === 'string') throw cannotCast(old, 'java.lang.String', false);
  return box(type, castToNumber(result, type, true));
}

function placeOf(node: Expression, scope: Scope): Place {
  const { at } = node;
  if (node.kind === 'name') return variablePlace(node, scope);
  if (node.kind !== 'index' && (node.kind !== 'field' || node.isNullSafe))
    throw new CompileError(at, 'invalid assignment: cannot assign a value to this expression');
  const target = scope.compile(node.target);
  const object = boxed(target);
  const [objectSlot, keySlot] = [scope.newSlot(), scope.newSlot()];
  const objectIn = (frame: Frame): Value => {
    run.at = at;
    return frame[objectSlot];
  };
  if (node.kind === 'field') {
    const [read, write] = [fieldReader(node.name), fieldWriter(node.name)];
    return {
      type: 'def',
      locate: (frame) => (frame[objectSlot] = object(frame)),
      read: (frame) => read(objectIn(frame)),
      write: (frame, value) => write(objectIn(frame), value),
    };
  }
  const [type, key] = [elementTypeOf(target.type), scope.compileBoxed(node.key)];
  return {
    type,
    locate(frame) {
      frame[objectSlot] = object(frame);
      frame[keySlot] = key(frame);
    },
    read: typed(type, at, (frame) => readElement(objectIn(frame), frame[keySlot])).evaluate,
    write: (frame, value) => writeElement(objectIn(frame), frame[keySlot], box(type, value)),
  };
}

function variablePlace({ name, at }: Expressions['name'], scope: Scope): Place {
  const variable = scope.find(name);
  if (!variable) throw new CompileError(at, `cannot resolve symbol [${name}]`);
  if (variable.owner !== scope.body) throw new CompileError(at, `Variable [${name}] is read-only.`);
  const { type, slot } = variable;
  return { type, read: (frame) => frame[slot], write: (frame, value) => (frame[slot] = value) };
}
