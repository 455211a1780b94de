import { JavaArray, Lambda } from '../runtime/objects.ts';
import { isPrimitive } from '../runtime/primitives.ts';
import type { Type } from '../syntax/tree.ts';
import { classNameOf, type Value } from '../values.ts';
import type { ClassDefinition, MethodTable } from './java-class.ts';
import { LIBRARY } from './library.ts';

export interface Method {
  readonly parameters: readonly Type[];
  readonly returns: Type;
  readonly native: (...args: unknown[]) => unknown;
}

/** Methods are told apart by their names and by how many arguments they take, as in `substring/2`. */
export class JavaClass {
  readonly name: string;
  readonly shortName: string;
  readonly constants: ReadonlyMap<string, Value>;
  readonly statics: ReadonlyMap<string, Method>;
  private readonly methods: ReadonlyMap<string, Method>;
  private readonly parents: readonly string[];
  private lineage: JavaClass[] | undefined;

  constructor({ name, parents = [], methods = {}, statics = {}, constants = {} }: ClassDefinition) {
    this.name = name.replace('$', '.');
    this.shortName = name.slice(name.lastIndexOf('.') + 1).replace('$', '.');
    this.parents = parents;
    this.constants = new Map(Object.entries(constants));
    this.methods = readTable(methods);
    this.statics = readTable(statics);
  }

  method(key: string): Method | undefined {
    for (const { methods } of this.ancestors()) if (methods.has(key)) return methods.get(key);
    return undefined;
  }

  isKindOf(other: JavaClass): boolean {
    return this.ancestors().includes(other);
  }

  /** Itself first, and `Object` last. */
  private ancestors(): JavaClass[] {
    const root = classNamed('Object');
    const inherited = (): JavaClass[] => this.parents.flatMap((parent) => classNamed(parent).ancestors());
    return (this.lineage ??= [...new Set([this, ...inherited()].filter((each) => each !== root)), root]);
  }
}

function readTable(table: MethodTable): Map<string, Method> {
  const methods = new Map<string, Method>();
  for (const [signature, native] of Object.entries(table)) {
    const [returns, name, ...parameters] = signature.split(/[ (,)]/).filter(Boolean);
    methods.set(`${name}/${parameters.length}`, { parameters, returns, native: native as Method['native'] });
  }
  return methods;
}

let classes: Map<string, JavaClass> | undefined;

/** The library is built when the first script is compiled. */
function allClasses(): ReadonlyMap<string, JavaClass> {
  if (classes) return classes;
  classes = new Map();
  for (const definition of LIBRARY.flatMap((define) => define())) {
    const made = new JavaClass(definition);
    for (const name of [definition.name, made.name, made.shortName]) classes.set(name, made);
  }
  return classes;
}

/** Arrays, and all else that has no class of its own, have the methods of `Object`. */
export function classNamed(name: string): JavaClass {
  return allClasses().get(name) ?? (allClasses().get('Object') as JavaClass);
}

export function classOf(value: NonNullable<Value>): JavaClass {
  return classNamed(classNameOf(value));
}

export function findType(name: string): Type | undefined {
  return isPrimitive(name) || name === 'def' || name === 'void' ? name : allClasses().get(name)?.shortName;
}

/** As messages spell a type. */
export function fullNameOf(type: Type): string {
  return allClasses().get(type)?.name ?? type;
}

/** Whether some value of a type could have a method. */
export function mayHaveMethod(type: Type, key: string): boolean {
  const owner = classNamed(type);
  return [...allClasses().values()].some((each) => each.isKindOf(owner) && each.method(key));
}

export function isSubtype(type: Type, of: Type): boolean {
  if (type === of || of === 'Object' || of === 'def') return true;
  if (!of.endsWith('[]')) return classNamed(type).isKindOf(classNamed(of));
  const [element, wanted] = [type.slice(0, -2), of.slice(0, -2)];
  return type.endsWith('[]') && !isPrimitive(element) && !isPrimitive(wanted) && isSubtype(element, wanted);
}

/** Java's `instanceof`, for a type that is not primitive. */
export function instanceTest(type: Type): (value: Value) => boolean {
  if (type === 'String') return (value) => typeof value === 'string';
  if (type.endsWith('[]')) return (value) => value instanceof JavaArray && isSubtype(value.className, type);
  const wanted = classNamed(type);
  if (type !== 'Object' && type !== 'def' && classNamed('Lambda').isKindOf(wanted))
    return (value) => value instanceof Lambda;
  let [lastName, lastAnswer] = ['', false];
  return (value) => {
    if (value === null) return false;
    const name = classNameOf(value);
    if (name !== lastName) [lastName, lastAnswer] = [name, classNamed(name).isKindOf(wanted)];
    return lastAnswer;
  };
}
