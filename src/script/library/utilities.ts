import {
  arrayOf,
  contains,
  listOf,
  makeReadOnly,
  newMap,
  newSet,
  checkIndex,
  willChange,
  type Collection,
} from '../runtime/containers.ts';
import { thrown } from '../runtime/exceptions.ts';
import { JavaArray } from '../runtime/objects.ts';
import { hashOf, naturalOrder, type Comparator } from '../runtime/ordering.ts';
import { box, zeroOf } from '../runtime/primitives.ts';
import { equals, show, spend, spendOnItems } from '../runtime/run.ts';
import type { Value } from '../values.ts';
import { addAll, mapped } from './collections.ts';
import { reversed } from './functions.ts';
import { statics, type ClassDefinition } from './java-class.ts';
import { refill, sort } from './lists.ts';
import { leastOf, Stream, type StreamType } from './streams.ts';

function least(items: Collection, compare = naturalOrder): Value {
  const list = listOf(items);
  if (list.length === 0) throw thrown('NoSuchElementException');
  return leastOf(list, compare);
}

function binarySearch(list: Value[], key: Value, compare: Comparator = naturalOrder): number {
  let low = 0;
  for (let high = list.length - 1; low <= high;) {
    const middle = (low + high) >>> 1;
    const order = compare(list[middle], key);
    if (order === 0) return middle;
    if (order < 0) low = middle + 1;
    else high = middle - 1;
  }
  return -low - 1;
}

function swap(list: Value[], i: number, j: number): void {
  willChange(list);
  spend(1);
  [list[i], list[j]] = [list[checkIndex(list, j)], list[checkIndex(list, i)]];
}

function copyOfRange(array: JavaArray, from: number, to: number): JavaArray {
  if (to < from) throw thrown('IllegalArgumentException', `${from} > ${to}`);
  spend(to - checkIndex(array, from, array.length + 1));
  const zero = box(array.elementType, zeroOf(array.elementType));
  return arrayOf(
    array.elementType,
    Array.from({ length: to - from }, (_, i) => array[from + i] ?? zero),
  );
}

function requireNonNull(value: Value, message = ''): Value {
  if (value === null) throw thrown('NullPointerException', message);
  return value;
}

export function utilityClasses(): ClassDefinition[] {
  return [collectionsClass(), arraysClass(), objectsClass()];
}

function collectionsClass(): ClassDefinition {
  const greatest = (items: Collection, compare = naturalOrder): Value => least(items, reversed(compare));
  const fixedList = (items: Iterable<Value> = []): Value => makeReadOnly(listOf(items));
  const fixedSet = (items: Iterable<Value> = []): Value => makeReadOnly(newSet(items, 'LinkedHashSet'));
  const fixedMap = (pairs: Iterable<[Value, Value]> = []): Value => makeReadOnly(newMap(pairs, 'LinkedHashMap'));
  return {
    name: 'java.util.Collections',
    constants: { EMPTY_LIST: fixedList(), EMPTY_MAP: fixedMap() },
    statics: statics({
      'def emptyList()': fixedList,
      'def emptySet()': fixedSet,
      'def emptyMap()': fixedMap,
      'def singletonList(def)': (item) => fixedList([item]),
      'def singleton(def)': (item) => fixedSet([item]),
      'def singletonMap(def,def)': (key, value) => fixedMap([[key, value]]),
      'def unmodifiableCollection(Collection)': fixedList,
      'def unmodifiableList(List)': fixedList,
      'def unmodifiableSet(Set)': fixedSet,
      'def unmodifiableMap(Map)': fixedMap,
      'def nCopies(int,def)'(count, item) {
        if (count < 0) throw thrown('IllegalArgumentException', `List length = ${count}`);
        spendOnItems(count);
        return makeReadOnly(new Array<Value>(count).fill(item));
      },
      'boolean addAll(Collection,def[])': addAll,
      'void sort(List)': (list) => sort(list, naturalOrder),
      'void sort(List,Comparator)': sort,
      'void reverse(List)': (list) => refill(list, listOf(list).reverse()),
      'void fill(List,def)': (list, item) => refill(list, listOf(list).fill(item)),
      'void swap(List,int,int)': swap,
      'void shuffle(List)'(list) {
        for (let i = list.length - 1; i > 0; i--) swap(list, i, Math.floor(Math.random() * (i + 1)));
      },
      'def min(Collection)': least,
      'def min(Collection,Comparator)': least,
      'def max(Collection)': greatest,
      'def max(Collection,Comparator)': greatest,
      'int frequency(Collection,def)': (items, wanted) =>
        mapped(items, (item) => equals(item, wanted)).filter(Boolean).length,
      'boolean disjoint(Collection,Collection)': (a, b) => !listOf(a).some((item) => contains(b, item)),
      'int binarySearch(List,def)': binarySearch,
      'int binarySearch(List,def,Comparator)': binarySearch,
      'Comparator reverseOrder()': () => reversed(naturalOrder),
      'Comparator reverseOrder(Comparator)': reversed,
    }),
  };
}

function arraysClass(): ClassDefinition {
  const arrayIn = (value: Value): JavaArray => {
    if (value instanceof JavaArray) return value;
    throw thrown('ClassCastException', `[${show(value)}] is not an array`);
  };
  const streamTypeOf = ({ elementType }: JavaArray): StreamType | undefined =>
    (['int', 'long', 'double'] as const).find((type) => type === elementType);
  return {
    name: 'java.util.Arrays',
    statics: statics({
      'List asList(def)': (array) => listOf(arrayIn(array)),
      'def stream(def)': (array) => new Stream(arrayIn(array), streamTypeOf(arrayIn(array))),
      'void sort(def)': (array) => sort(arrayIn(array), naturalOrder),
      'void sort(def,Comparator)': (array, compare) => sort(arrayIn(array), compare),
      'def copyOf(def,int)': (array, length) => copyOfRange(arrayIn(array), 0, length),
      'def copyOfRange(def,int,int)': (array, from, to) => copyOfRange(arrayIn(array), from, to),
      'String toString(def)': show,
      'String deepToString(def)': show,
      'boolean equals(def,def)': equals,
      'boolean deepEquals(def,def)': equals,
      'int deepHashCode(def)': (array) => hashOf(array),
    }),
  };
}

function objectsClass(): ClassDefinition {
  return {
    name: 'java.util.Objects',
    statics: statics({
      'boolean equals(def,def)': equals,
      'boolean deepEquals(def,def)': equals,
      'boolean isNull(def)': (value) => value === null,
      'boolean nonNull(def)': (value) => value !== null,
      'int hash(def[])': (values) => hashOf(values),
      'int hashCode(def)': (value) => hashOf(value),
      'int compare(def,def,Comparator)': (a, b, compare) => (a === b ? 0 : compare(a, b)),
      'def requireNonNull(def)': requireNonNull,
      'def requireNonNull(def,String)': requireNonNull,
      'String toString(def)': show,
      'def toString(def,def)': (value, fallback) => (value === null ? fallback : show(value)),
    }),
  };
}
