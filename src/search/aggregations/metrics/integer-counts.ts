import { allocate } from '../../../runtime/memory.ts';
import type { Batch } from '../../match/batch.ts';
import { WindowTally } from '../buckets/window-tally.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { OwnedValues } from '../values/owned-values.ts';
import type { Rows } from '../values/rows.ts';
import type { ValueReader } from '../values/value-reader.ts';

const FEW_CELLS = 1 << 12;
export const MOST_CELLS = 1 << 20;

/** Counts integers of a narrow range, so that a sketch is given each of them once and not once for each document. */
export class IntegerCounts {
  readonly least: number;
  readonly width: number;
  /** An owner's count of a value is at `owner * width + value - least`. */
  readonly counts: Int32Array;
  private readonly values: OwnedValues;
  private readonly tally: WindowTally;
  private isKnown = false;

  /** Whether a table for so many owners is small, both in itself and beside the values that it counts. */
  static suits({ isIntegral, min, max, mostValues }: ValueReader, ownerLimit: number, mostCells = MOST_CELLS): boolean {
    return isIntegral && min <= max && (max - min + 1) * ownerLimit <= Math.min(mostCells, FEW_CELLS + 2 * mostValues);
  }

  /** If `wantsPresence`, a count above 0 tells only that there is such a value. */
  constructor(
    private readonly reader: ValueReader,
    readonly ownerCount: number,
    scope: SegmentScope,
    private readonly wantsPresence: boolean,
  ) {
    this.least = reader.min;
    this.width = (reader.max - reader.min + 1) | 0;
    this.counts = allocate(scope, Int32Array, this.width * ownerCount);
    this.values = new OwnedValues(scope, false);
    this.tally = new WindowTally(scope);
  }

  prepare(batch: Batch, isUndivided: boolean): number {
    const { reader, tally } = this;
    tally.size = 0;
    this.isKnown = false;
    if (isUndivided && reader.peek(batch)) {
      const { windowMin, windowMax } = reader;
      this.isKnown = this.wantsPresence && this.ownerCount === 1 && this.hasAll(windowMin, windowMax);
      if (this.isKnown || tally.take(batch, reader, undefined, windowMin, windowMax)) return 1;
    }
    reader.load(batch);
    return reader.mostPerDoc;
  }

  collect(rows: Rows): void {
    const { reader, tally, counts, width, least } = this;
    if (this.isKnown) return;
    if (tally.size > 0) {
      const { size, counts: added } = tally;
      for (let i = 0, at = rows.owner * width + ((tally.firstKey - least) | 0); i < size; i++) counts[at++] += added[i];
      return;
    }
    const { count, values, owners, owner } = this.values.join(rows, reader, reader.values, undefined);
    if (owners) for (let i = 0; i < count; i++) counts[owners[i] * width + ((values[i] - least) | 0)]++;
    else for (let i = 0, first = owner * width; i < count; i++) counts[first + ((values[i] - least) | 0)]++;
  }

  /** Gives up where looking would cost more than counting a window does. */
  private hasAll(from: number, to: number): boolean {
    const { counts, least } = this;
    if (to - from >= FEW_CELLS) return false;
    for (let at = (from - least) | 0, last = (to - least) | 0; at <= last; at++) if (counts[at] === 0) return false;
    return true;
  }
}
