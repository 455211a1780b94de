import { illegalArgument } from '../../../../common/errors.ts';
import { withRoom, type Meter } from '../../../../runtime/memory.ts';
import { NO_BUCKET } from '../../aggregator.ts';
import { NO_DOUBLES } from '../../values/no-values.ts';
import type { OwnedValues } from '../../values/owned-values.ts';
import { CentroidWriter, NO_CENTROIDS, PURE, ROW_WIDTH, union, type Centroids } from './centroids.ts';
import type { Method } from './methods.ts';
import { sortDoubles } from './sort-doubles.ts';

/** Values wait until there are this many, or as many as their owner has rows, and are then sorted together. */
const LEAST_WAITING = 2048;
const BYTES_PER_OWNER = 16;
const BYTES_PER_LIST = 192;

/** The distribution of each owner's values. */
export class Digests {
  /** Complete once `settle` has been called for the owner. */
  readonly all: Centroids[] = [];
  private readonly waiting: (number[] | undefined)[] = [];
  private sortBuffer = NO_DOUBLES;

  constructor(
    private readonly method: Method,
    private readonly meter: Meter,
  ) {}

  reserve(ownerCount: number): void {
    const { all, waiting } = this;
    this.meter.charge(BYTES_PER_OWNER * Math.max(0, ownerCount - all.length));
    while (all.length < ownerCount) {
      all.push(NO_CENTROIDS);
      waiting.push(undefined);
    }
  }

  of(owner: number): Centroids {
    return owner === NO_BUCKET || owner >= this.all.length ? NO_CENTROIDS : this.all[owner];
  }

  add({ count, values, owners, owner }: OwnedValues): void {
    const { all, waiting, meter } = this;
    meter.charge(8 * count);
    for (let i = 0; i < count; i++) {
      const at = owners ? owners[i] : owner;
      const list = waiting[at];
      if (!list) {
        meter.charge(BYTES_PER_LIST);
        waiting[at] = [values[i]];
      } else if (list.push(values[i]) >= LEAST_WAITING && ROW_WIDTH * list.length >= all[at].length) {
        this.settle(at);
      }
    }
  }

  /** Takes the counts of the integers from `least` on. */
  addCounts(owner: number, least: number, counts: Int32Array, from: number, to: number): void {
    let distinct = 0;
    for (let at = from; at < to; at++) if (counts[at] > 0) distinct++;
    if (distinct === 0) return;
    const rows = new CentroidWriter(distinct);
    for (let at = from; at < to; at++)
      if (counts[at] > 0) rows.add(this.method.round(least + (at - from)), counts[at], PURE);
    this.merge(owner, rows.finish());
  }

  merge(owner: number, rows: Centroids): void {
    if (rows.length === 0) return;
    const { all, meter } = this;
    const old = all[owner];
    // The union is made beside both its parts.
    const room = bytesOf(old) + 2 * bytesOf(rows);
    meter.charge(room);
    all[owner] = this.method.bound(union(old, rows));
    meter.charge(bytesOf(all[owner]) - bytesOf(old) - room);
  }

  settle(owner: number): void {
    const { method, meter } = this;
    const list = this.waiting[owner];
    if (!list) return;
    const count = list.length;
    const sorted = (this.sortBuffer = withRoom(meter, this.sortBuffer, count));
    sorted.set(list);
    sortDoubles(sorted, 0, count);
    if (Number.isNaN(sorted[count - 1])) throw illegalArgument('Cannot add NaN to a distribution');
    const rows = new CentroidWriter(count);
    for (let i = 0; i < count; i++) rows.add(method.round(sorted[i]), 1, PURE);
    this.waiting[owner] = undefined;
    meter.charge(-8 * count - BYTES_PER_LIST);
    this.merge(owner, rows.finish());
  }
}

function bytesOf(rows: Centroids): number {
  return rows.length === 0 ? 0 : BYTES_PER_LIST + 8 * rows.length;
}
