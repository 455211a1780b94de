import { inHashOrder } from '../java/hashes.ts';
import type { Value } from '../values.ts';
import { hashOf, naturalOrder, type Comparator } from './ordering.ts';
import { asLoopInResult, spend } from './run.ts';

/** The order in which one of Java's maps or sets gives its keys. */
export interface KeyOrder {
  arrange(keys: () => Iterable<Value>): readonly Value[];
  /** The key that is there already and counts as the same, or else the key itself. */
  resolve(key: Value): Value;
  added(key: Value): void;
  removed(key: Value): void;
}

export class HashOrder implements KeyOrder {
  private arranged: Value[] | undefined;

  arrange(keys: () => Iterable<Value>): readonly Value[] {
    try {
      return (this.arranged ??= inHashOrder([...keys()], hashOf));
    } catch (error) {
      throw asLoopInResult(error);
    }
  }

  resolve(key: Value): Value {
    return key;
  }

  added(): void {
    this.arranged = undefined;
  }

  removed(): void {
    this.arranged = undefined;
  }
}

export class TreeOrder implements KeyOrder {
  readonly sorted: Value[] = [];

  constructor(readonly compare: Comparator = naturalOrder) {}

  arrange(): readonly Value[] {
    spend(this.sorted.length);
    return [...this.sorted];
  }

  resolve(key: Value): Value {
    const found = this.sorted[this.countBefore(key)];
    return found !== undefined && this.compare(key, found) === 0 ? found : key;
  }

  added(key: Value): void {
    spend(this.sorted.length >> 6);
    this.sorted.splice(this.countBefore(key), 0, key);
  }

  removed(key: Value): void {
    spend(this.sorted.length >> 6);
    this.sorted.splice(this.countBefore(key), 1);
  }

  /** How many keys are less than this one, or no greater. */
  countBefore(key: Value, orEqual = false): number {
    let low = 0;
    for (let high = this.sorted.length; low < high;) {
      const middle = (low + high) >> 1;
      if (this.compare(this.sorted[middle], key) < (orEqual ? 1 : 0)) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** A map that a script has made. Without an order, it keeps that of insertion. */
export class OrderedMap extends Map<Value, Value> {
  constructor(
    readonly className: string,
    readonly order?: KeyOrder,
  ) {
    super();
  }

  override has(key: Value): boolean {
    return super.has(resolve(this.order, key));
  }

  override get(key: Value): Value | undefined {
    return super.get(resolve(this.order, key));
  }

  override set(key: Value, value: Value): this {
    key = resolve(this.order, key);
    if (!super.has(key)) this.order?.added(key);
    return super.set(key, value);
  }

  override delete(key: Value): boolean {
    const wasThere = super.delete(resolve(this.order, key));
    if (wasThere) this.order?.removed(key);
    return wasThere;
  }

  override keys(): MapIterator<Value> {
    return this.order?.arrange(() => super.keys()).values() ?? super.keys();
  }

  override values(): MapIterator<Value> {
    return Array.from(this, ([, value]) => value).values();
  }

  override entries(): MapIterator<[Value, Value]> {
    return Array.from(this.keys(), (key): [Value, Value] => [key, super.get(key) ?? null]).values();
  }

  override [Symbol.iterator](): MapIterator<[Value, Value]> {
    return this.entries();
  }
}

/** A set that a script has made. Without an order, it keeps that of insertion. */
export class OrderedSet extends Set<Value> {
  constructor(
    readonly className: string,
    readonly order?: KeyOrder,
  ) {
    super();
  }

  override has(key: Value): boolean {
    return super.has(resolve(this.order, key));
  }

  override add(key: Value): this {
    key = resolve(this.order, key);
    if (!super.has(key)) this.order?.added(key);
    return super.add(key);
  }

  override delete(key: Value): boolean {
    const wasThere = super.delete(resolve(this.order, key));
    if (wasThere) this.order?.removed(key);
    return wasThere;
  }

  override [Symbol.iterator](): SetIterator<Value> {
    return this.order?.arrange(() => super.values()).values() ?? super.values();
  }
}

function resolve(order: KeyOrder | undefined, key: Value): Value {
  return order ? order.resolve(key) : key;
}
