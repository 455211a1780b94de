import { ApiError } from '../../common/errors.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { WINDOW_SHIFT, WINDOW_SIZE } from '../../segment/format.ts';
import type { Segment, SegmentField } from '../../segment/segment.ts';
import type { AggregationNode } from '../aggregations/aggregator.ts';
import { borrowBatch, startStep } from '../match/batch.ts';
import { NO_FLOOR, type Matcher } from '../match/matcher.ts';
import type { SearchRequest } from '../search-request.ts';
import type { SearchableIndex } from '../searchable-index.ts';

/** The documents `[from, to)` of a segment, as a search visits them. */
export interface Stripe {
  readonly index: SearchableIndex;
  readonly segment: Segment;
  readonly matcher: Matcher;
  readonly from: number;
  readonly to: number;
}

/** Blocks of columns that are asked for at once: about 8 MB. */
const MOST_BLOCKS = 2048;
const MOST_STRIPES = 256;
const GROWTH = 4;

/**
 * Once a scan has had to wait, this goes ahead of it: it matches the coming windows only to see what they read, so
 * that their pages come together, and asks for the columns that will be sorted by or aggregated.
 */
export class ScanAhead {
  private readonly fields: readonly string[];
  private readonly mostWindows: number;
  /** Starts small for a search that may find its hits early. */
  private windowsNext: number;
  /** The first stripe that it has not been to. */
  private reached = 0;

  constructor(
    { aggregations, sort }: SearchRequest,
    private readonly listStripes: () => readonly Stripe[],
    private readonly job: Job,
  ) {
    this.fields = [...new Set([...aggregations.flatMap(fieldsOf), ...sort.map(({ field }) => field)])];
    this.mostWindows = MOST_BLOCKS / (1 + this.fields.length);
    this.windowsNext = aggregations.length > 0 ? this.mostWindows : 1;
  }

  /** Runs the scan of the stripe with this number, which must need no clean-up. */
  *during(scan: Task<void>, stripe: number): Task<void> {
    for (let step = scan.next(); !step.done; step = scan.next()) {
      if (step.value && stripe >= this.reached) yield* this.goAhead(stripe);
      yield step.value;
    }
  }

  private *goAhead(first: number): Task<void> {
    const coming = this.listStripes().slice(first, first + Math.min(MOST_STRIPES, this.windowsNext));
    const candidates = new Map<Stripe, number[]>();
    const windows: [Stripe, number][] = [];
    try {
      yield* this.job.together(coming, (stripe) => candidates.set(stripe, this.candidatesIn(stripe)));
      for (this.reached = first; this.reached < first + coming.length && windows.length < this.windowsNext;) {
        const stripe = coming[this.reached++ - first];
        for (const window of candidates.get(stripe) ?? []) windows.push([stripe, window]);
      }
      yield* this.job.together(windows, ([stripe, window]) => this.visit(stripe, window));
    } catch (error) {
      // A script may fail on a document that the search will pass over. If it does not, it fails again.
      if (!(error instanceof ApiError) || error.type !== 'script_exception') throw error;
      this.reached = Infinity;
    }
    this.windowsNext = Math.min(GROWTH * this.windowsNext, Math.ceil(this.mostWindows));
  }

  private candidatesIn(stripe: Stripe): number[] {
    const { segment, matcher, from, to } = stripe;
    if (segment.file.isLocal) return [];
    for (const { column, terms } of this.readersOf(stripe)) {
      column?.prefetchDirectory();
      terms?.prefetch();
    }
    startStep(segment.arena);
    const windows: number[] = [];
    for (let doc = from; doc < to && (doc = matcher.firstCandidate(doc)) < to; doc = (doc | (WINDOW_SIZE - 1)) + 1)
      windows.push(doc >> WINDOW_SHIFT);
    return windows;
  }

  private visit(stripe: Stripe, window: number): void {
    const { segment, matcher } = stripe;
    startStep(segment.arena);
    const batch = borrowBatch();
    matcher.collect(window, batch, NO_FLOOR);
    if (batch.count === 0) return;
    for (const { column } of this.readersOf(stripe)) column?.prefetch(window);
    segment.deletions?.pinWindow(window);
  }

  private readersOf({ index, segment }: Stripe): SegmentField[] {
    return this.fields.flatMap((name) => segment.fields.get(index.schema.field(name)?.name ?? name) ?? []);
  }
}

/** A guess, which misses what scripts read: every `field` among the options. */
function fieldsOf({ options, children }: AggregationNode): string[] {
  const within = (value: unknown, depth: number): string[] =>
    Object.entries(typeof value === 'object' && depth > 0 ? (value ?? {}) : {}).flatMap(([key, inner]) =>
      key === 'field' && typeof inner === 'string' ? inner : within(inner, depth - 1),
    );
  return [...within(options, 5), ...children.flatMap(fieldsOf)];
}
