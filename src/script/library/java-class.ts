import { arrayOf, type Collection } from '../runtime/containers.ts';
import { thrown } from '../runtime/exceptions.ts';
import { Constant, type JavaArray } from '../runtime/objects.ts';
import type { Comparator } from '../runtime/ordering.ts';
import type { Value, ValueMap } from '../values.ts';

/**
 * How the library's functions see values of Java's types. Numbers are unboxed, and lambdas are functions.
 * Only a `def` may be null. A file that brings a class of its own adds it here.
 */
export interface NativeTypes {
  def: Value;
  void: unknown;
  boolean: boolean;
  byte: number;
  short: number;
  char: number;
  int: number;
  long: bigint;
  float: number;
  double: number;
  String: string;
  CharSequence: string;
  Collection: Collection;
  List: Value[];
  Set: Set<Value>;
  Map: ValueMap;
  Function: (...args: Value[]) => Value;
  Predicate: (...args: Value[]) => boolean;
  Comparator: Comparator;
  Locale: Constant;
}

type Native<Name> = Name extends keyof NativeTypes ? NativeTypes[Name] : Name extends `${string}[]` ? JavaArray : Value;
type Arguments<List> = List extends ''
  ? []
  : List extends `${infer First},${infer Rest}`
    ? [Native<First>, ...Arguments<Rest>]
    : [Native<List>];
type Implementation<Signature, Self extends unknown[]> = Signature extends `${infer Result} ${string}(${infer List})`
  ? (...args: [...Self, ...Arguments<List>]) => Native<Result>
  : never;

/** Functions by their Java signatures, such as `String substring(int,int)`, which also give them their types. */
export type MethodTable = Readonly<Record<string, (...args: never[]) => unknown>>;
type TableMaker<Self extends unknown[]> = <Signature extends string>(table: {
  [S in Signature]: Implementation<S, Self>;
}) => MethodTable;

/** A constructor is a static method called `new`. */
export const statics: TableMaker<[]> = (table) => table;

/** Methods take their object first. */
export function methodsOf<Self>(): TableMaker<[Self]> {
  return (table) => table;
}

export interface ClassDefinition {
  /** In full. Scripts may leave out the package. */
  readonly name: string;
  /** The short names of its superclass and interfaces. */
  readonly parents?: readonly string[];
  readonly methods?: MethodTable;
  readonly statics?: MethodTable;
  readonly constants?: Readonly<Record<string, Value>>;
}

/** A table with one entry for each of some names. */
export function tableOf<T>(
  rows: Readonly<Record<string, T>>,
  entriesOf: (name: string, row: T) => MethodTable,
): MethodTable {
  return Object.fromEntries(Object.entries(rows).flatMap(([name, row]) => Object.entries(entriesOf(name, row))));
}

/** `textOf` gives what a constant prints as, if that is not its name. */
export function enumClass(name: string, names: readonly string[], textOf?: (name: string) => string): ClassDefinition {
  const constants = names.map((each, ordinal) => new Constant(name, each, ordinal, textOf?.(each)));
  return {
    name,
    parents: ['Enum'],
    constants: Object.fromEntries(constants.map((constant) => [constant.name, constant])),
    statics: statics({
      'def values()': () => arrayOf(name.slice(name.lastIndexOf('.') + 1), constants),
      'def valueOf(String)'(wanted) {
        if (names.includes(wanted)) return constants[names.indexOf(wanted)];
        throw thrown('IllegalArgumentException', `No enum constant ${name}.${wanted}`);
      },
    }),
  };
}

export function capitalized(name: string): string {
  return name.slice(0, 1).toUpperCase() + name.slice(1);
}
