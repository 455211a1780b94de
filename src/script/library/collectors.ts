import { add, get, keyOf, newMap, newSet, put, type Collection } from '../runtime/containers.ts';
import { nullPointer, thrown } from '../runtime/exceptions.ts';
import { show, spendOnItems } from '../runtime/run.ts';
import { Double, JavaObject, type Value, type ValueMap } from '../values.ts';
import { Optional, reversed } from './functions.ts';
import { statics, tableOf, type ClassDefinition, type NativeTypes } from './java-class.ts';
import { averageOf, leastOf, sumOf } from './streams.ts';
import { join } from './strings.ts';

declare module './java-class.ts' {
  interface NativeTypes {
    Collector: Collector;
  }
}

type Change = NativeTypes['Function'];

class Collector extends JavaObject {
  constructor(readonly collect: (items: Value[]) => Value) {
    super();
  }

  get className(): string {
    return 'java.util.stream.Collector';
  }

  toString(): string {
    return this.className;
  }
}

/** The items by their keys, in the order in which the keys first come. */
export function groupsOf(items: Iterable<Value>, classify: Change): Map<Value, Value[]> {
  const groups = new Map<Value, Value[]>();
  for (const item of items) {
    spendOnItems(2);
    const key = keyOf(classify(item), true);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

function created<T extends Value>(create: Change, fits: (value: Value) => boolean): T {
  const container = create();
  if (fits(container)) return container as T;
  throw thrown('ClassCastException', `a collector cannot fill [${show(container)}]`);
}

const emptyMap = (create?: Change): ValueMap => (create ? created(create, (made) => made instanceof Map) : newMap([]));

function groupingBy(classify: Change, inner?: Collector, create?: Change): Collector {
  return new Collector((items) => {
    const map = emptyMap(create);
    for (const [key, group] of groupsOf(items, classify)) put(map, key, inner ? inner.collect(group) : group);
    return map;
  });
}

function partitioningBy(test: Change, inner?: Collector): Collector {
  return new Collector((items) => {
    const groups = groupsOf(items, test);
    const resultOf = (group: Value[] = []): Value => (inner ? inner.collect(group) : group);
    return newMap(
      [false, true].map((key) => [key, resultOf(groups.get(key))]),
      'LinkedHashMap',
    );
  });
}

function toMap(keyFor: Change, valueFor: Change, merge?: Change, create?: Change): Collector {
  return new Collector((items) => {
    const map = emptyMap(create);
    for (const item of items) {
      const [key, value] = [keyFor(item), valueFor(item)];
      const old = get(map, key);
      if (value === null) throw nullPointer('collect to a map');
      if (old !== null && !merge)
        throw thrown(
          'IllegalStateException',
          `Duplicate key ${show(key)} (attempted merging values ${show(old)} and ${show(value)})`,
        );
      put(map, key, old !== null && merge ? merge(old, value) : value);
    }
    return map;
  });
}

export function collectorClasses(): ClassDefinition[] {
  const joining = (separator = '', prefix = '', suffix = ''): Collector =>
    new Collector((items) => join([prefix, join(items, separator), suffix], ''));
  const mapped = (change: Change, collect: Collector['collect']): Collector =>
    new Collector((items) => collect(items.map((item) => change(item))));
  const numeric = tableOf({ Int: 'int', Long: 'long', Double: 'double' } as const, (name, type) => ({
    [`def summing${name}(Function)`]: (change: Change) => mapped(change, (items) => sumOf(items, type)),
    [`def averaging${name}(Function)`]: (change: Change) =>
      mapped(change, (items) => averageOf(items) ?? new Double(0)),
  }));
  const others = statics({
    'def toList()': () => new Collector((items) => items),
    'def toSet()': () => new Collector((items) => newSet(items)),
    'def toCollection(Function)': (create) =>
      new Collector((items) => {
        const collection = created<Collection>(create, (made) => Array.isArray(made) || made instanceof Set);
        for (const item of items) add(collection, item);
        return collection;
      }),
    'def toMap(Function,Function)': toMap,
    'def toMap(Function,Function,Function)': toMap,
    'def toMap(Function,Function,Function,Function)': toMap,
    'def joining()': joining,
    'def joining(CharSequence)': joining,
    'def joining(CharSequence,CharSequence,CharSequence)': joining,
    'def counting()': () => new Collector((items) => BigInt(items.length)),
    'def groupingBy(Function)': groupingBy,
    'def groupingBy(Function,Collector)': groupingBy,
    'def groupingBy(Function,Function,Collector)': (classify, create, inner) => groupingBy(classify, inner, create),
    'def partitioningBy(Predicate)': partitioningBy,
    'def partitioningBy(Predicate,Collector)': partitioningBy,
    'def mapping(Function,Collector)': (change, { collect }) => mapped(change, collect),
    'def collectingAndThen(Collector,Function)': ({ collect }, finish) =>
      new Collector((items) => finish(collect(items))),
    'def minBy(Comparator)': (compare) => new Collector((items) => new Optional(leastOf(items, compare))),
    'def maxBy(Comparator)': (compare) => new Collector((items) => new Optional(leastOf(items, reversed(compare)))),
    'def reducing(def,Function)': (start, combine) =>
      new Collector((items) => items.reduce((a, b) => combine(a, b), start)),
  });
  return [
    { name: 'java.util.stream.Collector' },
    { name: 'java.util.stream.Collectors', statics: { ...numeric, ...others } },
  ];
}
