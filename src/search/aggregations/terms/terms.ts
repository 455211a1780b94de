import { ApiError, illegalArgument, unsupported } from '../../../common/errors.ts';
import type { KeywordField, NumberField } from '../../../index/mapping/field.ts';
import { isJsonObject, isJsonScalar, type JsonScalar } from '../../../json/value.ts';
import type { Members } from '../../../request/members.ts';
import type { Task } from '../../../runtime/job.ts';
import { NO_BUCKET, type AggregationType, type Aggregator, type Collector, type Scope } from '../aggregator.ts';
import {
  bindOrder,
  COUNT_PATH,
  KEY_PATH,
  readMinDocCount,
  readOrder,
  type OrderCriterion,
} from '../buckets/bucket-order.ts';
import { MergedBuckets } from '../buckets/merged-buckets.ts';
import { selectFirst, type Comparator } from '../buckets/select-first.ts';
import { inBlocks } from '../in-blocks.ts';
import type { Output } from '../output.ts';
import { SegmentScope } from '../segment-scope.ts';
import { finishWithSource, mappedFields } from '../values/value-source.ts';
import { KeywordKeys } from './keyword-keys.ts';
import { NumberKeys } from './number-keys.ts';
import type { TermKeys, TermsPartial, TermsSource } from './term-keys.ts';

interface TermsOptions extends TermsSource {
  readonly size: number;
  readonly minDocCount: number;
  readonly order: readonly OrderCriterion[];
  readonly showsError: boolean;
  readonly executionHint: string;
}

export const terms: AggregationType<TermsOptions> = {
  takesChildren: true,

  parse(members) {
    // Every term is counted, so the options that trade accuracy for memory have nothing to change.
    readSize(members, 'shard_size');
    readMinDocCount(members, 'shard_min_doc_count');

    members.choice('collect_mode', ['depth_first', 'breadth_first']);
    return {
      size: readSize(members, 'size') ?? 10,
      executionHint: members.string('execution_hint') ?? 'map',
      minDocCount: readMinDocCount(members) ?? 1,
      order: readOrder(members) ?? [{ path: COUNT_PATH, descending: true }],
      showsError: members.boolean('show_term_doc_count_error') ?? false,
      include: readValues(members, 'include'),
      exclude: readValues(members, 'exclude'),
      ...finishWithSource(members),
    };
  },

  create: (options, scope) => new TermsAggregator(options, keysFor(options, scope), scope),
};

function readSize(members: Members, name: string): number | undefined {
  const size = members.integer(name);
  return members.within(name, () => {
    if (size === undefined || size > 0) return size;
    throw illegalArgument(`[${name}] must be greater than 0. Found [${size}]`);
  });
}

function readValues(members: Members, name: string): JsonScalar[] | undefined {
  const json = members.any(name);
  if (json === undefined || (Array.isArray(json) && json.every(isJsonScalar))) return json;
  if (typeof json === 'string') throw unsupported(`A regular expression as [${name}] in [terms]`);
  if (isJsonObject(json) && name === 'include') throw unsupported('[partition] in [include] of [terms]');
  throw members.error(`[${name}] must be an array of values`);
}

function keysFor(options: TermsOptions, scope: Scope): TermKeys {
  const fields = mappedFields(options.field, scope);
  if (new Set(fields.map(keyKindOf)).size > 1) {
    throw new ApiError(
      'aggregation_execution_exception',
      `The field [${options.field}] of aggregation [${scope.name}] has types whose terms cannot be merged`,
    );
  }
  if (fields[0]?.family === 'number') return new NumberKeys(options, scope);
  if (fields.length > 0 && options.format !== undefined)
    throw illegalArgument(`Field [${options.field}] of type [${fields[0].type}] does not support custom formats`);
  if (!['map', 'global_ordinals'].includes(options.executionHint))
    throw illegalArgument(
      `Unknown [execution_hint]: [${options.executionHint}], expected any of [map, global_ordinals]`,
    );
  return new KeywordKeys(options, fields.at(0) as KeywordField | undefined, scope.job);
}

