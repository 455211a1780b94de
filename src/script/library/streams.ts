import { add, arrayOf, listOf, newSet } from '../runtime/containers.ts';
import { thrown } from '../runtime/exceptions.ts';
import { JavaArray } from '../runtime/objects.ts';
import { naturalOrder, type Comparator } from '../runtime/ordering.ts';
import { asDouble, box, castToNumber } from '../runtime/primitives.ts';
import { spend } from '../runtime/run.ts';
import { Double, JavaObject, type Value } from '../values.ts';
import { Optional, reversed } from './functions.ts';
import { capitalized, methodsOf, statics, type ClassDefinition, type NativeTypes } from './java-class.ts';

export type StreamType = 'int' | 'long' | 'double';
type Change = NativeTypes['Function'];

/** As in Java, nothing is done until a result is asked for. Numbers in it are boxed. */
export class Stream extends JavaObject {
  private isUsed = false;

  constructor(
    private readonly items: Iterable<Value>,
    readonly type?: StreamType,
  ) {
    super();
    spend(16);
  }

  get className(): string {
    return `java.util.stream.${capitalized(this.type ?? '')}Stream`;
  }

  toString(): string {
    return this.className;
  }

  *[Symbol.iterator](): Generator<Value> {
    if (this.isUsed) throw thrown('IllegalStateException', 'stream has already been operated upon or closed');
    this.isUsed = true;
    for (const item of this.items) {
      spend(8);
      yield item;
    }
  }

  /** A stream of what `expand` gives for each item. */
  flatMap(expand: (item: Value) => Iterable<Value>, type: StreamType | undefined): Stream {
    return new Stream(expanded(this, expand, type), type);
  }

  find(test: (item: Value) => boolean): Value | undefined {
    for (const item of this) if (test(item)) return item;
    return undefined;
  }

  reduce(start: Value | undefined, combine: Change): Value {
    let result = start === undefined ? start : inType(start, this.type);
    for (const item of this) result = result === undefined ? item : inType(combine(result, item), this.type);
    return result ?? null;
  }
}

function inType(value: Value, type: StreamType | undefined): Value {
  return type ? box(type, castToNumber(value, type, false)) : value;
}

function* expanded(
  items: Iterable<Value>,
  expand: (item: Value) => Iterable<Value>,
  type?: StreamType,
): Generator<Value> {
  for (const item of items) for (const part of expand(item)) yield inType(part, type);
}

function* firstOf(items: Iterable<Value>, count: bigint): Generator<Value> {
  if (count <= 0n) return;
  for (const item of items) {
    yield item;
    if (--count === 0n) return;
  }
}

function* range(from: bigint, to: bigint, type: StreamType): Generator<Value> {
  for (let n = from; n < to; n++) yield type === 'int' ? Number(n) : n;
}

export function leastOf(items: Iterable<Value>, compare: Comparator): Value {
  let least: Value | undefined;
  for (const item of items) if (least === undefined || compare(item, least) < 0) least = item;
  return least ?? null;
}

/** Doubles are added with Kahan's compensation, as Java's streams do. */
export function sumOf(items: readonly Value[], type: StreamType): Value {
  if (type !== 'double') {
    const sum = items.reduce<bigint>((total, item) => total + BigInt(castToNumber(item, type, false)), 0n);
    return type === 'int' ? Number(BigInt.asIntN(32, sum)) : BigInt.asIntN(64, sum);
  }
  let [sum, lost, plain] = [0, 0, 0];
  for (const value of items.map(asDouble)) {
    const next = sum + (value - lost);
    [sum, lost, plain] = [next, next - sum - (value - lost), plain + value];
  }
  return new Double(Number.isFinite(plain) ? sum - lost : plain);
}

export function averageOf(items: readonly Value[]): Double | null {
  return items.length === 0 ? null : new Double(asDouble(sumOf(items, 'double')) / items.length);
}

