import { classNamed, findType } from '../library/classes.ts';
import { Lambda } from '../runtime/objects.ts';
import { box } from '../runtime/primitives.ts';
import { spend } from '../runtime/run.ts';
import { CompileError, type Expressions } from '../syntax/tree.ts';
import { castFromDef } from './casts.ts';
import type { Code } from './code.ts';
import { invokerOf, methodFinder, wrongArgumentCount, type Invoke } from './dispatch.ts';
import type { Scope } from './scope.ts';

/** No functional interface takes more arguments. */
const ARITIES = [0, 1, 2];

export function compileLambda({ parameters, body, at }: Expressions['lambda'], outer: Scope): Code {
  const scope = outer.forLambda();
  const slots = parameters.map((parameter) => scope.declare(parameter, at).slot);
  const casts = parameters.map(({ type }) => castFromDef(type));
  const evaluateBody = scope.unit.compileBody(body, scope);
  return {
    type: 'def',
    at,
    evaluate(frame) {
      spend(16 + frame.length);
      const own = frame.slice();
      const call: Invoke = (...args) => {
        if (args.length !== slots.length) throw wrongArgumentCount('a lambda', args.length);
        for (let i = 0; i < slots.length; i++) own[slots[i]] = casts[i](args[i]);
        return evaluateBody(own);
      };
      return new Lambda(call, slots.length);
    },
  };
}

/** Which method is meant depends on how many arguments it is called with. */
export function compileReference(node: Expressions['reference'], scope: Scope): Code {
  const { owner, name, at } = node;
  if (scope.find(owner)) {
    const object = scope.compileBoxed({ kind: 'name', name: owner, at });
    const finders = ARITIES.map((count) => methodFinder(name, count));
    return {
      type: 'def',
      at,
      evaluate(frame) {
        const self = object(frame);
        spend(16);
        return new Lambda((...args) => finders[args.length](self)(self, ...args), 1);
      },
    };
  }
  const invokers = ARITIES.map((count) =>
    owner === 'this' ? userFunction(name, count, scope) : classMethod(node, count),
  );
  if (!invokers.some(Boolean)) throw new CompileError(at, `function reference [${owner}::${name}] not found`);
  const call: Invoke = (...args) => {
    const invoke = invokers[args.length];
    if (!invoke) throw wrongArgumentCount(`[${owner}::${name}]`, args.length);
    spend(4);
    return invoke(...args);
  };
  const lambda = new Lambda(call, invokers[1] ? 1 : 2);
  return { type: 'def', at, evaluate: () => lambda };
}

function userFunction(name: string, count: number, scope: Scope): Invoke | undefined {
  const declared = scope.unit.functions.get(`${name}/${count}`);
  if (!declared) return undefined;
  const casts = declared.parameters.map(({ type }) => castFromDef(type));
  return (...args) => box(declared.returns, declared.call(casts.map((cast, i) => cast(args[i]))));
}

function classMethod({ owner, name, at }: Expressions['reference'], count: number): Invoke | undefined {
  const type = findType(owner);
  if (type === undefined) throw new CompileError(at, `variable [${owner}] is not defined`);
  const method = classNamed(type).statics.get(`${name}/${count}`);
  if (method) return invokerOf(method, false);
  if (!classNamed(type).method(`${name}/${count - 1}`)) return undefined;
  const [find, cast] = [methodFinder(name, count - 1), castFromDef(type)];
  return (first, ...args) => {
    const self = cast(first);
    return find(self)(self, ...args);
  };
}
