import { illegalArgument } from '../common/errors.ts';
import type { Job, Task } from '../runtime/job.ts';
import type { Segment } from '../segment/segment.ts';
import { readSetting } from '../settings/settings.ts';
import { Aggregations, type AggregationsPartial } from './aggregations/aggregations.ts';
import type { SegmentCollector } from './collect/collector.ts';
import { scanWindows, type WindowVisitor } from './collect/scan.ts';
import { TopScores, TopSorted, type HitPlace, type TopHits } from './collect/top-hits.ts';
import { NO_FLOOR, type Matcher } from './match/matcher.ts';
import { Planner } from './queries/planner.ts';
import type { SearchRequest } from './search-request.ts';
import type { SearchableIndex } from './searchable-index.ts';
import type { RankedHit } from './sort/ranked-hit.ts';
import { bindSortKey, type SortField } from './sort/sort-field.ts';
import { SCORE_KEY } from './sort/sort-keys.ts';
import { STRIPE_SIZE, type StripeDealer } from './stripes.ts';

export interface SearchLimits {
  readonly maxClauses: number;
  readonly maxBuckets: number;
}

/** What a thread found in its part, as plain data. */
export interface PartResult {
  /** Exact unless it is above the request's limit for counting. */
  readonly total: number;
  readonly maxScore: number;
  readonly hits: readonly RankedHit[];
  readonly aggregations?: AggregationsPartial;
}

interface Target {
  readonly place: HitPlace;
  readonly planner: Planner;
  readonly matcher: Matcher;
}

interface SegmentVisitor extends WindowVisitor {
  readonly collectors: readonly SegmentCollector[];
}

const BYTES_PER_MATCHER = 400;

/** The query phase of a search on one thread: plans it, and then collects any part of its matches. */
export class PartSearch {
  readonly sortFields: SortField[][] = [];
  readonly aggregations: Aggregations | undefined;
  private readonly planners: readonly Planner[];
  private readonly targets: Target[] = [];
  private readonly top: TopHits | undefined;
  private total = 0;
  private stripeCount = 0;
  private nextStripe = 0;

  constructor(
    private readonly request: SearchRequest,
    indices: readonly SearchableIndex[],
    private readonly job: Job,
    { maxClauses, maxBuckets }: SearchLimits,
  ) {
    const { from, sort, now, aggregations } = request;
    const size = request.size === 0 ? 0 : from + request.size;
    for (const index of indices) {
      checkResultWindow(index, from + request.size);
      this.sortFields.push(sort.map((key) => bindSortKey(key, index, now)));
    }
    this.planners = indices.map((index) => new Planner(index, job, { now, size: from + request.size, maxClauses }));
    this.aggregations =
      aggregations.length > 0 ? new Aggregations(aggregations, this.planners, job, maxBuckets) : undefined;
    if (size > 0) this.top = sort.length === 0 ? new TopScores(size, job) : new TopSorted(sort, size, job);
  }

  *plan(): Task<void> {
    const { query, sort, trackScores } = this.request;
    const needsScores = this.top && (sort.length === 0 || trackScores || sort.some(({ field }) => field === SCORE_KEY));
    for (const [index, planner] of this.planners.entries()) {
      const plan = yield* planner.planRoot(query, needsScores ? 1 : 0);
      const { name: indexName, segments } = planner.index;
      let docBase = 0;
      for (const [segmentNumber, segment] of segments.entries()) {
        const matcher = yield* plan.matcher(segment);
        const place = { index, indexName, segmentNumber, segment, docBase, sortFields: this.sortFields[index] };
        docBase += segment.docCount;
        if (!matcher) continue;
        this.job.charge(planner.clauses * BYTES_PER_MATCHER);
        this.targets.push({ place, planner, matcher });
        this.stripeCount += stripesOf(segment);
      }
    }
  }

  *run(dealer: StripeDealer): Task<Omit<PartResult, 'aggregations'>> {
    const { targets, top } = this;
    let leastTotal = 0;
    for (const { matcher, place } of targets)
      leastTotal += Math.max(0, matcher.leastCount - (place.segment.entry.deletions?.count ?? 0));
    if (leastTotal > this.request.countUpTo) this.total = leastTotal;
    for (const target of top?.prefersNewest ? targets.toReversed() : targets) yield* this.searchSegment(target, dealer);
    return { total: this.total, maxScore: top?.maxScore ?? -Infinity, hits: top?.hits() ?? [] };
  }

  private *searchSegment(target: Target, dealer: StripeDealer): Task<void> {
    const { matcher } = target;
    const { segment } = target.place;
    const isCountKnown = matcher.isCountExact && !segment.deletions;
    if (isCountKnown && dealer.isLeader) this.total += matcher.leastCount;
    const mustCount = (): boolean => !isCountKnown && this.total <= this.request.countUpTo;
    let visitor: SegmentVisitor | undefined;
    for (let left = stripesOf(segment), step = 0; left > 0; left--, step++) {
      const number = this.nextStripe++;
      if (!(this.aggregations || this.top || mustCount()) || !dealer.takes(number, this.stripeCount)) continue;
      visitor ??= yield* this.visitorOf(target, mustCount, isCountKnown);
      const from = (this.top?.prefersNewest ? left - 1 : step) * STRIPE_SIZE;
      yield* scanWindows(this.job, segment, matcher, visitor, from, Math.min(from + STRIPE_SIZE, segment.docCount));
    }
    for (const collector of visitor?.collectors ?? []) yield* collector.finish();
  }

  private *visitorOf(
    { place, planner }: Target,
    mustCount: () => boolean,
    isCountKnown: boolean,
  ): Task<SegmentVisitor> {
    const { aggregations, top, request } = this;
    const hits = top && (yield* top.collector(place));
    const collectors: SegmentCollector[] = hits ? [hits] : [];
    if (aggregations) collectors.push(yield* aggregations.collector(planner, place.segment));
    const needsEveryMatch = aggregations !== undefined || (request.trackScores && request.sort.length > 0);
    return {
      collectors,
      floorFor: (window) => (needsEveryMatch || mustCount() ? NO_FLOOR : hits ? hits.floorFor(window) : Infinity),
      visit: (batch) => {
        for (const collector of collectors) collector.prepare(batch);
        for (const collector of collectors) collector.collect(batch);
        if (!isCountKnown) this.total += batch.count;
      },
    };
  }
}

function stripesOf({ docCount }: Segment): number {
  return Math.ceil(docCount / STRIPE_SIZE);
}

function checkResultWindow({ schema }: SearchableIndex, reach: number): void {
  const limit = readSetting(schema.settings, 'index.max_result_window');
  if (reach <= limit) return;
  throw illegalArgument(
    `Result window is too large, from + size must be less than or equal to: [${limit}] but was [${reach}]. ` +
      'This limit can be set by changing the [index.max_result_window] index level setting.',
  );
}
