import { JavaException, thrown } from '../runtime/exceptions.ts';
import { Lambda } from '../runtime/objects.ts';
import { compareNumbers, naturalOrder, type Comparator } from '../runtime/ordering.ts';
import { asBoolean, asInt, box, cannotCast, castToNumber, type NumericType } from '../runtime/primitives.ts';
import { equals, show } from '../runtime/run.ts';
import { JavaObject, type Value } from '../values.ts';
import { capitalized, methodsOf, statics, type ClassDefinition, type NativeTypes } from './java-class.ts';

const INTERFACES =
  'Function BiFunction UnaryOperator BinaryOperator Predicate BiPredicate Consumer BiConsumer Supplier ToIntFunction ToLongFunction ToDoubleFunction'.split(
    ' ',
  );

export class Optional extends JavaObject {
  constructor(
    readonly value: Value,
    /** Of one that a stream of numbers has given. */
    readonly type?: NumericType,
  ) {
    super();
  }

  get className(): string {
    return `java.util.${this.name}`;
  }

  toString(): string {
    return this.value === null ? `${this.name}.empty` : `${this.name}[${show(this.value)}]`;
  }

  private get name(): string {
    return `Optional${capitalized(this.type ?? '')}`;
  }

  override identity(): Value {
    return [this.value];
  }

  get(): Value {
    if (this.value === null) throw thrown('NoSuchElementException', 'No value present');
    return this.value;
  }
}

/** Where Java takes null for the natural order. */
export function comparatorOf(value: Value): Comparator {
  if (value === null) return naturalOrder;
  if (value instanceof Lambda) return (a, b) => asInt(value.call(a, b));
  throw thrown('ClassCastException', `[${show(value)}] is not a comparator`);
}

export const reversed =
  (compare: Comparator): Comparator =>
  (a, b) =>
    compare(b, a);

const byKey =
  (keyOf: NativeTypes['Function'], compare = naturalOrder): Comparator =>
  (a, b) =>
    compare(keyOf(a), keyOf(b));

const byNumber =
  (type: NumericType) =>
  (keyOf: NativeTypes['Function']): Comparator =>
    byKey(keyOf, (a, b) => compareNumbers(castToNumber(a, type, false), castToNumber(b, type, false)));

const withNulls =
  (side: number) =>
  (compare: Comparator): Comparator =>
  (a, b) =>
    a === null || b === null ? side * (Number(a === null) - Number(b === null)) : compare(a, b);

function then(first: Lambda, second: Comparator): Comparator {
  return (a, b) => asInt(first.call(a, b)) || second(a, b);
}

export function functionClasses(): ClassDefinition[] {
  const call = (self: Lambda, ...args: Value[]): Value => self.call(...args);
  const holds = (self: Lambda, ...args: Value[]): boolean => asBoolean(call(self, ...args));
  const common = {
    statics: statics({
      'Function identity()': () => (value) => value,
      'Predicate isEqual(def)': (wanted) => (value) => equals(wanted, value),
    }),
    methods: methodsOf<Lambda>()({
      'def get()': call,
      'def apply(def)': call,
      'def apply(def,def)': call,
      'def applyAsInt(def)': call,
      'def applyAsLong(def)': call,
      'def applyAsDouble(def)': call,
      'void accept(def)': call,
      'void accept(def,def)': call,
      'boolean test(def)': holds,
      'boolean test(def,def)': holds,
      'Function andThen(Function)':
        (self, after) =>
        (...args) =>
          after(call(self, ...args)),
      'Function compose(Function)': (self, before) => (value) => call(self, before(value)),
      'Predicate negate()':
        (self) =>
        (...args) =>
          !holds(self, ...args),
      'Predicate and(Predicate)':
        (self, other) =>
        (...args) =>
          holds(self, ...args) && other(...args),
      'Predicate or(Predicate)':
        (self, other) =>
        (...args) =>
          holds(self, ...args) || other(...args),
    }),
  };
  return [
    ...INTERFACES.map((name) => ({ name: `java.util.function.${name}`, ...common })),
    { name: 'org.opensearch.painless.Lambda', parents: [...INTERFACES, 'Comparator'] },
    comparatorClass(),
    optionalClass(),
    ...['Int', 'Long', 'Double'].map((type) => ({ ...optionalClass(), name: `java.util.Optional${type}` })),
  ];
}

function comparatorClass(): ClassDefinition {
  return {
    name: 'java.util.Comparator',
    statics: statics({
      'Comparator naturalOrder()': () => naturalOrder,
      'Comparator reverseOrder()': () => reversed(naturalOrder),
      'Comparator comparing(Function)': byKey,
      'Comparator comparing(Function,Comparator)': byKey,
      'Comparator comparingInt(Function)': byNumber('int'),
      'Comparator comparingLong(Function)': byNumber('long'),
      'Comparator comparingDouble(Function)': byNumber('double'),
      'Comparator nullsFirst(Comparator)': withNulls(-1),
      'Comparator nullsLast(Comparator)': withNulls(1),
    }),
    methods: methodsOf<Lambda>()({
      'int compare(def,def)': (self, a, b) => asInt(self.call(a, b)),
      'Comparator reversed()': (self) => reversed(comparatorOf(self)),
      'Comparator thenComparing(def)': (self, next) =>
        then(self, next instanceof Lambda && next.arity === 1 ? byKey(next.call) : comparatorOf(next)),
      'Comparator thenComparing(Function,Comparator)': (self, keyOf, compare) => then(self, byKey(keyOf, compare)),
      'Comparator thenComparingInt(Function)': (self, keyOf) => then(self, byNumber('int')(keyOf)),
      'Comparator thenComparingLong(Function)': (self, keyOf) => then(self, byNumber('long')(keyOf)),
      'Comparator thenComparingDouble(Function)': (self, keyOf) => then(self, byNumber('double')(keyOf)),
    }),
  };
}

function optionalClass(): ClassDefinition {
  const get = (self: Optional): Value => self.get();
  return {
    name: 'java.util.Optional',
    statics: statics({
      'def empty()': () => new Optional(null),
      'def of(Object)': (value) => new Optional(value),
      'def ofNullable(def)': (value) => new Optional(value),
    }),
    methods: methodsOf<Optional>()({
      'def get()': get,
      'def getAsInt()': get,
      'def getAsLong()': get,
      'def getAsDouble()': get,
      'boolean isPresent()': ({ value }) => value !== null,
      'void ifPresent(Function)': ({ value }, use) => value !== null && use(value),
      'def orElse(def)': ({ value, type }, other) =>
        value ?? (type ? box(type, castToNumber(other, type, false)) : other),
      'def orElseGet(Function)': ({ value }, supply) => value ?? supply(),
      'def orElseThrow(Function)'({ value }, create) {
        if (value !== null) return value;
        const exception = create();
        throw exception instanceof JavaException
          ? thrown(exception.name, exception.message)
          : cannotCast(exception, 'java.lang.Exception', false);
      },
      'def filter(Predicate)': ({ value }, test) => new Optional(value !== null && test(value) ? value : null),
      'def map(Function)': ({ value }, change) => new Optional(value === null ? null : change(value)),
      'def flatMap(Function)': (self, change) => (self.value === null ? self : change(self.value)),
    }),
  };
}
