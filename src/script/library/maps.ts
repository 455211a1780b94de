import {
  get,
  keyOf,
  KeysView,
  listOf,
  MapEntry,
  newMap,
  put,
  removeWhere,
  ValuesView,
  willChange,
  contains,
} from '../runtime/containers.ts';
import { naturalOrder, type Comparator } from '../runtime/ordering.ts';
import { asInt, cannotCast } from '../runtime/primitives.ts';
import { equals, spendOnItems } from '../runtime/run.ts';
import type { Value, ValueMap } from '../values.ts';
import { firstResult } from './collections.ts';
import { groupsOf } from './collectors.ts';
import { methodsOf, statics, type ClassDefinition, type NativeTypes } from './java-class.ts';
import { getByPath } from './paths.ts';

type Change = NativeTypes['Function'];

/** A copy, so that the map may change while it is gone through. */
function pairsOf(map: ValueMap): [Value, Value][] {
  spendOnItems(map.size);
  return [...map];
}

const mapped = (map: ValueMap, change: Change): Value[] => pairsOf(map).map((pair) => change(...pair));
const has = (map: ValueMap, key: Value): boolean => map.has(keyOf(key));

function replace(map: ValueMap, key: Value, value: Value): Value {
  const old = get(map, key);
  put(map, key, value);
  return old;
}

function remove(map: ValueMap, key: Value): Value {
  const old = get(map, key);
  willChange(map);
  map.delete(keyOf(key));
  return old;
}

/** A computed null removes the key. */
function settle(map: ValueMap, key: Value, value: Value): Value {
  if (value === null) remove(map, key);
  else put(map, key, value);
  return value;
}

function pairsOrCapacity(start: Value): Iterable<[Value, Value]> {
  if (start instanceof Map) return start;
  asInt(start);
  return [];
}

export function mapClasses(): ClassDefinition[] {
  return [
    mapClass(),
    ...['HashMap', 'LinkedHashMap'].map((name) => ({
      name: `java.util.${name}`,
      methods: methodsOf<ValueMap>()({ 'def clone()': (self) => newMap(self, name) }),
      parents: [name === 'HashMap' ? 'Map' : 'HashMap'],
      statics: statics({
        'def new()': () => newMap([], name),
        'def new(def)': (start) => newMap(pairsOrCapacity(start), name),
      }),
    })),
    entryClass(),
  ];
}

function mapClass(): ClassDefinition {
  const findResult = (self: ValueMap, change: Change): Value => firstResult(pairsOf(self), (pair) => change(...pair));
  return {
    name: 'java.util.Map',
    methods: methodsOf<ValueMap>()({
      'int size()': ({ size }) => size,
      'boolean isEmpty()': ({ size }) => size === 0,
      'boolean containsKey(def)': has,
      'boolean containsValue(def)': (self, value) => contains(listOf(self.values()), value),
      'def get(def)': get,
      'def getOrDefault(def,def)': (self, key, fallback) => get(self, key) ?? (has(self, key) ? null : fallback),
      'def put(def,def)': replace,
      'void putAll(Map)': (self, other) => mapped(other, (key, value) => replace(self, key, value)),
      'def putIfAbsent(def,def)': (self, key, value) => get(self, key) ?? replace(self, key, value),
      'def replace(def,def)': (self, key, value) => (has(self, key) ? replace(self, key, value) : null),
      'boolean replace(def,def,def)'(self, key, old, value) {
        const matches = has(self, key) && equals(get(self, key), old);
        if (matches) put(self, key, value);
        return matches;
      },
      'void replaceAll(Function)': (self, change) =>
        mapped(self, (key, value) => replace(self, key, change(key, value))),
      'def remove(def)': remove,
      'boolean remove(def,def)'(self, key, value) {
        const matches = has(self, key) && equals(get(self, key), value);
        if (matches) remove(self, key);
        return matches;
      },
      'void clear()': (self) => removeWhere(new KeysView(self, false), () => true),
      'def compute(def,Function)': (self, key, change) => settle(self, key, change(key, get(self, key))),
      'def computeIfAbsent(def,Function)': (self, key, create) => get(self, key) ?? settle(self, key, create(key)),
      'def computeIfPresent(def,Function)': (self, key, change) =>
        get(self, key) === null ? null : settle(self, key, change(key, get(self, key))),
      'def merge(def,Object,Function)': (self, key, value, merge) =>
        settle(self, key, get(self, key) === null ? value : merge(get(self, key), value)),
      'Set keySet()': (self) => new KeysView(self, false),
      'Set entrySet()': (self) => new KeysView(self, true),
      'Collection values()': (self) => new ValuesView(self),
      'void forEach(Function)': mapped,
      'def each(Function)'(self, use) {
        mapped(self, use);
        return self;
      },
      'List collect(Function)': mapped,
      'int count(Predicate)': (self, test) => mapped(self, test).filter(Boolean).length,
      'boolean every(Predicate)': (self, test) => pairsOf(self).every((pair) => test(...pair)),
      'def find(Predicate)': (self, test) =>
        findResult(self, (key, value) => (test(key, value) ? new MapEntry(key, value, self) : null)),
      'Map findAll(Predicate)': (self, test) =>
        newMap(
          pairsOf(self).filter((pair) => test(...pair)),
          'LinkedHashMap',
        ),
      'def findResult(Function)': findResult,
      'def findResult(def,Function)': (self, fallback, change) => findResult(self, change) ?? fallback,
      'List findResults(Function)': (self, change) => mapped(self, change).filter((result) => result !== null),
      'Map groupBy(Function)'(self, classify) {
        const groups = groupsOf(pairsOf(self), (pair) => classify(...(pair as Value[])));
        const asMap = (pairs: Value[]): ValueMap => newMap(pairs as [Value, Value][], 'LinkedHashMap');
        return newMap(
          Array.from(groups, ([key, pairs]) => [key, asMap(pairs)]),
          'LinkedHashMap',
        );
      },
      'def getByPath(String)': getByPath,
      'def getByPath(String,def)': getByPath,
    }),
  };
}

function entryClass(): ClassDefinition {
  const partOf = (entry: Value, part: 'key' | 'value'): Value => {
    if (entry instanceof MapEntry) return entry[part];
    throw cannotCast(entry, 'java.util.Map.Entry', false);
  };
  const comparingBy =
    (part: 'key' | 'value') =>
    (compare = naturalOrder): Comparator =>
    (a, b) =>
      compare(partOf(a, part), partOf(b, part));
  return {
    name: 'java.util.Map$Entry',
    statics: statics({
      'Comparator comparingByKey()': comparingBy('key'),
      'Comparator comparingByKey(Comparator)': comparingBy('key'),
      'Comparator comparingByValue()': comparingBy('value'),
      'Comparator comparingByValue(Comparator)': comparingBy('value'),
    }),
    methods: methodsOf<MapEntry>()({
      'def getKey()': ({ key }) => key,
      'def getValue()': ({ value }) => value,
      'def setValue(def)'(self, value) {
        const old = self.value;
        if (self.map) put(self.map, self.key, value);
        self.value = value;
        return old;
      },
    }),
  };
}
