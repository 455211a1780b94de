import { withRoom, type Meter } from '../../../../runtime/memory.ts';
import { NO_DOUBLES, NO_INTS } from '../../values/no-values.ts';

/** Orders two different numbers of one lane, where that is not by their size. */
export type LaneOrder = (a: number, b: number) => number;

/**
 * Keeps each owner's least `capacity` rows of doubles, compared lane by lane. The heaps share one array, in which a
 * heap moves to twice the room when it is full, so an owner with few rows takes little. The greatest row is the first.
 */
export class OwnerHeaps {
  /** Row 0 is the candidate: fill it, then call `offer`. */
  cells = NO_DOUBLES;
  /** By owner, the number of its first row and how many it has. */
  starts = NO_INTS;
  sizes = NO_INTS;
  /** By owner. A row whose first lane is above this cannot get in. */
  limits = NO_DOUBLES;
  rowCount = 0;
  private end = 1;

  constructor(
    readonly width: number,
    private readonly capacity: number,
    private readonly orders: readonly (LaneOrder | undefined)[],
    private readonly meter: Meter,
  ) {
    this.cells = withRoom(meter, this.cells, width);
  }

  reserve(ownerCount: number): void {
    const { length } = this.limits;
    if (ownerCount <= length) return;
    this.starts = withRoom(this.meter, this.starts, ownerCount);
    this.sizes = withRoom(this.meter, this.sizes, ownerCount);
    this.limits = withRoom(this.meter, this.limits, ownerCount).fill(Infinity, length);
  }

  offer(owner: number): void {
    const size = this.sizes[owner];
    const isFull = size === this.capacity;
    if (!isFull && (size & (size - 1)) === 0) this.relocate(owner, size);
    const start = this.starts[owner];
    let at = 0;
    if (isFull) {
      if (this.compare(0, start) >= 0) return;
      for (let child = 1; child < size; child = 2 * at + 1) {
        if (child + 1 < size && this.compare(start + child + 1, start + child) > 0) child++;
        if (this.compare(0, start + child) >= 0) break;
        this.copy(start + child, start + at);
        at = child;
      }
    } else {
      for (at = size; at > 0 && this.compare(0, start + ((at - 1) >> 1)) > 0; at = (at - 1) >> 1)
        this.copy(start + ((at - 1) >> 1), start + at);
      this.sizes[owner]++;
      this.rowCount++;
    }
    this.copy(0, start + at);
    if (this.sizes[owner] === this.capacity && !this.orders[0]) this.limits[owner] = this.cells[start * this.width];
  }

  private relocate(owner: number, size: number): void {
    const { width, end } = this;
    const start = this.starts[owner];
    this.end += Math.min(Math.max(1, 2 * size), this.capacity);
    this.cells = withRoom(this.meter, this.cells, this.end * width);
    this.cells.copyWithin(end * width, start * width, (start + size) * width);
    this.starts[owner] = end;
  }

  private compare(a: number, b: number): number {
    const { cells, width } = this;
    for (let lane = 0; lane < width; lane++) {
      const left = cells[a * width + lane];
      const right = cells[b * width + lane];
      if (left !== right) return this.orders[lane]?.(left, right) ?? (left < right ? -1 : 1);
    }
    return 0;
  }

  private copy(from: number, to: number): void {
    const { cells, width } = this;
    for (let lane = 0; lane < width; lane++) cells[to * width + lane] = cells[from * width + lane];
  }
}
