import { illegalArgument } from '../../../../common/errors.ts';
import { Params } from '../../../../request/params.ts';
import type { Task } from '../../../../runtime/job.ts';
import { readSetting } from '../../../../settings/settings.ts';
import type { HitPlace } from '../../../collect/top-hits.ts';
import { Fetcher } from '../../../fetch/fetch.ts';
import { readHitList, renderMaxScore, type HitList } from '../../../hit-list.ts';
import { annotationParts } from '../../../inner-hits/annotate.ts';
import { Planner } from '../../../queries/planner.ts';
import { rescoreHits, type Rescore } from '../../../rescore.ts';
import { hitOrder, type RankedHit } from '../../../sort/ranked-hit.ts';
import { bindSortKey, checkSortTypesAgree, usesScore } from '../../../sort/sort-field.ts';
import { parseSort, SCORE_KEY, type SortKey } from '../../../sort/sort-keys.ts';
import type { AggregationType, Aggregator, Collector, Scope } from '../../aggregator.ts';
import type { Output } from '../../output.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { withPlainErrors } from '../options.ts';
import { collectHits, type HitsPartial } from './hits-collector.ts';
import { MergedHits } from './merged-hits.ts';

const DEFAULT_SIZE = 3;

export const topHits: AggregationType<HitList> = {
  takesChildren: false,
  parse(given) {
    const members = withPlainErrors(given);
    const list = readHitList(members, new Params({}, ''), DEFAULT_SIZE);
    members.finish();
    return list;
  },
  create(list, scope) {
    checkWindow(list, scope);
    return new TopHitsAggregator(list, scope);
  },
};

function checkWindow({ from, size }: HitList, { name, contexts }: Scope): void {
  if (from + size === 0) throw illegalArgument(`numHits must be > 0: [${name}] needs a [size] above 0`);
  for (const { index } of contexts) {
    const limit = readSetting(index.schema.settings, 'index.max_inner_result_window');
    if (from + size <= limit) continue;
    throw illegalArgument(
      `Top hits result window is too large, the top hits aggregator [${name}]'s from + size must be less than or ` +
        `equal to: [${limit}] but was [${from + size}]. This limit can be set by changing the ` +
        '[index.max_inner_result_window] index level setting.',
    );
  }
}

class TopHitsAggregator implements Aggregator<HitsPartial> {
  readonly typeName = 'top_hits';
  private readonly keys: readonly SortKey[];
  private readonly rescores: readonly Rescore[];
  /** How many of an owner's best matches may matter. */
  private readonly reach: number;
  private readonly planners: readonly Planner[];
  /** By index and segment. */
  private readonly places: readonly HitPlace[][];
  private readonly merged: MergedHits;
  private readonly fetcher: Fetcher;

  constructor(
    private readonly list: HitList,
    private readonly scope: Scope,
  ) {
    const { sort, from, size, shape, trackScores } = list;
    const { contexts, nestedPath, search, job } = scope;
    const isByScore = sort.length === 0;
    this.keys = isByScore ? parseSort(SCORE_KEY) : sort;
    this.rescores = isByScore ? search.rescores : [];
    this.reach = Math.max(from + size, ...this.rescores.map(({ windowSize }) => windowSize));

    const plannerOptions = { ...search.plannerOptions, nestedPath };
    this.planners = contexts.map(({ index }) => new Planner(index, job, plannerOptions));
    const sortFields = this.planners.map((planner) => this.keys.map((key) => bindSortKey(key, planner)));
    checkSortTypesAgree(sortFields);
    if (trackScores || sortFields.some((fields) => fields.some(usesScore))) scope.askForScores();
    this.places = contexts.map(({ index: { name: indexName, segments } }, index) => {
      let end = 0;
      return segments.map((segment, segmentNumber) => {
        const docBase = (end += segment.docCount) - segment.docCount;
        return { index, indexName, segment, segmentNumber, docBase, sortFields: sortFields[index] };
      });
    });
    this.merged = new MergedHits((index, segment) => this.places[index][segment], job);

    // The query's inner hits belong to whole documents.
    const annotations =
      nestedPath === undefined ? search.annotations : search.annotations && { ...search.annotations, nested: [] };
    this.fetcher = new Fetcher({
      shape,
      query: search.query,
      trackScores,
      hidesScores: !isByScore && !trackScores,
      isRescored: this.rescores.length > 0,
      indices: contexts.map(({ index }) => index),
      sortFields: isByScore ? contexts.map(() => []) : sortFields,
      plannerOptions,
      job,
      otherParts: annotations && ((context) => annotationParts(annotations, search, context)),
    });
  }

  collector(scope: SegmentScope): Task<Collector<HitsPartial>> {
    const { index } = scope.context;
    const places = this.places[this.planners.findIndex((planner) => planner.index === index)];
    return collectHits(places[index.segments.indexOf(scope.segment)], this.reach, scope);
  }

  absorb(partial: HitsPartial, owners: Int32Array, ownerCount: number): Task<void> {
    return this.merged.absorb(partial, owners, ownerCount);
  }

  export(): HitsPartial {
    return this.merged.export();
  }

  *render(owner: number, out: Output): Task<void> {
    const { list, merged } = this;
    const { sort, from, size, trackScores } = list;
    let hits = (yield* merged.hitsOf(owner)).sort(hitOrder(this.keys));
    let maxScore = merged.maxScoreOf(owner);
    if (this.rescores.length > 0 && hits.length > 0) {
      hits = yield* this.rescore(hits);
      maxScore = hits[0].score;
    }
    const page = hits.slice(from, from + size).map((hit) => (sort.length > 0 ? hit : { ...hit, values: [] }));
    const fetched = yield* this.fetcher.fetch(page);
    const total = merged.totalOf(owner);
    out.write(
      `"hits":{"total":${this.scope.search.totalAsInteger ? total : `{"value":${total},"relation":"eq"}`},` +
        `"max_score":${renderMaxScore(list, sort.length === 0 || trackScores ? maxScore : -Infinity)},` +
        `"hits":[${fetched}]}`,
    );
  }

  /** Each index has a window of its own. */
  private *rescore(hits: readonly RankedHit[]): Task<RankedHit[]> {
    let all: RankedHit[] = [];
    for (const [position, { index }] of this.planners.entries()) {
      let own = hits.filter((hit) => hit.index === position).slice(0, this.reach);
      for (const rescore of own.length > 0 ? this.rescores : [])
        own = yield* rescoreHits(own, rescore, new Planner(index, this.scope.job, this.scope.search.plannerOptions));
      all = [...all, ...own];
    }
    return all.sort(hitOrder([]));
  }
}
