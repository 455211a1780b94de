import {
  add,
  arrayOf,
  checkIndex,
  contains,
  indexOf,
  keyOf,
  listOf,
  newMap,
  newSet,
  removeAt,
  removeWhere,
  sizeOf,
  willChange,
  type Collection,
} from '../runtime/containers.ts';
import { thrown } from '../runtime/exceptions.ts';
import { asDouble, asInt } from '../runtime/primitives.ts';
import { JavaObject, type Value } from '../values.ts';
import { groupsOf } from './collectors.ts';
import { methodsOf, statics, type ClassDefinition, type NativeTypes } from './java-class.ts';
import { Stream } from './streams.ts';
import { join } from './strings.ts';

type Change = NativeTypes['Function'];

/** It goes through the items that were there when it was made. */
class Iterator extends JavaObject {
  private readonly items: readonly Value[];
  private position = 0;
  private removed = 0;
  private mayRemove = false;

  constructor(private readonly collection: Collection) {
    super();
    this.items = listOf(collection);
  }

  get className(): string {
    return 'java.util.Iterator';
  }

  toString(): string {
    return this.className;
  }

  hasNext(): boolean {
    return this.position < this.items.length;
  }

  next(): Value {
    if (sizeOf(this.collection) !== this.items.length - this.removed) throw thrown('ConcurrentModificationException');
    if (!this.hasNext()) throw thrown('NoSuchElementException');
    this.mayRemove = true;
    return this.items[this.position++];
  }

  remove(): void {
    const { collection, position } = this;
    if (!this.mayRemove) throw thrown('IllegalStateException');
    if (Array.isArray(collection)) removeAt(collection, checkIndex(collection, position - 1 - this.removed));
    else remove(collection, this.items[position - 1]);
    this.mayRemove = false;
    this.removed++;
  }
}

function remove(collection: Collection, item: Value): boolean {
  willChange(collection);
  if (!Array.isArray(collection)) return collection.delete(keyOf(item));
  const index = indexOf(collection, item);
  if (index >= 0) removeAt(collection, index);
  return index >= 0;
}

export function addAll(collection: Collection, items: Iterable<Value>): boolean {
  return listOf(items).filter((item) => add(collection, item)).length > 0;
}

export const mapped = (items: Collection, change: Change): Value[] => listOf(items).map((item) => change(item));
const filtered = (items: Collection, test: Change): Value[] => listOf(items).filter((item) => test(item));
const sum = (items: Collection, change: Change = (item) => item): number =>
  mapped(items, change).reduce<number>((total, item) => total + asDouble(item), 0);

export function firstResult<T>(items: Iterable<T>, change: (item: T) => Value): Value {
  for (const item of items) {
    const result = change(item);
    if (result !== null) return result;
  }
  return null;
}

export function collectionClasses(): ClassDefinition[] {
  return [
    iterableClass(),
    collectionClass(),
    { name: 'java.util.Set', parents: ['Collection'] },
    ...['HashSet', 'LinkedHashSet'].map((name) => ({
      name: `java.util.${name}`,
      methods: methodsOf<Collection>()({ 'def clone()': (self) => newSet(self, name) }),
      parents: [name === 'HashSet' ? 'Set' : 'HashSet'],
      statics: statics({
        'def new()': () => newSet([], name),
        'def new(def)': (start) => newSet(itemsOrCapacity(start), name),
      }),
    })),
    {
      name: 'java.util.Iterator',
      methods: methodsOf<Iterator>()({
        'boolean hasNext()': (self) => self.hasNext(),
        'def next()': (self) => self.next(),
        'void remove()': (self) => self.remove(),
      }),
    },
  ];
}

export function itemsOrCapacity(start: Value): Iterable<Value> {
  if (Array.isArray(start) || start instanceof Set) return start;
  asInt(start);
  return [];
}

function iterableClass(): ClassDefinition {
  return {
    name: 'java.lang.Iterable',
    methods: methodsOf<Collection>()({
      'def iterator()': (self) => new Iterator(self),
      'void forEach(Function)': mapped,
      'def each(Function)'(self, use) {
        mapped(self, use);
        return self;
      },
      'def eachWithIndex(Function)'(self, use) {
        listOf(self).forEach((item, i) => use(item, i));
        return self;
      },
      'boolean any(Predicate)': (self, test) => listOf(self).some((item) => test(item)),
      'boolean every(Predicate)': (self, test) => listOf(self).every((item) => test(item)),
      'Collection asCollection()': (self) => self,
      'List asList()': (self) => (Array.isArray(self) ? self : listOf(self)),
      'List findResults(Function)': (self, change) => mapped(self, change).filter((result) => result !== null),
      'Map groupBy(Function)': (self, classify) => newMap(groupsOf(self, classify), 'LinkedHashMap'),
      'String join(String)': join,
      'double sum()': sum,
      'double sum(Function)': sum,
    }),
  };
}

function collectionClass(): ClassDefinition {
  return {
    name: 'java.util.Collection',
    parents: ['Iterable'],
    methods: methodsOf<Collection>()({
      'int size()': sizeOf,
      'boolean isEmpty()': (self) => sizeOf(self) === 0,
      'boolean contains(def)': contains,
      'boolean containsAll(Collection)': (self, items) => listOf(items).every((item) => contains(self, item)),
      'boolean add(def)': add,
      'boolean addAll(Collection)': addAll,
      'boolean remove(def)': remove,
      'boolean removeIf(Predicate)': removeWhere,
      'boolean removeAll(Collection)': (self, items) => removeWhere(self, (item) => contains(items, item)),
      'boolean retainAll(Collection)': (self, items) => removeWhere(self, (item) => !contains(items, item)),
      'void clear()': (self) => removeWhere(self, () => true),
      'def stream()': (self) => new Stream(self),
      'def[] toArray()': (self) => arrayOf('def', self),
      'def[] toArray(def[])': (self, like) => arrayOf(like.elementType, self),
      'List collect(Function)': mapped,
      'Collection collect(Collection,Function)'(self, target, change) {
        addAll(target, mapped(self, change));
        return target;
      },
      'def find(Predicate)': (self, test) => listOf(self).find((item) => test(item)) ?? null,
      'List findAll(Predicate)': filtered,
      'def findResult(Function)': (self, change) => firstResult(listOf(self), change),
      'def findResult(def,Function)': (self, fallback, change) => firstResult(listOf(self), change) ?? fallback,
      'List split(Predicate)'(self, test) {
        const groups = groupsOf(self, test);
        return [groups.get(true) ?? [], groups.get(false) ?? []];
      },
    }),
  };
}
