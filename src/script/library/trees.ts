import { get, makeReadOnly, MapEntry, newMap, newSet, willChange } from '../runtime/containers.ts';
import { thrown } from '../runtime/exceptions.ts';
import { Lambda } from '../runtime/objects.ts';
import { TreeOrder, type OrderedMap, type OrderedSet } from '../runtime/ordered.ts';
import { cannotCast } from '../runtime/primitives.ts';
import type { Value } from '../values.ts';
import { itemsOrCapacity } from './collections.ts';
import { comparatorOf, reversed } from './functions.ts';
import { methodsOf, statics, tableOf, type ClassDefinition } from './java-class.ts';

type Tree = OrderedMap | OrderedSet;

const orderOf = ({ order }: Tree): TreeOrder => order as TreeOrder;

/** Where the neighbours of a key are among the sorted keys. */
const NEIGHBOURS: Readonly<Record<string, (order: TreeOrder, key: Value) => number>> = {
  lower: (order, key) => order.countBefore(key) - 1,
  floor: (order, key) => order.countBefore(key, true) - 1,
  ceiling: (order, key) => order.countBefore(key),
  higher: (order, key) => order.countBefore(key, true),
};

function keyAt(tree: Tree, index: number): Value {
  const key = orderOf(tree).sorted.at(index);
  if (key === undefined) throw thrown('NoSuchElementException');
  return key;
}

function entryOf(map: OrderedMap, key: Value | undefined): Value {
  return key === undefined ? null : new MapEntry(key, get(map, key));
}

function poll(tree: Tree, index: number): Value {
  if (tree.size === 0) return null;
  const key = keyAt(tree, index);
  const result = tree instanceof Map ? entryOf(tree, key) : key;
  willChange(tree);
  tree.delete(key);
  return result;
}

/** Java gives views of a tree. These are copies, which refuse changes rather than lose them. */
function partOf(tree: Tree, from: Value | undefined, to: Value | undefined, compare = orderOf(tree).compare): Value {
  const order = orderOf(tree);
  const [start, end] = [from, to].map((key) => (key === undefined ? key : order.countBefore(key)));
  const keys = order.sorted.slice(start, end);
  if (!(tree instanceof Map)) return makeReadOnly(newSet(keys, 'TreeSet', new TreeOrder(compare)));
  return makeReadOnly(
    newMap(
      keys.map((key) => [key, get(tree, key)]),
      'TreeMap',
      new TreeOrder(compare),
    ),
  );
}

function treeOf(kind: 'Set' | 'Map', start?: Value): Tree {
  const order = new TreeOrder(start instanceof Lambda ? comparatorOf(start) : undefined);
  const isEmpty = start === undefined || start instanceof Lambda;
  if (kind === 'Set') return newSet(isEmpty ? [] : itemsOrCapacity(start), 'TreeSet', order);
  if (isEmpty || start instanceof Map) return newMap(isEmpty ? [] : start, 'TreeMap', order);
  throw cannotCast(start, 'java.util.Map', false);
}

export function treeClasses(): ClassDefinition[] {
  const neighbour = (tree: Tree, key: Value, find: (typeof NEIGHBOURS)[string]): Value | undefined =>
    orderOf(tree).sorted[find(orderOf(tree), key)];
  const ownMethods = {
    Set: {
      ...tableOf(NEIGHBOURS, (name, find) => ({
        [`def ${name}(def)`]: (self: Tree, key: Value) => neighbour(self, key, find) ?? null,
      })),
      ...methodsOf<Tree>()({
        'def first()': (self) => keyAt(self, 0),
        'def last()': (self) => keyAt(self, -1),
        'def pollFirst()': (self) => poll(self, 0),
        'def pollLast()': (self) => poll(self, -1),
      }),
    },
    Map: {
      ...tableOf(NEIGHBOURS, (name, find) => ({
        [`def ${name}Key(def)`]: (self: Tree, key: Value) => neighbour(self, key, find) ?? null,
        [`def ${name}Entry(def)`]: (self: OrderedMap, key: Value) => entryOf(self, neighbour(self, key, find)),
      })),
      ...methodsOf<OrderedMap>()({
        'def firstKey()': (self) => keyAt(self, 0),
        'def lastKey()': (self) => keyAt(self, -1),
        'def firstEntry()': (self) => entryOf(self, orderOf(self).sorted.at(0)),
        'def lastEntry()': (self) => entryOf(self, orderOf(self).sorted.at(-1)),
        'def pollFirstEntry()': (self) => poll(self, 0),
        'def pollLastEntry()': (self) => poll(self, -1),
      }),
    },
  };
  return (['Set', 'Map'] as const).flatMap((kind) => [
    { name: `java.util.Sorted${kind}`, parents: [kind] },
    { name: `java.util.Navigable${kind}`, parents: [`Sorted${kind}`] },
    {
      name: `java.util.Tree${kind}`,
      parents: [`Navigable${kind}`],
      statics: statics({ 'def new()': () => treeOf(kind), 'def new(def)': (start) => treeOf(kind, start) }),
      methods: {
        ...ownMethods[kind],
        [`def head${kind}(def)`]: (self: Tree, to: Value) => partOf(self, undefined, to),
        [`def tail${kind}(def)`]: (self: Tree, from: Value) => partOf(self, from, undefined),
        [`def sub${kind}(def,def)`]: partOf,
        [`def descending${kind}()`]: (self: Tree) =>
          partOf(self, undefined, undefined, reversed(orderOf(self).compare)),
      },
    },
  ]);
}
