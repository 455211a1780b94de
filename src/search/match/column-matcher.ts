import type { Job, Task } from '../../runtime/job.ts';
import type { Meter } from '../../runtime/memory.ts';
import { ColumnCursor, type Column } from '../../segment/column.ts';
import { NO_MORE_DOCS, WINDOW_SHIFT, WINDOW_SIZE } from '../../segment/format.ts';
import type { Segment } from '../../segment/segment.ts';
import { rangeSpans } from '../spans/range-spans.ts';
import { SortedColumn } from '../spans/sorted-column.ts';
import type { Spans } from '../spans/spans.ts';
import { borrowBatch, returnBatches, type Batch } from './batch.ts';
import { AllDocs, ConstantMatcher, docsInWindow } from './constant-matchers.ts';
import { NO_MATCH, type Matcher } from './matcher.ts';
import { Overlap, type CellSet } from './value-ranges.ts';

/** Listing a column's matches means scanning it, so it leads a conjunction only if the others are not much rarer. */
const LEAST_SHARE = 1 / 16;
/** Keeps one call of `firstCandidate` short. */
const WINDOWS_TO_LOOK_AHEAD = 256;

/** The documents that have a value in `cells`, or undefined if the column's extremes show that none does. */
export function matchColumn(
  segment: Segment,
  column: Column,
  cells: CellSet,
  score: number,
  meter: Meter,
): Matcher | undefined {
  const overlap = cells.overlapIn(column);
  if (overlap === Overlap.None) return undefined;
  if (overlap === Overlap.All && column.docCount === segment.docCount) return new AllDocs(segment.docCount, score);
  column.prefetchDirectory();
  return new ColumnMatcher(segment, column, cells, score, meter);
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
    private readonly cells: CellSet,
    score: number,
    private readonly meter: Meter,
  ) {
    super(score);
    this.cost = Math.ceil(column.docCount * Math.max(LEAST_SHARE, cells.shareIn(column)));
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
    const { column, cells } = this;
    const overlap = this.overlapOf(window);
    const first = window << WINDOW_SHIFT;
    const count = docsInWindow(window, this.segment.docCount);
    if (overlap === Overlap.None) {
      batch.clear();
    } else if (overlap === Overlap.All) {
      batch.setRange(first, count, this.score);
    } else if (!column.counts && !column.residuals && cells.interval) {
      const { kernels, doublesAddress } = this.segment.arena;
      column.values.decode(window);
      batch.clear();
      batch.count = kernels.selectBetween(
        doublesAddress,
        count,
        cells.interval[0],
        cells.interval[1],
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

  override mark(window: number, marks: number): void {
    const {
      column,
      cells: { interval },
    } = this;
    const isPlain = interval && !column.counts && !column.residuals && this.overlapOf(window) === Overlap.Some;
    if (!isPlain || !column.values.markBetween(window, interval[0], interval[1], marks)) super.mark(window, marks);
  }

  override findSpans(job: Job): Task<Spans> | undefined {
    const {
      segment,
      cells: { interval },
    } = this;
    const sorted = interval && SortedColumn.of(segment, this.column, job);
    return sorted && rangeSpans(sorted, interval, segment.docCount, job);
  }

  override probe(batch: Batch, scores: Float64Array): void {
    const overlap = this.overlapOf(batch.firstDoc >> WINDOW_SHIFT);
    if (overlap === Overlap.Some) this.test(batch, scores);
    else scores.fill(overlap === Overlap.All ? this.score : NO_MATCH, 0, batch.count);
  }

  private test(batch: Batch, scores: Float64Array): void {
    const { cells, score } = this;
    this.cursor ??= new ColumnCursor(this.meter);
    const { count, values, residuals, rows } = this.cursor.read(this.column, batch.docs, batch.count);
    scores.fill(NO_MATCH, 0, batch.count);
    for (let i = 0; i < count; i++)
      if (cells.has(values[i], residuals ? residuals[i] : 0)) scores[rows ? rows[i] : i] = score;
  }

  /** `All` only if every document of the window matches. */
  private overlapOf(window: number): Overlap {
    if (window !== this.lastWindow) this.lastOverlap = this.measureOverlap(window);
    this.lastWindow = window;
    return this.lastOverlap;
  }

  private measureOverlap(window: number): Overlap {
    const { column, cells } = this;
    if (!column.counts) return cells.overlapIn(column, window);
    const end = column.windowStart(window + 1);
    for (let at = column.windowStart(window); at < end; at = (at | (WINDOW_SIZE - 1)) + 1) {
      if (cells.overlapIn(column, at >> WINDOW_SHIFT) !== Overlap.None) return Overlap.Some;
    }
    return Overlap.None;
  }
}
