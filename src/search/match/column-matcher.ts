import type { Meter } from '../../runtime/memory.ts';
import { ColumnCursor, type Column } from '../../segment/column.ts';
import { NO_MORE_DOCS, WINDOW_SHIFT, WINDOW_SIZE } from '../../segment/format.ts';
import type { Segment } from '../../segment/segment.ts';
import { borrowBatch, returnBatches, type Batch } from './batch.ts';
import { AllDocs, ConstantMatcher, docsInWindow } from './constant-matchers.ts';
import { NO_MATCH, type Matcher } from './matcher.ts';
import { Overlap, type ValueRanges } from './value-ranges.ts';

/** Listing a column's matches means scanning it, so it leads a conjunction only if the others are not much rarer. */
const LEAST_SHARE = 1 / 16;
/** Keeps one call of `firstCandidate` short. */
const WINDOWS_TO_LOOK_AHEAD = 256;

/** The documents that have a value in `ranges`, or undefined if the column's extremes show that none does. */
export function matchColumn(
  segment: Segment,
  column: Column,
  ranges: ValueRanges,
  score: number,
  meter: Meter,
): Matcher | undefined {
  const overlap = ranges.overlap(column.values.min, column.values.max, !column.residuals);
  if (overlap === Overlap.None) return undefined;
  if (overlap === Overlap.All && column.docCount === segment.docCount) return new AllDocs(segment.docCount, score);
  return new ColumnMatcher(segment, column, ranges, score, meter);
}

/** Scans a column. Blocks whose minimum and maximum settle the matter are not decoded. */
class ColumnMatcher extends ConstantMatcher {
  readonly cost: number;
  private cursor: ColumnCursor | undefined;
  private lastWindow = -1;
  private lastOverlap = Overlap.None;

  constructor(
    private readonly segment: Segment,
    private readonly column: Column,
    private readonly ranges: ValueRanges,
    score: number,
    private readonly meter: Meter,
  ) {
    super(score);
    this.cost = Math.ceil(column.docCount * Math.max(LEAST_SHARE, ranges.share(column.values.min, column.values.max)));
  }

  override firstCandidate(from: number): number {
    const first = from >> WINDOW_SHIFT;
    for (let window = first; window << WINDOW_SHIFT < this.segment.docCount; window++) {
      if (window - first < WINDOWS_TO_LOOK_AHEAD && this.overlapOf(window) === Overlap.None) continue;
      return Math.max(from, window << WINDOW_SHIFT);
    }
    return NO_MORE_DOCS;
  }

  collect(window: number, batch: Batch): void {
    const { column, ranges } = this;
    const overlap = this.overlapOf(window);
    const first = window << WINDOW_SHIFT;
    const count = docsInWindow(window, this.segment.docCount);
    if (overlap === Overlap.None) {
      batch.clear();
    } else if (overlap === Overlap.All) {
      batch.setRange(first, count, this.score);
    } else if (!column.counts && !column.residuals && ranges.isExact && ranges.lows.length === 1) {
      const { kernels, doublesAddress } = this.segment.arena;
      column.values.decode(window);
      batch.clear();
      batch.count = kernels.selectBetween(
        doublesAddress,
        count,
        ranges.lows[0],
        ranges.highs[0],
        first,
        batch.docsAddress,
      );
      batch.scores.fill(this.score, 0, batch.count);
    } else {
      const probed = borrowBatch().scores;
      batch.setRange(first, count, 0);
      this.test(batch, probed);
      batch.keepMatches(probed);
      returnBatches(1);
    }
  }

  override probe(batch: Batch, scores: Float64Array): void {
    const overlap = this.overlapOf(batch.firstDoc >> WINDOW_SHIFT);
    if (overlap === Overlap.Some) this.test(batch, scores);
    else scores.fill(overlap === Overlap.All ? this.score : NO_MATCH, 0, batch.count);
  }

  private test(batch: Batch, scores: Float64Array): void {
    const { ranges, score } = this;
    this.cursor ??= new ColumnCursor(this.meter);
    const { count, values, residuals, rows } = this.cursor.read(this.column, batch.docs, batch.count);
    scores.fill(NO_MATCH, 0, batch.count);
    for (let i = 0; i < count; i++)
      if (ranges.has(values[i], residuals ? residuals[i] : 0)) scores[rows ? rows[i] : i] = score;
  }

  /** `All` only if every document of the window matches. */
  private overlapOf(window: number): Overlap {
    if (window !== this.lastWindow) this.lastOverlap = this.measureOverlap(window);
    this.lastWindow = window;
    return this.lastOverlap;
  }

  private measureOverlap(window: number): Overlap {
    const { column, ranges } = this;
    const { values, residuals } = column;
    if (!column.counts) return ranges.overlap(values.blockMin(window), values.blockMax(window), !residuals);
    const end = column.windowStart(window + 1);
    for (let at = column.windowStart(window); at < end; at = (at | (WINDOW_SIZE - 1)) + 1) {
      const block = at >> WINDOW_SHIFT;
      if (ranges.overlap(values.blockMin(block), values.blockMax(block), !residuals) !== Overlap.None)
        return Overlap.Some;
    }
    return Overlap.None;
  }
}