export function streamClasses(): ClassDefinition[] {
  const mapTo = (type?: StreamType) => (self: Stream, change: Change) => self.flatMap((item) => [change(item)], type);
  const flatMapTo = (type?: StreamType) => (self: Stream, expand: Change) =>
    self.flatMap((item) => asStream(expand(item)), type);
  const sorted = (self: Stream, compare = naturalOrder): Stream => new Stream(listOf(self).sort(compare), self.type);
  const least = (self: Stream, compare = naturalOrder): Optional => new Optional(leastOf(self, compare), self.type);
  const greatest = (self: Stream, compare = naturalOrder): Optional => least(self, reversed(compare));
  const first = (self: Stream): Optional => new Optional(self.find(() => true) ?? null, self.type);
  const forEach = (self: Stream, use: Change): void => {
    for (const item of self) use(item);
  };
  const base = methodsOf<Stream>()({
    'def filter(Predicate)': (self, test) => self.flatMap((item) => (test(item) ? [item] : []), self.type),
    'def map(Function)': (self, change) => mapTo(self.type)(self, change),
    'def mapToObj(Function)': mapTo(),
    'def mapToInt(Function)': mapTo('int'),
    'def mapToLong(Function)': mapTo('long'),
    'def mapToDouble(Function)': mapTo('double'),
    'def boxed()': (self) => new Stream(self),
    'def asLongStream()': (self) => self.flatMap((item) => [item], 'long'),
    'def asDoubleStream()': (self) => self.flatMap((item) => [item], 'double'),
    'def flatMap(Function)': (self, expand) => flatMapTo(self.type)(self, expand),
    'def flatMapToInt(Function)': flatMapTo('int'),
    'def flatMapToLong(Function)': flatMapTo('long'),
    'def flatMapToDouble(Function)': flatMapTo('double'),
    'def peek(Function)': (self, use) =>
      mapTo(self.type)(self, (item) => {
        use(item);
        return item;
      }),
    'def distinct()'(self) {
      const seen = newSet([], 'LinkedHashSet');
      return self.flatMap((item) => (add(seen, item) ? [item] : []), self.type);
    },
    'def sorted()': sorted,
    'def sorted(Comparator)': sorted,
    'def limit(long)': (self, count) => new Stream(firstOf(self, count), self.type),
    'def skip(long)': (self, count) => self.flatMap((item) => (count-- > 0n ? [] : [item]), self.type),
    'def sequential()': (self) => self,
    'void forEach(Function)': forEach,
    'void forEachOrdered(Function)': forEach,
    'boolean anyMatch(Predicate)': (self, test) => self.find(test) !== undefined,
    'boolean allMatch(Predicate)': (self, test) => self.find((item) => !test(item)) === undefined,
    'boolean noneMatch(Predicate)': (self, test) => self.find(test) === undefined,
    'def findFirst()': first,
    'def findAny()': first,
    'long count()': (self) => BigInt(listOf(self).length),
    'def sum()': (self) => sumOf(listOf(self), self.type ?? 'double'),
    'def average()': (self) => new Optional(averageOf(listOf(self)), 'double'),
    'def min()': least,
    'def min(Comparator)': least,
    'def max()': greatest,
    'def max(Comparator)': greatest,
    'def reduce(Function)': (self, combine) => new Optional(self.reduce(undefined, combine), self.type),
    'def reduce(def,Function)': (self, start, combine) => self.reduce(start, combine),
    'def reduce(def,Function,Function)': (self, start, combine) => self.reduce(start, combine),
    'def collect(Collector)': (self, collector) => collector.collect(listOf(self)),
    'def collect(Function,Function,Function)'(self, create, put) {
      const result = create();
      for (const item of self) put(result, item);
      return result;
    },
    'def toArray()': (self) => arrayOf(self.type ?? 'def', self),
  });
  return [
    { name: 'java.util.stream.BaseStream', methods: base },
    ...([undefined, 'int', 'long', 'double'] as const).map(streamClass),
  ];
}

function asStream(value: Value): Iterable<Value> {
  if (value === null || value instanceof Stream) return value ?? [];
  throw thrown('ClassCastException', 'the function of [flatMap] must give a stream');
}

function streamClass(type: StreamType | undefined): ClassDefinition {
  return {
    name: `java.util.stream.${capitalized(type ?? '')}Stream`,
    parents: ['BaseStream'],
    statics: statics({
      'def empty()': () => new Stream([], type),
      'def of(def)': (items) =>
        new Stream(items instanceof JavaArray ? items : [items]).flatMap((item) => [item], type),
      'def concat(def,def)': (a, b) => new Stream([a, b]).flatMap(asStream, type),
      'def range(long,long)': (from, to) => new Stream(range(from, to, type ?? 'int'), type),
      'def rangeClosed(long,long)': (from, to) => new Stream(range(from, to + 1n, type ?? 'int'), type),
    }),
  };
}
