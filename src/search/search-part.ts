import { performance } from 'node:perf_hooks';
import type { Job, Task } from '../runtime/job.ts';
import type { Segment } from '../segment/segment.ts';
import { Aggregations, type AggregationsPartial } from './aggregations/aggregations.ts';
import type { SegmentCollector } from './collect/collector.ts';
import { scanWindows, type WindowVisitor } from './collect/scan.ts';
import type { HitPlace, TopHits } from './collect/top-hits.ts';
import { TopScores } from './collect/top-scores.ts';
import { TopSorted } from './collect/top-sorted.ts';
import { showsScores } from './hit-list.ts';
import { borrowBatch, returnBatches, type Batch } from './match/batch.ts';
import { NO_FLOOR, NO_MATCH, type Matcher } from './match/matcher.ts';
import { planMatches } from './plan-targets.ts';
import type { Surroundings } from './plan/plan.ts';
import { Planner, type PlannerOptions } from './queries/planner.ts';
import { ScanAhead, type Stripe } from './remote/scan-ahead.ts';
import type { SearchRequest } from './search-request.ts';
import { isRemote, type SearchableIndex } from './searchable-index.ts';
import { followsIndexOrder } from './sort/index-order.ts';
import type { RankedHit } from './sort/ranked-hit.ts';
import { bindSortKey, usesScore, type SortField } from './sort/sort-field.ts';
import type { Spans } from './spans/spans.ts';
import { STRIPE_SIZE, type StripeDealer } from './stripes.ts';

export interface SearchLimits {
  readonly maxClauses: number;
  readonly maxBuckets: number;
  /** What one aggregation on one thread may spend to save time. */
  readonly spareBytes?: number;
}

/** What a thread found in its part, as plain data. */
export interface PartResult {
  /** Exact unless it is above the request's limit for counting. */
  readonly total: number;
  readonly maxScore: number;
  readonly timedOut: boolean;
  readonly hits: readonly RankedHit[];
  readonly aggregations?: AggregationsPartial;
}

interface Target {
  readonly place: HitPlace;
  readonly planner: Planner;
  readonly matcher: Matcher;
  /** Set if aggregations see matches that are not hits. Null lets none through. */
  readonly hitFilter?: Matcher | null;
  /** Set if all the matches can be listed without visiting them, and only aggregations want them. */
  readonly spans?: Task<Spans>;
  /** Whether the segment is in the order of the sort, so that its first matches are its best. */
  readonly isInOrder: boolean;
}

interface SegmentVisitor extends WindowVisitor {
  readonly collectors: readonly SegmentCollector[];
}

const BYTES_PER_MATCHER = 400;
const LEAST_SPARE_BYTES = 128 * 1024;

/** The query phase of a search on one thread: plans it, and then collects any part of its matches. */
export class PartSearch {
  readonly sortFields: SortField[][];
  readonly plannerOptions: PlannerOptions;
  readonly aggregations: Aggregations | undefined;
  /** Whether `terminate_after` has left matches out. */
  isCutShort = false;
  private readonly planners: readonly Planner[];
  private readonly targets: Target[] = [];
  private readonly top: TopHits | undefined;
  private readonly ahead: ScanAhead | undefined;
  private readonly deadline: number;
  private timedOut = false;
  private total = 0;
  private stripeCount = 0;
  private nextStripe = 0;

