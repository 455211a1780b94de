import { ApiError, unsupported } from '../../../../common/errors.ts';
import { jsonDouble } from '../../../../json/java-number.ts';
import type { Task } from '../../../../runtime/job.ts';
import { allocate, withRoom } from '../../../../runtime/memory.ts';
import type { PlanContext, Query } from '../../../plan/plan.ts';
import { fieldIn } from '../../../plan/value-plans.ts';
import { parseQuery } from '../../../queries/parse-query.ts';
import { NO_BUCKET, type AggregationType, type Collector, type Scope } from '../../aggregator.ts';
import { MergedBuckets } from '../../buckets/merged-buckets.ts';
import { selectFirst } from '../../buckets/select-first.ts';
import { inBlocks } from '../../in-blocks.ts';
import type { Output } from '../../output.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { NO_DOUBLES } from '../../values/no-values.ts';
import { finishWithSource, type SourceOptions } from '../../values/value-source.ts';
import { KeyedAggregator, type TermsPartial } from '../keyed-aggregator.ts';
import { hasNoKeys, keysOfSource } from '../keys-of-source.ts';
import { readTermFilter, type TermFilter } from '../term-filter.ts';
import { readThresholds, type Thresholds } from '../terms-aggregator.ts';
import { checkExecutionHint } from '../terms.ts';
import { Background } from './background.ts';
import { readHeuristic, scorerOf, type Heuristic, type Scorer } from './heuristics.ts';

const SCORES_BETWEEN_BREAKS = 1024;

interface Options extends SourceOptions, TermFilter, Thresholds {
  readonly heuristic: Heuristic;
  readonly backgroundFilter: Query | undefined;
  readonly executionHint: string | undefined;
}

interface SignificantPartial extends TermsPartial {
  /** How many documents each owner has. */
  readonly subsetSizes: Float64Array;
}

export const significantTerms: AggregationType<Options> = {
  takesChildren: true,

  parse(members) {
    const filter = members.object('background_filter');
    return {
      ...readThresholds(members, 3),
      ...readTermFilter(members),
      heuristic: readHeuristic(members),
      backgroundFilter: filter && members.within('background_filter', () => parseQuery(filter)),
      executionHint: members.string('execution_hint'),
      ...finishWithSource(members, ['script']),
    };
  },

  create: (options, scope) => new SignificantTermsAggregator(options, scope),
};

class SignificantTermsAggregator extends KeyedAggregator {
  /** The indices whose documents count: those that could have a term. */
  private readonly contexts: readonly PlanContext[];
  private readonly score: Scorer;
  private background: Background | undefined;
  private subsetSizes = NO_DOUBLES;
  /** By bucket, for the owner that is being rendered. */
  private scores = NO_DOUBLES;

  constructor(
    private readonly options: Options,
    scope: Scope,
  ) {
    const keys = keysOfSource(options, scope);
    if (keys.kind === 'd')
      throw new ApiError('unsupported_operation_exception', 'No support for examining floating point numerics');
    checkExecutionHint(options.executionHint, keys);
    const typeName = keys.kind === 's' || hasNoKeys(keys, options) ? 'sigsterms' : 'siglterms';
    super(typeName, keys, new MergedBuckets(scope, false, true), scope);
    this.contexts = scope.contexts.filter(
      ({ index }) => options.missing !== undefined || fieldIn(index, options.field),
    );
    // The background counts each document once.
    if (this.merged.children.weightOf) throw unsupported('[significant_terms] on an index with [_doc_count]');
    const [first] = scope.contexts;
    this.score = first ? scorerOf(options.heuristic, first.surroundings.storedScripts) : () => 0;
  }

  override *collector(scope: SegmentScope, ownerLimit: number): Task<Collector<SignificantPartial>> {
    const buckets = yield* super.collector(scope, ownerLimit);
    const counts = this.contexts.some(({ index }) => index === scope.context.index);
    let subsetSizes = NO_DOUBLES;
    return {
      prepare: (batch, isUndivided) => Math.max(1, buckets.prepare(batch, isUndivided)),
      collect(rows) {
        if (!counts) return;
        const { owners, count } = rows;
        const sizes = (subsetSizes = withRoom(scope, subsetSizes, rows.ownerCount));
        if (owners) for (let row = 0; row < count; row++) sizes[owners[row]]++;
        else sizes[rows.owner] += count;
        buckets.collect(rows);
      },
      *finish() {
        return { ...(yield* buckets.finish()), subsetSizes };
      },
    };
  }

  override *absorb(partial: SignificantPartial, owners: Int32Array, ownerCount: number): Task<void> {
    const { job } = this.scope;
    const sizes = (this.subsetSizes = withRoom(job, this.subsetSizes, ownerCount));
    yield* inBlocks(job, Math.min(owners.length, partial.subsetSizes.length), (from, to) => {
      for (let other = from; other < to; other++)
        if (owners[other] !== NO_BUCKET) sizes[owners[other]] += partial.subsetSizes[other];
    });
    yield* super.absorb(partial, owners, ownerCount);
  }

  override export(): SignificantPartial {
    return { ...super.export(), subsetSizes: this.subsetSizes };
  }

  *render(owner: number, out: Output): Task<void> {
    const { merged, options } = this;
    const { job } = this.scope;
    if (this.contexts.length === 0) return out.write('"buckets":[]');
    const background = (this.background ??= yield* this.countBackground());
    const backgroundOf = (bucket: number): number =>
      background.countOf(merged.table.keys[bucket], merged.table.residualOf(bucket));
    const subsetSize = owner >= 0 && owner < this.subsetSizes.length ? this.subsetSizes[owner] : 0;
    const list = yield* merged.list(owner, options.minDocCount);
    if (options.minDocCount === 0 && owner !== NO_BUCKET) yield* merged.listAbsentKeys(owner);

    const { scores } = this;
    const { values: buckets, length } = list;
    let count = 0;
    for (let i = 0; i < length; i++) {
      const bucket = buckets[i];
      const [subsetFreq, supersetFreq] = [merged.countOf(bucket), backgroundOf(bucket)];
      scores[bucket] = this.score({ subsetFreq, subsetSize, supersetFreq, supersetSize: background.size });
      if (scores[bucket] > 0) buckets[count++] = bucket;
      if ((options.heuristic.script || i % SCORES_BETWEEN_BREAKS === 0) && job.sliceIsOver()) yield;
    }
    const shown = Math.min(count, options.size);
    out.countBuckets(shown);
    yield* selectFirst(buckets, count, shown, (a, b) => scores[b] - scores[a] || this.compareKeys(a, b), job);
    out.write(`"doc_count":${subsetSize},"bg_count":${background.size},`);
    const more = (bucket: number): string =>
      `,"score":${jsonDouble(scores[bucket]).text},"bg_count":${backgroundOf(bucket)}`;
    yield* this.renderBuckets(buckets, shown, out, more);
  }

  private *countBackground(): Task<Background> {
    const { merged, options, scope } = this;
    const { table } = merged;
    if (options.minDocCount === 0) yield* this.learnAllKeys();
    const background = new Background(this.keys, options.backgroundFilter, scope);
    yield* inBlocks(scope.job, table.size, (from, to) => {
      for (let bucket = from; bucket < to; bucket++)
        if (merged.countOf(bucket) >= options.minDocCount)
          background.want(table.keys[bucket], table.residualOf(bucket));
    });
    yield* background.count(this.contexts);
    this.scores = allocate(scope.job, Float64Array, table.size);
    return background;
  }
}
