import { JavaObject, type Value, type ValueMap } from '../values.ts';
import { thrown } from './exceptions.ts';
import { JavaArray, SpecialList } from './objects.ts';
import { HashOrder, OrderedMap, OrderedSet, type KeyOrder } from './ordered.ts';
import { hashOf } from './ordering.ts';
import { equals, run, show, spend, spendOnItems, spendOnText } from './run.ts';

export type Collection = Value[] | Set<Value>;

/** An empty map or set takes as much memory as this many elements. */
const ITEMS_PER_TABLE = 4;
const readOnly = new WeakSet<object>();

export function makeReadOnly<T extends object>(container: T): T {
  readOnly.add(container);
  return container;
}

/** Comes before every change of a container. */
export function willChange(container: object): void {
  if (readOnly.has(container)) throw thrown('UnsupportedOperationException');
  run.onChange?.(container);
}

/** JavaScript's maps and sets compare objects by identity, so of equal keys the first stands for all. */
export function keyOf(value: Value, isStored = false): Value {
  if (typeof value === 'string' && value.length > 256) spendOnText(value.length);
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof JavaObject && value.identity() === undefined) return value;
  const hash = hashOf(value);
  const alike = (run.keys ??= new Map<number, Value[]>()).get(hash) ?? [];
  const first = alike.find((key) => equals(key, value));
  if (first === undefined && isStored) run.keys.set(hash, [...alike, value]);
  return first ?? value;
}

export function sizeOf(container: Collection | ValueMap): number {
  return Array.isArray(container) ? container.length : container.size;
}

export function listOf(items: Iterable<Value>): Value[] {
  const list = [...items];
  spend(8 + 2 * list.length);
  return list;
}

export function arrayOf(elementType: string, items: Iterable<Value>): JavaArray {
  const array = new JavaArray(elementType, items);
  spend(32 + 2 * array.length);
  return array;
}

export function newSet(items: Iterable<Value>, name = 'HashSet', order?: KeyOrder): OrderedSet {
  spendOnItems(ITEMS_PER_TABLE);
  const set = new OrderedSet(`java.util.${name}`, name === 'HashSet' ? new HashOrder() : order);
  for (const item of items) add(set, item);
  return set;
}

export function newMap(entries: Iterable<readonly [Value, Value]>, name = 'HashMap', order?: KeyOrder): OrderedMap {
  spendOnItems(ITEMS_PER_TABLE);
  const map = new OrderedMap(`java.util.${name}`, name === 'HashMap' ? new HashOrder() : order);
  for (const [key, value] of entries) put(map, key, value);
  return map;
}

export function get(map: ValueMap, key: Value): Value {
  return map.get(keyOf(key)) ?? null;
}

export function put(map: ValueMap, key: Value, value: Value): void {
  willChange(map);
  spendOnItems(1);
  map.set(keyOf(key, true), value);
}

export function add(collection: Collection, item: Value): boolean {
  if (collection instanceof KeysView || collection instanceof ValuesView) throw thrown('UnsupportedOperationException');
  willChange(collection);
  spendOnItems(1);
  if (Array.isArray(collection)) return collection.push(item) > 0;
  return collection.size < collection.add(keyOf(item, true)).size;
}

export function indexOf(list: readonly Value[], item: Value): number {
  const isPlain = typeof item !== 'object' && (typeof item !== 'string' || item.length <= 64);
  const index = isPlain ? list.indexOf(item) : list.findIndex((each) => equals(item, each));
  spend((index < 0 ? list.length : index) >> (isPlain ? 2 : 0));
  return index;
}

export function contains(collection: Collection, item: Value): boolean {
  return Array.isArray(collection) ? indexOf(collection, item) >= 0 : collection.has(keyOf(item));
}

export function removeAt(list: Value[], index: number): Value {
  willChange(list);
  spend((list.length - index) >> 4);
  if (list instanceof ValuesView) list.forget(index);
  return list.splice(index, 1)[0];
}

export function removeWhere(collection: Collection, test: (item: Value) => boolean): boolean {
  willChange(collection);
  const items = listOf(collection);
  const goes = items.map((item) => test(item));
  if (collection instanceof ValuesView) {
    for (let i = items.length - 1; i >= 0; i--) if (goes[i]) removeAt(collection, i);
  } else if (Array.isArray(collection)) {
    collection.length = 0;
    for (const [i, item] of items.entries()) if (!goes[i]) collection.push(item);
  } else for (const [i, item] of items.entries()) if (goes[i]) collection.delete(item);
  return goes.includes(true);
}

export function checkIndex(list: readonly Value[], index: number, end = list.length): number {
  if (index >= 0 && index < end) return index;
  const name = list instanceof JavaArray ? 'ArrayIndexOutOfBoundsException' : 'IndexOutOfBoundsException';
  throw thrown(name, `Index ${index} out of bounds for length ${list.length}`);
}

export class MapEntry extends JavaObject {
  constructor(
    readonly key: Value,
    public value: Value,
    readonly map?: ValueMap,
  ) {
    super();
  }

  get className(): string {
    return 'java.util.Map$Entry';
  }

  toString(): string {
    return `${show(this.key)}=${show(this.value)}`;
  }

  override identity(): Value {
    return [this.key, this.value];
  }
}

/** A map's keys or entries as they were when asked for. What is removed from it leaves the map too. */
export class KeysView extends Set<Value> {
  constructor(
    private readonly map: ValueMap,
    private readonly hasEntries: boolean,
  ) {
    spendOnItems(ITEMS_PER_TABLE + map.size);
    super(hasEntries ? Array.from(map, ([key, value]) => new MapEntry(key, value, map)) : map.keys());
  }

  override delete(item: Value): boolean {
    if (!super.delete(item)) return false;
    willChange(this.map);
    return this.map.delete(this.hasEntries ? (item as MapEntry).key : item);
  }
}

/** The same for a map's values. */
export class ValuesView extends SpecialList {
  private readonly ownKeys: Value[];

  constructor(private readonly owner: ValueMap) {
    super();
    spendOnItems(ITEMS_PER_TABLE + owner.size);
    this.ownKeys = [...owner.keys()];
    for (const value of owner.values()) this.push(value);
  }

  get className(): string {
    return 'java.util.Collection';
  }

  forget(index: number): void {
    willChange(this.owner);
    this.owner.delete(this.ownKeys.splice(index, 1)[0]);
  }
}