  constructor(
    private readonly request: SearchRequest,
    indices: readonly SearchableIndex[],
    private readonly job: Job,
    { maxClauses, maxBuckets, spareBytes = LEAST_SPARE_BYTES }: SearchLimits,
    surroundings?: Surroundings,
  ) {
    const { from, sort, after, now, aggregations, timeoutMillis = -1 } = request;
    this.deadline = timeoutMillis < 0 ? Infinity : performance.now() + timeoutMillis;
    const size = request.size === 0 ? 0 : from + request.size;
    this.plannerOptions = {
      now,
      size: from + request.size,
      maxClauses,
      surroundings,
      indexFilters: request.indexFilters,
    };
    this.planners = indices.map((index) => new Planner(index, job, this.plannerOptions));
    this.sortFields = this.planners.map((planner) => sort.map((key) => bindSortKey(key, planner)));
    this.aggregations =
      aggregations.length > 0
        ? new Aggregations(aggregations, this.planners, job, maxBuckets, request.isProfiled, {
            ...request,
            plannerOptions: this.plannerOptions,
            spareBytes,
          })
        : undefined;
    if (indices.some(isRemote)) this.ahead = new ScanAhead(request, () => this.listStripes(), job);
    if (size > 0)
      this.top = sort.length === 0 ? new TopScores(size, after, job) : new TopSorted(sort, size, after, job);
  }

  get knownMillis(): number {
    return this.planners.reduce((sum, { knownNanos }) => sum + knownNanos / 1e6, 0);
  }

  *plan(): Task<void> {
    const { request, job } = this;
    const needsScores =
      (request.minScore ?? 0) > 0 ||
      this.aggregations?.needsScores ||
      (this.top && (showsScores(request) || this.sortFields.some((fields) => fields.some(usesScore))));
    for (let index = 0; index < this.planners.length; index++) {
      const planner = this.planners[index];
      if ((request.onlyIndex ?? index) !== index) continue;
      const { name: indexName, segments } = planner.index;
      const matches = yield* planMatches(
        request,
        planner,
        needsScores ? (request.indexBoosts?.get(indexName) ?? 1) : 0,
      );
      this.isCutShort ||= matches.isCutShort;
      let docBase = 0;
      let counted = 0;
      for (const { segmentNumber, matcher, hitFilter } of matches.segments) {
        while (counted < segmentNumber) docBase += segments[counted++].docCount;
        const segment = segments[segmentNumber];
        const place = { index, indexName, segmentNumber, segment, docBase, sortFields: this.sortFields[index] };
        job.charge(planner.clauses * BYTES_PER_MATCHER);
        const mayBeWhole =
          !this.top && hitFilter === undefined && !segment.deletions && this.aggregations?.wantsSpans(planner);
        const spans = mayBeWhole ? yield* job.once(() => matcher.findSpans(job)) : undefined;
        const isSorted = request.sort.length > 0 && planner.index.schema.layout.sortedBy.length > 0;
        const isInOrder = isSorted && (yield* job.once(() => followsIndexOrder(place.sortFields, segment)));
        this.targets.push({ place, planner, matcher, hitFilter, spans, isInOrder });
        if (!spans) this.stripeCount += stripesOf(segment);
      }
    }
  }

  *run(dealer: StripeDealer): Task<Omit<PartResult, 'aggregations'>> {
    const { targets, top } = this;
    let leastTotal = 0;
    for (const { matcher, place } of targets.filter(({ hitFilter }) => hitFilter === undefined))
      leastTotal += Math.max(0, matcher.leastCount - (place.segment.entry.deletions?.count ?? 0));
    if (leastTotal > this.request.countUpTo) this.total = leastTotal;
    for (const target of this.targetsInTurn()) {
      if (!target.spans) yield* this.searchSegment(target, dealer);
      else if (dealer.isLeader) yield* this.aggregateWhole(target, yield* target.spans);
    }
    return {
      total: this.total,
      timedOut: this.timedOut,
      maxScore: top?.maxScore ?? -Infinity,
      hits: top?.hits() ?? [],
    };
  }

  private *aggregateWhole({ planner, place }: Target, spans: Spans): Task<void> {
    const collector = yield* (this.aggregations as Aggregations).collector(planner, place.segment);
    this.total += spans.docCount;
    collector.takeAll(spans);
    yield* collector.finish();
  }

