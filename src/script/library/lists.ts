import { add, checkIndex, indexOf, listOf, makeReadOnly, removeAt, willChange } from '../runtime/containers.ts';
import { thrown } from '../runtime/exceptions.ts';
import type { Comparator } from '../runtime/ordering.ts';
import { spend } from '../runtime/run.ts';
import type { Value } from '../values.ts';
import { addAll, itemsOrCapacity, mapped } from './collections.ts';
import { comparatorOf } from './functions.ts';
import { methodsOf, statics, type ClassDefinition } from './java-class.ts';
import { getByPath } from './paths.ts';

/** Gives a list these items in place of its own. */
export function refill(list: Value[], items: readonly Value[]): void {
  willChange(list);
  for (const [i, item] of items.entries()) list[i] = item;
}

export function sort(list: Value[], compare: Comparator): void {
  refill(list, listOf(list).sort(compare));
}

function insert(list: Value[], index: number, items: Value[]): boolean {
  if (index < 0 || index > list.length)
    throw thrown('IndexOutOfBoundsException', `Index: ${index}, Size: ${list.length}`);
  willChange(list);
  const rest = list.splice(index);
  spend(rest.length >> 1);
  addAll(list, items);
  for (const item of rest) list.push(item);
  return items.length > 0;
}

/** In Java it is a view. Here it is a copy, which refuses changes rather than lose them. */
function subList(list: Value[], from: number, to: number): Value[] {
  if (from < 0 || to > list.length)
    throw thrown('IndexOutOfBoundsException', from < 0 ? `fromIndex = ${from}` : `toIndex = ${to}`);
  if (from > to) throw thrown('IllegalArgumentException', `fromIndex(${from}) > toIndex(${to})`);
  return makeReadOnly(listOf(list.slice(from, to)));
}

export function listClasses(): ClassDefinition[] {
  return [
    listClass(),
    { name: 'java.util.Queue', parents: ['Collection'] },
    dequeClass(),
    ...['ArrayList', 'LinkedList', 'ArrayDeque'].map((name) => ({
      name: `java.util.${name}`,
      parents: name === 'ArrayList' ? ['List', 'LinkedList', 'ArrayDeque'] : ['List', 'Deque'],
      statics: statics({ 'def new()': () => listOf([]), 'def new(def)': (start) => listOf(itemsOrCapacity(start)) }),
    })),
  ];
}

function listClass(): ClassDefinition {
  return {
    name: 'java.util.List',
    parents: ['Collection'],
    methods: methodsOf<Value[]>()({
      'def clone()': listOf,
      'int getLength()': ({ length }) => length,
      'def get(int)': (self, index) => self[checkIndex(self, index)],
      'def set(int,def)'(self, index, item) {
        willChange(self);
        const old = self[checkIndex(self, index)];
        self[index] = item;
        return old;
      },
      'void add(int,def)': (self, index, item) => insert(self, index, [item]),
      'boolean addAll(int,Collection)': (self, index, items) => insert(self, index, listOf(items)),
      // As in Painless, a list has no `remove` by value.
      'def remove(int)': (self, index) => removeAt(self, checkIndex(self, index)),
      'int indexOf(def)': indexOf,
      'int lastIndexOf(def)'(self, item) {
        const fromEnd = indexOf(listOf(self).reverse(), item);
        return fromEnd < 0 ? -1 : self.length - 1 - fromEnd;
      },
      'void sort(def)': (self, compare) => sort(self, comparatorOf(compare)),
      'void replaceAll(Function)': (self, change) => refill(self, mapped(self, change)),
      'List subList(int,int)': subList,
      'def getByPath(String)': getByPath,
      'def getByPath(String,def)': getByPath,
    }),
  };
}

/** Every list can serve as a queue or a stack. */
function dequeClass(): ClassDefinition {
  const takeAt = (self: Value[], index: number): Value => (self.length > 0 ? removeAt(self, index) : null);
  const filled = (self: Value[]): Value[] => {
    if (self.length === 0) throw thrown('NoSuchElementException');
    return self;
  };
  const addFirst = (self: Value[], item: Value): boolean => insert(self, 0, [item]);
  const removeFirst = (self: Value[]): Value => removeAt(filled(self), 0);
  return {
    name: 'java.util.Deque',
    parents: ['Queue'],
    methods: methodsOf<Value[]>()({
      'void addFirst(def)': addFirst,
      'void push(def)': addFirst,
      'void addLast(def)': add,
      'boolean offer(def)': add,
      'boolean offerFirst(def)': addFirst,
      'boolean offerLast(def)': add,
      'def element()': (self) => filled(self)[0],
      'def getFirst()': (self) => filled(self)[0],
      'def getLast()': (self) => filled(self)[self.length - 1],
      'def peek()': (self) => self[0] ?? null,
      'def peekFirst()': (self) => self[0] ?? null,
      'def peekLast()': (self) => self.at(-1) ?? null,
      'def poll()': (self) => takeAt(self, 0),
      'def pollFirst()': (self) => takeAt(self, 0),
      'def pollLast()': (self) => takeAt(self, self.length - 1),
      'def pop()': removeFirst,
      'def remove()': removeFirst,
      'def removeFirst()': removeFirst,
      'def removeLast()': (self) => removeAt(filled(self), self.length - 1),
    }),
  };
}
