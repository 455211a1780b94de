import { instanceTest, isSubtype } from '../library/classes.ts';
import { sizeOf } from '../runtime/containers.ts';
import { JavaException, nullPointer, thrown } from '../runtime/exceptions.ts';
import { zeroOf } from '../runtime/primitives.ts';
import { run, spend } from '../runtime/run.ts';
import { CompileError, type Expression, type Statement, type Statements } from '../syntax/tree.ts';
import { classNameOf, type Value } from '../values.ts';
import { castFromDef, convert } from './casts.ts';
import { BREAK, CONTINUE, type Evaluate, type Execute } from './code.ts';
import type { Scope } from './scope.ts';

interface Compiled {
  readonly execute: Execute;
  /** Whether what follows it can never be reached. */
  readonly leaves?: boolean;
}

/** The value of the last statement of a body is its result. */
type Compiler<Node> = (node: Node, scope: Scope, isLast: boolean) => Compiled;

const STEPS_PER_TURN = 4;
const STEPS_PER_CATCH = 200;
const HAVE_EFFECTS: readonly Expression['kind'][] = ['assignment', 'call', 'localCall', 'new'];

const COMPILERS: { readonly [Kind in keyof Statements]: Compiler<Statements[Kind]> } = {
  expression({ expression, at }, scope, isLast) {
    const code = scope.compile(expression);
    const { returns } = scope.body;
    if (isLast && returns !== 'void' && code.type !== 'void')
      return { execute: convert(code, returns).evaluate, leaves: true };
    if (!HAVE_EFFECTS.includes(expression.kind)) throw new CompileError(at, 'not a statement: result not used');
    const { evaluate } = code;
    return { execute: (frame) => void evaluate(frame) };
  },

  declaration({ type, variables }, scope) {
    const zero = zeroOf(type);
    const executes = variables.map(({ name, value, at }): Execute => {
      const evaluate = value ? scope.compileAs(value, type) : () => zero;
      const { slot } = scope.declare({ name, type }, at);
      return (frame) => void (frame[slot] = evaluate(frame));
    });
    return { execute: inSequence(executes) };
  },

  if(node, scope, isLast) {
    const condition = scope.compileAs(node.condition, 'boolean');
    const [then, otherwise] = [node.then, node.otherwise ?? []].map((block) =>
      compileBlock(block, scope.inner(), isLast),
    );
    const [a, b] = [then.execute, otherwise.execute];
    return { execute: (frame) => (condition(frame) ? a(frame) : b(frame)), leaves: then.leaves && otherwise.leaves };
  },

  loop(node, outer) {
    const { at, testsFirst } = node;
    const loop = { hasBreak: false };
    const scope = outer.inner(loop);
    const start = compileBlock(node.start ? [node.start] : [], scope, false).execute;
    const firstNode = scope.unit.nodeCount;
    const condition = node.condition ? scope.compileAs(node.condition, 'boolean') : () => true;
    const step = node.step && scope.compile(node.step).evaluate;
    const body = compileBlock(node.body, scope.inner(), false).execute;
    const cost = STEPS_PER_TURN + scope.unit.nodeCount - firstNode;
    const isEndless = !node.condition || (node.condition.kind === 'literal' && node.condition.value === true);
    if (isEndless && node.body.length === 0) throw new CompileError(at, 'no paths escape from while loop');
    const execute: Execute = (frame) => {
      start(frame);
      if (testsFirst && !condition(frame)) return undefined;
      do {
        run.at = at;
        spend(cost);
        const end = body(frame);
        if (end === BREAK) break;
        if (end !== undefined && end !== CONTINUE) return end;
        step?.(frame);
      } while (condition(frame));
      return undefined;
    };
    return { execute, leaves: isEndless && !loop.hasBreak };
  },

  forEach(node, outer) {
    const { at, variable } = node;
    const source = outer.compileBoxed(node.source);
    const scope = outer.inner({ hasBreak: false });
    const [{ slot }, cast] = [scope.declare(variable, at), castFromDef(variable.type, true)];
    const firstNode = scope.unit.nodeCount;
    const body = compileBlock(node.body, scope, false).execute;
    const cost = STEPS_PER_TURN + scope.unit.nodeCount - firstNode;
    const execute: Execute = (frame) => {
      const items = source(frame);
      run.at = at;
      if (!Array.isArray(items) && !(items instanceof Set)) throw notIterable(items);
      const size = sizeOf(items);
      let turns = 0;
      for (const item of items) {
        spend(cost);
        frame[slot] = cast(item);
        const end = body(frame);
        if (end === BREAK) break;
        if (end !== undefined && end !== CONTINUE) return end;
        run.at = at;
        // Like Java, it does not notice a removal that leaves nothing to visit.
        if (sizeOf(items) !== size && sizeOf(items) !== turns + 1) throw thrown('ConcurrentModificationException');
        turns++;
      }
      return undefined;
    };
    return { execute };
  },

  try(node, scope, isLast) {
    const body = compileBlock(node.body, scope.inner(), isLast);
    const catches = node.catches.map(({ variable, body }) => {
      if (!isSubtype(variable.type, 'Exception'))
        throw new CompileError(
          node.at,
          `cannot catch [${variable.type}], which is not an exception`,
          'class_cast_exception',
        );
      const inner = scope.inner();
      const { slot } = inner.declare(variable, node.at);
      return { slot, takes: instanceTest(variable.type), ...compileBlock(body, inner, isLast) };
    });
    const execute: Execute = (frame) => {
      try {
        return body.execute(frame);
      } catch (error) {
        const exception = JavaException.of(error);
        const handler = exception && catches.find(({ takes }) => takes(exception));
        if (!handler) throw error;
        spend(STEPS_PER_CATCH + (exception.message.length >> 3));
        frame[handler.slot] = exception;
        return handler.execute(frame);
      }
    };
    return { execute, leaves: body.leaves && catches.every(({ leaves }) => leaves) };
  },

  throw({ value }, scope) {
    const evaluate = scope.compileAs(value, 'Exception');
    const execute: Execute = (frame) => {
      const exception = evaluate(frame) as JavaException | null;
      throw exception ? thrown(exception.name, exception.message) : nullPointer('throw');
    };
    return { execute, leaves: true };
  },

  return({ value, at }, scope) {
    const { returns } = scope.body;
    if (value) return { execute: scope.compileAs(value, returns), leaves: true };
    if (returns === 'void' || returns === 'def') return { execute: () => null, leaves: true };
    throw new CompileError(at, `cannot cast from [void] to [${returns}]`, 'class_cast_exception');
  },

  break({ at }, { loop }) {
    if (!loop) throw new CompileError(at, 'invalid break statement: not inside loop');
    loop.hasBreak = true;
    return { execute: () => BREAK, leaves: true };
  },

  continue({ at }, { loop }) {
    if (!loop) throw new CompileError(at, 'invalid continue statement: not inside loop');
    return { execute: () => CONTINUE, leaves: true };
  },
};