  private *searchSegment(target: Target, dealer: StripeDealer): Task<void> {
    const { matcher } = target;
    const { segment } = target.place;
    const isCountKnown = matcher.isCountExact && !segment.deletions && target.hitFilter === undefined;
    if (isCountKnown && dealer.isLeader) this.total += matcher.leastCount;
    const mustCount = (): boolean => !isCountKnown && this.total <= this.request.countUpTo;
    let visitor: SegmentVisitor | undefined;
    for (let step = 0; step < stripesOf(segment); step++) {
      const number = this.nextStripe++;
      if (!(this.aggregations || this.top || mustCount()) || !dealer.takes(number, this.stripeCount)) continue;
      visitor ??= yield* this.visitorOf(target, mustCount, isCountKnown);
      const { from, to } = this.stripeOf(target, step);
      const scan = scanWindows(this.job, segment, matcher, visitor, from, to);
      yield* this.ahead?.during(scan, number) ?? scan;
    }
    for (const collector of visitor?.collectors ?? []) yield* collector.finish();
  }

  private targetsInTurn(): readonly Target[] {
    return this.top?.prefersNewest ? this.targets.toReversed() : this.targets;
  }

  private stripeOf({ place: { segment }, planner, matcher, isInOrder }: Target, step: number): Stripe {
    const goesBackwards = !isInOrder && this.top?.prefersNewest;
    const from = (goesBackwards ? stripesOf(segment) - 1 - step : step) * STRIPE_SIZE;
    return { index: planner.index, segment, matcher, from, to: Math.min(from + STRIPE_SIZE, segment.docCount) };
  }

  /** By their numbers. */
  private listStripes(): Stripe[] {
    return this.targetsInTurn().flatMap((target) =>
      Array.from({ length: target.spans ? 0 : stripesOf(target.place.segment) }, (_, step) =>
        this.stripeOf(target, step),
      ),
    );
  }

  private *visitorOf(
    { place, planner, matcher, hitFilter, isInOrder }: Target,
    mustCount: () => boolean,
    isCountKnown: boolean,
  ): Task<SegmentVisitor> {
    const { top, request } = this;
    const hits = top && (yield* top.collector(place));
    const aggregations = this.aggregations && (yield* this.aggregations.collector(planner, place.segment));
    // A search that may time out might never collect what was previewed, and a remote one would wait for it.
    if (aggregations && this.deadline === Infinity && !this.ahead) yield* aggregations.preview(matcher);
    const needsEveryMatch = aggregations !== undefined || (request.trackScores && request.sort.length > 0);
    let hitsWanted = isInOrder && !request.after ? request.from + request.size : Infinity;
    return {
      collectors: [hits, aggregations].filter((collector) => collector !== undefined),
      floorFor: (window) => {
        if (this.deadline < Infinity && (this.timedOut ||= performance.now() > this.deadline)) return Infinity;
        return needsEveryMatch || mustCount() ? NO_FLOOR : hits && hitsWanted > 0 ? hits.floorFor(window) : Infinity;
      },
      visit: (batch) => {
        const hitBatch = hitFilter === undefined ? batch : filterInto(borrowBatch(), batch, hitFilter);
        const takesHits = hitBatch.count > 0 && (hitsWanted > 0 || request.trackScores);
        aggregations?.prepare(batch);
        if (takesHits) hits?.prepare(hitBatch);
        aggregations?.collect(batch);
        if (takesHits) hits?.collect(hitBatch);
        hitsWanted -= hitBatch.count;
        if (!isCountKnown) this.total += hitBatch.count;
        if (hitBatch !== batch) returnBatches(1);
      },
    };
  }
}

function filterInto(target: Batch, batch: Batch, filter: Matcher | null): Batch {
  if (!filter) return target;
  filter.probe(batch, target.scores);
  target.docs.set(batch.docs.subarray(0, (target.count = batch.count)));
  const { scores } = target;
  for (let i = 0; i < batch.count; i++) if (scores[i] !== NO_MATCH) scores[i] = batch.scores[i];
  target.keepAbove(NO_MATCH);
  return target;
}

function stripesOf({ docCount }: Segment): number {
  return Math.ceil(docCount / STRIPE_SIZE);
}
