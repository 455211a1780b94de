/**
 * What is in flight, by small numbers that are reused. It stands in for a `Map` or `Set` that changes with every request:
 * V8 chains the tables that those outgrow, which keeps every ended request alive until a full garbage collection.
 */
export class Roster<Item extends object> {
  private readonly items: (Item | undefined)[] = [];
  private readonly vacant: number[] = [];

  get size(): number {
    return this.items.length - this.vacant.length;
  }

  /** Returns the item's number. */
  add(item: Item): number {
    const number = this.vacant.pop() ?? this.items.length;
    this.items[number] = item;
    return number;
  }

  get(number: number): Item | undefined {
    return this.items[number];
  }

  remove(number: number): Item | undefined {
    const item = this.items[number];
    if (!item) return undefined;
    this.items[number] = undefined;
    this.vacant.push(number);
    return item;
  }

  /** In no order. */
  all(): Item[] {
    return this.items.filter((item) => item !== undefined);
  }
}