function compileBlock(statements: readonly Statement[], scope: Scope, isLast: boolean): Compiled {
  let leaves: boolean | undefined;
  const executes = statements.map((node, i) => {
    if (leaves) throw new CompileError(statements[0].at, 'invalid block: unreachable statement');
    scope.unit.nodeCount++;
    scope.unit.statementStarts.push(node.at);
    const compiled = (COMPILERS[node.kind] as Compiler<Statement>)(node, scope, isLast && i === statements.length - 1);
    leaves = compiled.leaves;
    return compiled.execute;
  });
  return { execute: inSequence(executes), leaves };
}

function inSequence(executes: readonly Execute[]): Execute {
  if (executes.length === 1) return executes[0];
  return (frame) => {
    for (const execute of executes) {
      const end = execute(frame);
      if (end !== undefined) return end;
    }
    return undefined;
  };
}

/** Without `whenOpenEnded`, a body that may end without a result gives the zero of its type. */
export function compileBody(statements: readonly Statement[], scope: Scope, whenOpenEnded?: () => Error): Evaluate {
  const firstNode = scope.unit.nodeCount;
  const { execute, leaves } = compileBlock(statements, scope, true);
  if (!leaves && whenOpenEnded && scope.body.returns !== 'void') throw whenOpenEnded();
  const cost = STEPS_PER_TURN + scope.unit.nodeCount - firstNode;
  const zero = zeroOf(scope.body.returns);
  return (frame) => {
    spend(cost);
    return (execute(frame) as Value | undefined) ?? zero;
  };
}

function notIterable(value: Value): Error {
  if (value === null) return nullPointer('iterate');
  return thrown('IllegalArgumentException', `Cannot iterate over [${classNameOf(value)}]`);
}
