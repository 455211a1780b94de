import type { ScriptContext } from '../contexts.ts';
import { findType } from '../library/classes.ts';
import { parseProgram } from '../syntax/parse.ts';
import { CompileError, type FunctionTree } from '../syntax/tree.ts';
import type { Evaluate } from './code.ts';
import { compileExpression } from './expressions.ts';
import { Scope, type Unit, type UserFunction } from './scope.ts';
import { compileBody } from './statements.ts';

export interface Program {
  /** Takes a frame that starts with `params` and the context's variables. Its result is unboxed. */
  readonly evaluate: Evaluate;
  readonly slotCount: number;
  readonly patternSize: number;
  /** Those of the context that it reads. */
  readonly usedVariables: ReadonlySet<string>;
  readonly statementStarts: readonly number[];
}

export function compileProgram(source: string, { variables, returns, helpers }: ScriptContext): Program {
  const tree = parseProgram(source, findType);
  const functions = new Map<string, UserFunction>();
  const unit: Unit = {
    functions,
    helpers,
    statementStarts: [],
    nodeCount: 0,
    patternSize: 0,
    compileExpression,
    compileBody,
  };
  // Functions may call each other, so all are known before any is compiled.
  const declared = tree.functions.map(({ name, parameters, returns, at }) => {
    const key = `${name}/${parameters.length}`;
    if (functions.has(key))
      throw new CompileError(at, `invalid function definition: found duplicate function [${key}].`);
    const declaration: UserFunction = { parameters, returns, call: () => null };
    functions.set(key, declaration);
    return declaration;
  });
  for (const [i, node] of tree.functions.entries()) declared[i].call = compileFunction(node, unit);

  const scope = new Scope(unit, { returns, slots: { count: 0 } });
  const given = Object.entries({ params: 'Map', ...variables });
  for (const [name, type] of given) scope.declare({ name, type }, 0, true);
  const evaluate = compileBody(tree.body, scope);
  const usedVariables = new Set(Object.keys(variables).filter((name) => scope.find(name)?.isUsed));
  const { patternSize, statementStarts } = unit;
  return { evaluate, slotCount: scope.body.slots.count, patternSize, usedVariables, statementStarts };
}

function compileFunction({ name, parameters, returns, body, at }: FunctionTree, unit: Unit): Evaluate {
  const scope = new Scope(unit, { returns, slots: { count: 0 } });
  for (const parameter of parameters) scope.declare(parameter, at);
  const reason = `invalid function definition: not all paths provide a return value for function [${name}]`;
  return compileBody(body, scope, () => new CompileError(at, `${reason} with [${parameters.length}] parameters`));
}
