import { classNamed, findType, fullNameOf, mayHaveMethod, type JavaClass, type Method } from '../library/classes.ts';
import { makeReadOnly } from '../runtime/containers.ts';
import { isPrimitive, numericTypeOf, unbox } from '../runtime/primitives.ts';
import { run } from '../runtime/run.ts';
import { CompileError, type Expression, type Expressions, type Type } from '../syntax/tree.ts';
import { classNameOf, deepCopy } from '../values.ts';
import { boxed, BOXES } from './casts.ts';
import type { Code, Evaluate, Frame } from './code.ts';
import { fieldReader, fromNative, gettersOf, invokerOf, methodFinder, readElement, toNative } from './dispatch.ts';
import type { Scope } from './scope.ts';

/** Such as `java.util.List`, if the expression is only names and the first is no variable. */
function unboundName(node: Expression, scope: Scope): string | undefined {
  if (node.kind === 'name') return scope.find(node.name) ? undefined : node.name;
  if (node.kind !== 'field') return undefined;
  const start = unboundName(node.target, scope);
  return start && `${start}.${node.name}`;
}

function classIn(node: Expression, scope: Scope): JavaClass | undefined {
  const type = findType(unboundName(node, scope) ?? '');
  return type === undefined ? undefined : classNamed(type);
}

/** Code that gives boxed values of a known type, as code of that type. */
export function typed(type: Type, at: number, evaluate: Evaluate): Code {
  if (type !== 'double' && type !== 'float' && type !== 'char') return { type, at, evaluate };
  return { type, at, evaluate: (frame) => unbox(evaluate(frame)) };
}

/** The type that a method is known to give. Subclasses may give more than their parents promise. */
function resultTypeOf(target: Type, keys: readonly string[], isNullSafe: boolean): Type {
  const owner = classNamed(BOXES.get(target) ?? target);
  const { returns = 'def' } = keys.map((key) => owner.method(key)).find(Boolean) ?? {};
  return target !== 'def' && !isNullSafe && (isPrimitive(returns) || returns === 'String') ? returns : 'def';
}

export function compileField(node: Expressions['field'], scope: Scope): Code {
  const { name, at, isNullSafe } = node;
  const owner = classIn(node.target, scope);
  if (owner) return compileConstant(owner, name, at);
  const unbound = unboundName(node, scope);
  if (unbound && !findType(unbound.split('.')[0]) && !/^(java|org)\./.test(unbound))
    throw new CompileError(at, `cannot resolve symbol [${unbound}]`);
  const target = scope.compile(node.target);
  const [object, read] = [boxed(target), fieldReader(name)];
  const isLength = target.type.endsWith('[]') && name === 'length' && !isNullSafe;
  return typed(isLength ? 'int' : resultTypeOf(target.type, gettersOf(name), isNullSafe), at, (frame) => {
    const self = object(frame);
    run.at = at;
    return self === null && isNullSafe ? null : read(self);
  });
}

function compileConstant(owner: JavaClass, name: string, at: number): Code {
  const value = owner.constants.get(name) ?? null;
  if (value === null) throw new CompileError(at, `field [${owner.name}, ${name}] not found`);
  // An empty list or map may become part of a document, which others then change.
  if (Array.isArray(value) || value instanceof Map)
    return { type: 'def', at, evaluate: () => makeReadOnly(deepCopy(value)) };
  return typed(numericTypeOf(value) ?? findType(classNameOf(value)) ?? 'def', at, () => value);
}

export function elementTypeOf(container: Type): Type {
  return container.endsWith('[]') ? container.slice(0, -2) : 'def';
}

export function compileIndex(node: Expressions['index'], scope: Scope): Code {
  const { at } = node;
  const target = scope.compile(node.target);
  const [container, key] = [boxed(target), scope.compileBoxed(node.key)];
  return typed(elementTypeOf(target.type), at, (frame) => {
    const self = container(frame);
    const index = key(frame);
    run.at = at;
    return readElement(self, index);
  });
}

export function compileCall(node: Expressions['call'], scope: Scope): Code {
  const { name, at, isNullSafe } = node;
  const key = `${name}/${node.args.length}`;
  const owner = classIn(node.target, scope);
  if (owner) {
    const method = owner.statics.get(key);
    if (!method) throw new CompileError(at, `static method [${owner.name}, ${key}] not found`);
    return compileStaticCall(method, node.args, at, scope);
  }
  const target = scope.compile(node.target);
  const type = resultTypeOf(target.type, [key], isNullSafe);
  if (target.type !== 'def' && type === 'def' && !mayHaveMethod(BOXES.get(target.type) ?? target.type, key))
    throw new CompileError(at, `member method [${fullNameOf(target.type)}, ${key}] not found`);
  const args = node.args.map((argument) => scope.compileBoxed(argument));
  const [object, find, [first]] = [boxed(target), methodFinder(name, args.length), args];
  return typed(type, at, (frame) => {
    const self = object(frame);
    if (self === null && isNullSafe) return null;
    if (args.length <= 1) {
      const argument = args.length === 0 ? null : first(frame);
      run.at = at;
      return find(self)(self, argument);
    }
    const values = args.map((argument) => argument(frame));
    run.at = at;
    return find(self)(self, ...values);
  });
}

/** Numbers go in and out unboxed, which is what makes `Math` fast. */
function compileStaticCall(method: Method, nodes: readonly Expression[], at: number, scope: Scope): Code {
  const { parameters, returns, native } = method;
  const args = parameters.map((type, i): ((frame: Frame) => unknown) => {
    if (isPrimitive(type)) return scope.compileAs(nodes[i], type);
    const [value, cast] = [scope.compileBoxed(nodes[i]), toNative(type)];
    return (frame) => cast(value(frame));
  });
  const [first] = args;
  const isUnboxed = isPrimitive(returns);
  const call = (frame: Frame): unknown => {
    if (args.length === 1) {
      const argument = first(frame);
      run.at = at;
      return native(argument);
    }
    const values = args.map((argument) => argument(frame));
    run.at = at;
    return native(...values);
  };
  const type = isUnboxed || returns === 'String' ? returns : 'def';
  return { type, at, evaluate: isUnboxed ? (call as Evaluate) : (frame) => fromNative(returns, call(frame)) };
}

export function compileNew({ type, args, at }: Expressions['new'], scope: Scope): Code {
  const method = classNamed(type).statics.get(`new/${args.length}`);
  if (!method) throw new CompileError(at, `constructor [${fullNameOf(type)}, <init>/${args.length}] not found`);
  return { ...compileStaticCall(method, args, at, scope), type };
}

export function compileLocalCall({ name, args: nodes, at }: Expressions['localCall'], scope: Scope): Code {
  const key = `${name}/${nodes.length}`;
  const { functions, helpers } = scope.unit;
  const declared = functions.get(key);
  if (declared) {
    const args = declared.parameters.map(({ type }, i) => scope.compileAs(nodes[i], type));
    return { type: declared.returns, at, evaluate: (frame) => declared.call(args.map((argument) => argument(frame))) };
  }
  const helper = helpers === undefined ? undefined : classNamed(helpers).method(key);
  if (!helper) throw new CompileError(at, `Unknown call [${name}] with [${nodes.length}] arguments.`);
  const args = nodes.map((argument) => scope.compileBoxed(argument));
  const invoke = invokerOf(helper, true);
  return typed(helper.returns, at, (frame) => {
    const values = args.map((argument) => argument(frame));
    run.at = at;
    return invoke(run.subject, ...values);
  });
}
