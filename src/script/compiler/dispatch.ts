// What scripts do with values whose classes are known only as they run.
import { classOf, type Method } from '../library/classes.ts';
import { capitalized } from '../library/java-class.ts';
import { checkIndex, get, put, willChange } from '../runtime/containers.ts';
import { nullPointer, thrown } from '../runtime/exceptions.ts';
import { JavaArray, Lambda } from '../runtime/objects.ts';
import { asBoolean, asInt, box } from '../runtime/primitives.ts';
import { show, spend } from '../runtime/run.ts';
import type { Type } from '../syntax/tree.ts';
import { classNameOf, type Value } from '../values.ts';
import { castFromDef, type Cast } from './casts.ts';

/** Takes boxed arguments, after its object if it has one, and gives a boxed result. */
export type Invoke = (...args: Value[]) => Value;

/** Besides what its arguments cost. */
const STEPS_PER_CALL = 4;

/** Checks a `def`, and gives it the form that the library takes the type in. */
export function toNative(type: Type): (value: Value) => unknown {
  const cast = castFromDef(type);
  if (type === 'def') return cast;
  const checked = (value: Value): Value => {
    if (value === null) throw nullPointer(`pass an argument of type ${type}`);
    return cast(value);
  };
  const functionOf = (value: Value): Invoke => (checked(value) as Lambda).call;
  if (type === 'CharSequence') return (value) => show(checked(value));
  if (type === 'Function') return functionOf;
  const resultAs = type === 'Predicate' ? asBoolean : type === 'Comparator' ? asInt : undefined;
  if (!resultAs) return checked;
  return (value) => {
    const call = functionOf(value);
    return (...args: Value[]) => resultAs(call(...args));
  };
}

export function fromNative(type: Type, result: unknown): Value {
  if (type === 'void') return null;
  if (typeof result !== 'function') return box(type, result as Value);
  spend(16);
  const call: Invoke = (...args) => {
    if (args.length < result.length) throw wrongArgumentCount(`a ${type}`, args.length);
    spend(STEPS_PER_CALL);
    return (result as Invoke)(...args);
  };
  return new Lambda(call, type === 'Comparator' ? 2 : 1);
}

export function wrongArgumentCount(what: string, count: number): Error {
  return thrown('IllegalArgumentException', `Incorrect number of parameters: ${what} cannot take [${count}]`);
}

export function invokerOf({ parameters, returns, native }: Method, hasObject: boolean): Invoke {
  const casts = (hasObject ? ['def', ...parameters] : parameters).map(toNative);
  const [, second] = casts;
  if (hasObject && casts.length === 1) return (self) => fromNative(returns, native(self));
  if (hasObject && casts.length === 2) return (self, argument) => fromNative(returns, native(self, second(argument)));
  return (...args) => {
    spend(STEPS_PER_CALL);
    return fromNative(returns, native(...casts.map((cast, i) => cast(args[i]))));
  };
}

/** Remembers what `find` gave for the class that one place in a script saw last. */
function byClass(action: string, find: (self: NonNullable<Value>) => Invoke): (self: Value) => Invoke {
  let lastClass = '';
  let found: Invoke;
  return (self) => {
    if (self === null) throw nullPointer(action);
    const className = classNameOf(self);
    if (className !== lastClass) {
      spend(32);
      found = find(self);
      lastClass = className;
    }
    return found;
  };
}

export function methodFinder(name: string, argumentCount: number): (self: Value) => Invoke {
  const key = `${name}/${argumentCount}`;
  return byClass(`invoke [${key}]`, (self) => {
    const method = classOf(self).method(key);
    if (method) return invokerOf(method, true);
    throw thrown('IllegalArgumentException', `dynamic method [${classNameOf(self)}, ${key}] not found`);
  });
}

/** The keys of the methods that `x.name` may stand for. */
export function gettersOf(name: string): string[] {
  return ['get', 'is'].map((verb) => `${verb}${capitalized(name)}/0`);
}

/** `x.name` is a getter if there is one, and else a map's member or a list's element. */
export function fieldReader(name: string): Cast {
  const getters = gettersOf(name);
  const find = byClass(`read [${name}]`, (self) => {
    const getter = getters.map((key) => classOf(self).method(key)).find(Boolean);
    if (getter) return invokerOf(getter, true);
    if (self instanceof Map) return (map) => (map as typeof self).get(name) ?? null;
    if (self instanceof JavaArray && name === 'length') return (array) => (array as JavaArray).length;
    if (Array.isArray(self) && /^\d/.test(name)) return (list) => readElement(list, Number(name));
    throw thrown('IllegalArgumentException', `dynamic getter [${classNameOf(self)}, ${name}] not found`);
  });
  if (name === 'empty') return (self) => find(self)(self);
  return (self) => (self instanceof Map ? (self.get(name) ?? null) : find(self)(self));
}

export function fieldWriter(name: string): (self: Value, value: Value) => void {
  const setter = `set${capitalized(name)}/1`;
  const find = byClass(`write [${name}]`, (self) => {
    const method = classOf(self).method(setter);
    if (method) return invokerOf(method, true);
    throw thrown('IllegalArgumentException', `dynamic setter [${classNameOf(self)}, ${name}] not found`);
  });
  const position = /^\d/.test(name) ? Number(name) : undefined;
  return (self, value) => {
    if (self instanceof Map) put(self, name, value);
    else if (Array.isArray(self) && position !== undefined) writeElement(self, position, value);
    else find(self)(self, value);
  };
}

export function readElement(container: Value, key: Value): Value {
  if (container instanceof Map) return get(container, key);
  const list = asList(container);
  return list[positionIn(list, key)];
}

const elementCasts = new Map<Type, Cast>();

export function writeElement(container: Value, key: Value, value: Value): void {
  if (container instanceof Map) return put(container, key, value);
  const list = asList(container);
  willChange(list);
  spend(4);
  if (list instanceof JavaArray) {
    const { elementType } = list;
    const cast = elementCasts.get(elementType) ?? castFromDef(elementType);
    if (!elementType.endsWith('[]')) elementCasts.set(elementType, cast);
    value = box(elementType, cast(value));
  }
  list[positionIn(list, key)] = value;
}

function asList(container: Value): Value[] {
  if (Array.isArray(container)) return container;
  if (container === null) throw nullPointer('read or write an element');
  const reason = `Attempting to address a non-array-like type [${classNameOf(container)}] as an array.`;
  throw thrown('IllegalArgumentException', reason);
}

/** A negative index counts from the end. */
function positionIn(list: readonly Value[], key: Value): number {
  const index = asInt(key);
  return checkIndex(list, index < 0 ? index + list.length : index);
}
