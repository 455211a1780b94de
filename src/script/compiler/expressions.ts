import { MAX_PATTERN_SIZE } from '../java/regex.ts';
import { instanceTest } from '../library/classes.ts';
import { Pattern } from '../library/regex.ts';
import { arrayOf, newMap } from '../runtime/containers.ts';
import { thrown } from '../runtime/exceptions.ts';
import { box, zeroOf } from '../runtime/primitives.ts';
import { run, spend, spendOnItems } from '../runtime/run.ts';
import { CompileError, type Expression, type Expressions, type Type } from '../syntax/tree.ts';
import type { Value } from '../values.ts';
import { compileAssignment } from './assignments.ts';
import { boxed, BOXES, convert } from './casts.ts';
import type { Code } from './code.ts';
import { compileLambda, compileReference } from './lambdas.ts';
import { compileCall, compileField, compileIndex, compileLocalCall, compileNew, elementTypeOf } from './members.ts';
import { compileBinary, compileConditional, compileUnary } from './operators.ts';
import type { Scope } from './scope.ts';

const COMPILERS: { readonly [Kind in keyof Expressions]: (node: Expressions[Kind], scope: Scope) => Code } = {
  assignment: compileAssignment,
  binary: compileBinary,
  call: compileCall,
  conditional: compileConditional,
  field: compileField,
  index: compileIndex,
  lambda: compileLambda,
  localCall: compileLocalCall,
  new: compileNew,
  reference: compileReference,
  unary: compileUnary,

  literal: ({ type, value, at }) => ({ type, at, evaluate: () => value, constant: value }),

  cast: ({ type, operand }, scope) => convert(scope.compile(operand), type, true),

  regex({ pattern: source, flags, at }, { unit }) {
    const pattern = Pattern.ofLiteral(source, flags, at);
    unit.patternSize += pattern.compiled.programSize();
    if (unit.patternSize > MAX_PATTERN_SIZE)
      throw new CompileError(at, 'the regular expressions of the script are too complex');
    return { type: 'Pattern', at, evaluate: () => pattern };
  },

  name({ name, at }, scope) {
    const variable = scope.find(name);
    if (!variable) throw new CompileError(at, `cannot resolve symbol [${name}]`);
    variable.isUsed = true;
    const { type, slot } = variable;
    return { type, at, evaluate: (frame) => frame[slot] };
  },

  instanceof({ type, operand, at }, scope) {
    const [value, test] = [scope.compileBoxed(operand), instanceTest(BOXES.get(type) ?? type)];
    return { type: 'boolean', at, evaluate: (frame) => test(value(frame)) };
  },

  list({ elements: nodes, at }, scope) {
    const elements = nodes.map((node) => scope.compileAs(node, 'def'));
    return {
      type: 'ArrayList',
      at,
      evaluate(frame) {
        spendOnItems(1 + elements.length);
        return elements.map((element) => element(frame));
      },
    };
  },

  map({ entries: nodes, at }, scope) {
    const entries = nodes.map((entry) => entry.map((node) => scope.compileAs(node, 'def')));
    return {
      type: 'HashMap',
      at,
      evaluate: (frame) => newMap(entries.map(([key, value]) => [key(frame), value(frame)])),
    };
  },

  arrayOf({ type, elements: nodes, at }, scope) {
    const elementType = elementTypeOf(type);
    const elements = nodes.map((node) => boxed(convert(scope.compile(node), elementType)));
    return {
      type,
      at,
      evaluate: (frame) =>
        arrayOf(
          elementType,
          elements.map((element) => element(frame)),
        ),
    };
  },

  newArray({ type, sizes: nodes, at }, scope) {
    const sizes = nodes.map((node) => scope.compileAs(node, 'int'));
    return {
      type,
      at,
      evaluate(frame) {
        const lengths = sizes.map((size) => size(frame) as number);
        run.at = at;
        return emptyArray(type, lengths);
      },
    };
  },
};

export function compileExpression(node: Expression, scope: Scope): Code {
  return (COMPILERS[node.kind] as (node: Expression, scope: Scope) => Code)(node, scope);
}

function emptyArray(type: Type, [length, ...inner]: readonly number[]): Value {
  if (length < 0) throw thrown('NegativeArraySizeException', String(length));
  spend(2 * length);
  const elementType = elementTypeOf(type);
  const zero = box(elementType, zeroOf(elementType));
  return arrayOf(
    elementType,
    Array.from({ length }, () => (inner.length > 0 ? emptyArray(elementType, inner) : zero)),
  );
}
