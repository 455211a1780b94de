import { withRoom } from '../../../runtime/memory.ts';
import { WINDOW_SHIFT, WINDOW_SIZE } from '../../../segment/format.ts';
import type { NumberStream } from '../../../segment/number-stream.ts';
import type { Batch } from '../../match/batch.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { NO_INTS } from '../values/no-values.ts';
import type { ValueReader } from '../values/value-reader.ts';
import type { Bins } from './bins.ts';

/** With more, adding the counts up costs about as much as counting each document does. */
const MOST_KEYS = WINDOW_SIZE / 2;
const FEW_BINS = 4;
/** No other kernel counts these. */
const FEW_UNEVEN_BINS = 12;
const OWN_KEYS = { step: 1, origin: 0 };

/** How many of a whole window's documents have each key, counted by a kernel. */
export class WindowTally {
  size = 0;
  firstKey = 0;
  counts = NO_INTS;

  constructor(private readonly scope: SegmentScope) {}

  /** For a window that the reader has peeked at. Returns false if it is not one that the kernel can count. */
  take(batch: Batch, reader: ValueReader, bins: Bins | undefined, firstKey: number, lastKey: number): boolean {
    const size = lastKey - firstKey + 1;
    const suits =
      size <= MOST_KEYS && Number.isSafeInteger(firstKey) && reader.isIntegral && (bins?.areNumbered ?? true);
    if (!suits || !reader.column || !reader.isWholeWindow(batch)) return false;
    const { values } = reader.column;
    const window = batch.firstDoc >> WINDOW_SHIFT;
    this.counts = withRoom(this.scope, this.counts, size);
    if (!(
      bins &&
      size <= (bins.even ? FEW_BINS : FEW_UNEVEN_BINS) &&
      this.countByBoundaries(values, window, bins, firstKey, size)
    )) {
      const even = bins ? bins.even : OWN_KEYS;
      if (!even) return false;
      const { kernels, doublesAddress, ints, intsAddress } = this.scope.segment.arena;
      values.decode(window);
      kernels.tallyBins(doublesAddress, batch.count, even.origin, even.step, firstKey, size, intsAddress);
      this.counts.set(ints.subarray(0, size));
    }
    this.size = size | 0;
    this.firstKey = firstKey;
    return true;
  }

  /** The usual case for documents in order of time. It works on the packed values, and for bins of any length. */
  private countByBoundaries(values: NumberStream, window: number, bins: Bins, firstKey: number, size: number): boolean {
    let before = 0;
    for (let i = 1; i < size; i++) {
      const boundary = Math.ceil(bins.startOf(firstKey + i));
      // With a fractional interval, rounding may put a bin's start in its neighbour.
      if (bins.keyOf(boundary) !== firstKey + i || bins.keyOf(boundary - 1) !== firstKey + i - 1) return false;
      const below = values.countBelow(window, boundary);
      this.counts[i - 1] = below - before;
      before = below;
    }
    this.counts[size - 1] = values.blockLength(window) - before;
    return true;
  }
}