function keyKindOf(field: KeywordField | NumberField): string {
  return field.family === 'keyword' && field.spell ? field.type : field.family;
}

class TermsAggregator implements Aggregator<TermsPartial> {
  readonly typeName: string;
  private readonly merged: MergedBuckets;
  private readonly compare: Comparator;
  private knowsAllKeys = false;

  constructor(
    private readonly options: TermsOptions,
    private readonly keys: TermKeys,
    private readonly scope: Scope,
  ) {
    this.typeName = keys.typeName;
    // A stand-in that equals a term is a second bucket until the two are merged.
    const showsEveryBucket =
      options.minDocCount <= 1 && options.size > scope.maxBuckets && options.missing === undefined;
    const isFiltered = (options.include ?? options.exclude) !== undefined;
    const defers = !showsEveryBucket && options.order.every(({ path }) => path === COUNT_PATH || path === KEY_PATH);
    this.merged = new MergedBuckets(scope, showsEveryBucket, isFiltered, defers);
    const { table } = this.merged;
    const { compareValues, keySign } = bindOrder(options.order, this.merged);
    this.compare = (a, b) =>
      compareValues?.(a, b) ||
      keySign * (keys.compare(table.keys[a], table.keys[b]) || table.residualOf(a) - table.residualOf(b));
  }

  *collector(scope: SegmentScope, ownerLimit: number): Task<Collector<TermsPartial>> {
    return yield* this.merged.collector(yield* this.keys.grouping(scope), scope, ownerLimit);
  }

  *absorb(partial: TermsPartial, owners: Int32Array): Task<void> {
    const keyMap = yield* this.keys.absorb(partial);
    yield* this.merged.absorb(partial, owners, keyMap);
    if (keyMap) this.scope.job.charge(-keyMap.byteLength);
  }

  export(): TermsPartial {
    return { ...this.merged.export(), terms: this.keys.export() };
  }

  *render(owner: number, out: Output): Task<void> {
    const { merged, options } = this;
    const { job } = this.scope;
    yield* merged.complete(options.minDocCount, (all) => {
      const { length } = all;
      return selectFirst(all.values, length, (all.length = Math.min(length, options.size)), this.compare, job);
    });
    const list = yield* merged.list(owner, options.minDocCount);
    if (this.mayShowEmptyBuckets(owner, list.length)) {
      yield* this.learnAllKeys();
      yield* merged.listAbsentKeys(owner);
    }
    const { values: buckets, length: count } = list;
    const shown = Math.min(count, options.size);
    out.countBuckets(shown);
    yield* selectFirst(buckets, count, shown, this.compare, job);
    let otherCount = 0;
    yield* inBlocks(job, count - shown, (from, to) => {
      for (let i = from; i < to; i++) otherCount += merged.countOf(buckets[shown + i]);
    });

    out.write(`"doc_count_error_upper_bound":0,"sum_other_doc_count":${otherCount},"buckets":[`);
    const error = options.showsError ? ',"doc_count_error_upper_bound":0' : '';
    for (let i = 0; i < shown; i++) {
      const bucket = buckets[i];
      const key = this.keys.render(merged.table.keys[bucket], merged.table.residualOf(bucket));
      yield* merged.render(bucket, `${i > 0 ? ',' : ''}{${key},"doc_count":${merged.countOf(bucket)}${error}`, out);
    }
    out.write(']');
  }

  /** OpenSearch shows none inside a bucket that fills a histogram's gap. */
  private mayShowEmptyBuckets(owner: number, bucketCount: number): boolean {
    const { minDocCount, size, order } = this.options;
    const areOutranked = bucketCount >= size && order[0].path === COUNT_PATH && order[0].descending;
    return minDocCount === 0 && owner !== NO_BUCKET && !areOutranked;
  }

  private *learnAllKeys(): Task<void> {
    if (this.knowsAllKeys) return;
    for (const context of this.scope.contexts) {
      for (const segment of context.index.segments) {
        const scope = new SegmentScope(context, segment, this.scope.job);
        yield* this.keys.listAll(scope, (key, residual) => this.merged.addKey(key, residual));
        scope.close();
      }
    }
    this.knowsAllKeys = true;
  }
}
