import { fullNameOf } from '../library/classes.ts';
import type { Pattern } from '../library/regex.ts';
import {
  concatenate,
  dynamicOperation,
  dynamicUnary,
  isComparison,
  operationOn,
  promote,
  promoteFor,
  unaryOperationOn,
  type Operation,
} from '../runtime/arithmetic.ts';
import { isNumeric, numericTypeOf, type Unboxed } from '../runtime/primitives.ts';
import { run } from '../runtime/run.ts';
import { CompileError, type Expressions, type Type } from '../syntax/tree.ts';
import { boxed, convert, isDynamic } from './casts.ts';
import type { Code, Evaluate } from './code.ts';
import { toNative } from './dispatch.ts';
import type { Scope } from './scope.ts';

export function compileBinary(node: Expressions['binary'], scope: Scope): Code {
  return combine(node.operator, scope.compile(node.left), scope.compile(node.right), node.at);
}

export function combine(operator: string, left: Code, right: Code, at: number): Code {
  const code = left.type === 'void' || right.type === 'void' ? undefined : tryCombine(operator, left, right, at);
  if (code) return code;
  const types = `[${fullNameOf(left.type)}] and [${fullNameOf(right.type)}]`;
  throw new CompileError(at, `cannot apply the operator [${operator}] to the types ${types}`, 'class_cast_exception');
}

function tryCombine(operator: string, left: Code, right: Code, at: number): Code | undefined {
  const apply = (type: Type, operation: Operation, a = boxed(left), b = boxed(right)): Code => ({
    type,
    at,
    evaluate(frame) {
      const first = a(frame);
      const second = b(frame);
      run.at = at;
      return operation(first, second);
    },
  });

  if (operator === '&&' || operator === '||' || operator === '?:') return shortCircuit(operator, left, right, at);
  if (operator === '!=' || operator === '!==') return negate(combine(operator.replace('!', '='), left, right, at));
  if (operator === '=~' || operator === '==~') return apply('boolean', patternTest(operator === '==~'));
  if (operator === '+' && (left.type === 'String' || right.type === 'String')) return apply('String', concatenate);
  if (isNumeric(left.type) && isNumeric(right.type)) {
    const type = promoteFor(operator, left.type, right.type);
    const plain = operator === '===' ? '==' : operator;
    const operation = operationOn(type, plain);
    const [a, b] = [left, right].map((side) => convert(side, type, true).evaluate);
    return operation && apply(isComparison(plain) ? 'boolean' : type, operation, a, b);
  }
  if (operator === '==' || operator === '===') return apply('boolean', equality(operator, left, right));
  if (left.type === 'boolean' && right.type === 'boolean') {
    const operation = operationOn('boolean', operator);
    return operation && apply('boolean', operation);
  }
  const isOperand = ({ type }: Code): boolean => isDynamic(type) || isNumeric(type) || type === 'boolean';
  const mayApply =
    (isDynamic(left.type) || isDynamic(right.type)) && (operator === '+' || [left, right].every(isOperand));
  return mayApply ? apply(isComparison(operator) ? 'boolean' : 'def', dynamicOperation(operator)) : undefined;
}

function equality(operator: string, left: Code, right: Code): Operation {
  if (left.type === 'null' || right.type === 'null') return (a, b) => a === b;
  const areEqual = dynamicOperation('==');
  return operator === '==' ? areEqual : (a, b) => (numericTypeOf(a) ? areEqual(a, b) : a === b);
}

function patternTest(isWhole: boolean): Operation {
  const [asText, asPattern] = [toNative('CharSequence'), toNative('Pattern')];
  return (text, pattern) => (asPattern(pattern) as Pattern).test(asText(text) as string, isWhole);
}

function shortCircuit(operator: string, left: Code, right: Code, at: number): Code {
  const type = operator === '?:' ? 'def' : 'boolean';
  const [a, b] = [left, right].map((side) => convert(side, type).evaluate);
  if (operator === '?:') return { type, at, evaluate: (frame) => a(frame) ?? b(frame) };
  return { type, at, evaluate: operator === '&&' ? (frame) => a(frame) && b(frame) : (frame) => a(frame) || b(frame) };
}

function negate(code: Code): Code {
  const { evaluate } = convert(code, 'boolean');
  return { type: 'boolean', at: code.at, evaluate: (frame) => !evaluate(frame) };
}

export function compileUnary({ operator, operand: node, at }: Expressions['unary'], scope: Scope): Code {
  const operand = scope.compile(node);
  if (operator === '!') return negate(operand);
  if (isDynamic(operand.type))
    return { type: 'def', at, evaluate: (frame) => dynamicUnary(operator, operand.evaluate(frame)) };
  const type = isNumeric(operand.type) ? promote(operand.type, 'int') : undefined;
  const operation = type && unaryOperationOn(type, operator);
  if (operation) return { type, at, evaluate: (frame) => operation(operand.evaluate(frame) as Unboxed) };
  const reason = `cannot apply the operator [${operator}] to the type [${fullNameOf(operand.type)}]`;
  throw new CompileError(at, reason, 'class_cast_exception');
}

export function compileConditional(node: Expressions['conditional'], scope: Scope): Code {
  const condition = scope.compileAs(node.condition, 'boolean');
  const [a, b] = [scope.compile(node.then), scope.compile(node.otherwise)];
  let type = a.type === b.type ? a.type : 'def';
  if (type === 'def' && isNumeric(a.type) && isNumeric(b.type)) type = promote(a.type, b.type);
  const [then, otherwise]: Evaluate[] = [a, b].map((branch) => convert(branch, type).evaluate);
  return { type, at: node.at, evaluate: (frame) => (condition(frame) ? then(frame) : otherwise(frame)) };
}
