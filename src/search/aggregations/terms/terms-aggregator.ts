import type { Members } from '../../../request/members.ts';
import type { Task } from '../../../runtime/job.ts';
import { NO_BUCKET, type Scope } from '../aggregator.ts';
import {
  bindOrder,
  COUNT_PATH,
  KEY_PATH,
  readMinDocCount,
  readOrder,
  type OrderCriterion,
} from '../buckets/bucket-order.ts';
import { MergedBuckets } from '../buckets/merged-buckets.ts';
import { readSize } from '../buckets/read-size.ts';
import { selectFirst, type Comparator } from '../buckets/select-first.ts';
import { inBlocks } from '../in-blocks.ts';
import type { Output } from '../output.ts';
import { KeyedAggregator } from './keyed-aggregator.ts';
import type { TermFilter } from './term-filter.ts';
import type { TermKeys } from './term-keys.ts';

export interface Thresholds {
  readonly size: number;
  readonly minDocCount: number;
}

/** Which buckets are shown, and how. */
export interface Ranking extends Thresholds {
  readonly order: readonly OrderCriterion[];
  readonly showsError: boolean;
}

export function readThresholds(members: Members, defaultMinDocCount: number): Thresholds {
  // Every term is counted, so the options that trade accuracy for memory have nothing to change.
  readSize(members, 'shard_size');
  readMinDocCount(members, 'shard_min_doc_count');
  return { size: readSize(members, 'size') ?? 10, minDocCount: readMinDocCount(members) ?? defaultMinDocCount };
}

export function readRanking(members: Members): Ranking {
  members.choice('collect_mode', ['depth_first', 'breadth_first']);
  return {
    ...readThresholds(members, 1),
    order: readOrder(members) ?? [{ path: COUNT_PATH, descending: true }],
    showsError: members.boolean('show_term_doc_count_error') ?? false,
  };
}

/** Shows the first buckets in some order. */
export class TermsAggregator extends KeyedAggregator {
  private readonly compare: Comparator;

  constructor(
    private readonly options: Ranking & TermFilter,
    typeName: string,
    keys: TermKeys,
    scope: Scope,
  ) {
    const showsEveryBucket = options.minDocCount <= 1 && options.size > scope.maxBuckets;
    const isFiltered = (options.include ?? options.exclude) !== undefined;
    const defers = !showsEveryBucket && options.order.every(({ path }) => path === COUNT_PATH || path === KEY_PATH);
    super(
      typeName,
      keys,
      new MergedBuckets(scope, showsEveryBucket, isFiltered, defers ? options.size : undefined),
      scope,
    );
    const { compareValues, keySign } = bindOrder(options.order, this.merged);
    this.compare = (a, b) => compareValues?.(a, b) || keySign * this.compareKeys(a, b);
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
    out.write(`"doc_count_error_upper_bound":0,"sum_other_doc_count":${otherCount},`);
    yield* this.renderBuckets(buckets, shown, out, options.showsError ? noError : undefined);
  }

  /** OpenSearch shows none inside a bucket that fills a histogram's gap. */
  private mayShowEmptyBuckets(owner: number, bucketCount: number): boolean {
    const { minDocCount, size, order } = this.options;
    const areOutranked = bucketCount >= size && order[0].path === COUNT_PATH && order[0].descending;
    return minDocCount === 0 && owner !== NO_BUCKET && !areOutranked;
  }
}

function noError(): string {
  return ',"doc_count_error_upper_bound":0';
}
