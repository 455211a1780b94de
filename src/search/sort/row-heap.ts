import type { Meter } from '../../runtime/memory.ts';

/** Keeps the least `capacity` rows of doubles, compared lane by lane. The greatest kept row is row 0. */
export class RowHeap {
  size = 0;
  /** Row `r` is `[r * width, (r + 1) * width)`. A plain array is much cheaper to make than a typed one. */
  readonly rows: number[] = [];
  /** Fill this, then call `offer`. */
  readonly candidate: number[];

  constructor(
    readonly width: number,
    private readonly capacity: number,
    private readonly meter: Meter,
  ) {
    this.candidate = new Array<number>(width).fill(0.5);
  }

  /** A row whose first lane is above this cannot get in. */
  get limit(): number {
    return this.size < this.capacity ? Infinity : this.rows[0];
  }

  offer(): void {
    const { width, candidate } = this;
    let at = 0;
    if (this.size < this.capacity) {
      this.meter.charge(8 * width);
      for (let lane = 0; lane < width; lane++) this.rows.push(candidate[lane]);
      for (at = this.size++; at > 0 && this.compareCandidate((at - 1) >> 1) > 0; at = (at - 1) >> 1)
        this.move((at - 1) >> 1, at);
    } else {
      if (this.compareCandidate(0) >= 0) return;
      for (let child = 1; child < this.size; child = 2 * at + 1) {
        if (child + 1 < this.size && this.compareRows(child + 1, child) > 0) child++;
        if (this.compareCandidate(child) >= 0) break;
        this.move(child, at);
        at = child;
      }
    }
    for (let lane = 0; lane < width; lane++) this.rows[at * width + lane] = candidate[lane];
  }

  private compareCandidate(row: number): number {
    const { rows, width, candidate } = this;
    for (let lane = 0, at = row * width; lane < width; lane++, at++) {
      if (candidate[lane] !== rows[at]) return candidate[lane] < rows[at] ? -1 : 1;
    }
    return 0;
  }

  private compareRows(a: number, b: number): number {
    const { rows, width } = this;
    for (let lane = 0; lane < width; lane++) {
      if (rows[a * width + lane] !== rows[b * width + lane])
        return rows[a * width + lane] < rows[b * width + lane] ? -1 : 1;
    }
    return 0;
  }

  private move(from: number, to: number): void {
    const { rows, width } = this;
    for (let lane = 0; lane < width; lane++) rows[to * width + lane] = rows[from * width + lane];
  }
}
