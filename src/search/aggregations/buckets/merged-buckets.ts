import { IntList } from '../../../codec/lists.ts';
import type { Job, Task } from '../../../runtime/job.ts';
import { allocate, withRoom } from '../../../runtime/memory.ts';
import { NO_BUCKET, type Children, type Collector, type Scope } from '../aggregator.ts';
import { inBlocks } from '../in-blocks.ts';
import type { Output } from '../output.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { NO_DOUBLES, NO_INTS } from '../values/no-values.ts';
import { collectBuckets, type BucketRules, type BucketsPartial, type Grouping } from './bucket-collector.ts';
import { BucketTable } from './bucket-table.ts';
import { collectDeferred, renumber, type Deferred } from './deferred-spans.ts';
import { collectSubsets, type Subsets } from './subset-collector.ts';

/** Owns the buckets that stand for keys alone: they have no documents, and any owner may show them. */
const NOBODY = -2;
const BUCKETS_BETWEEN_BREAKS = 4096;

/** The buckets of one aggregation, for all its owners, with their sub-aggregations. */
export class MergedBuckets {
  readonly table: BucketTable;
  readonly children: Children;
  readonly job: Job;
  private readonly rules: BucketRules;
  private deferred: Deferred[] = [];
  private counts = NO_DOUBLES;
  /** Each owner's buckets are a linked list. Links are a bucket's number plus one, and heads start at `NOBODY`. */
  private heads = NO_INTS;
  private links = NO_INTS;
  private readonly listed: IntList;

  /**
   * `showsEveryBucket` if the response leaves out none that is merged. Where a grouping `isFiltered`, sub-aggregations
   * may also collect for buckets that are not. One that gives `shown`, the most that it shows for an owner, chooses them
   * without its sub-aggregations, and must call `complete` before it renders.
   */
  constructor(scope: Scope, showsEveryBucket: boolean, isFiltered: boolean, shown?: number) {
    this.job = scope.job;
    const limit = scope.showsEveryOwner && showsEveryBucket ? scope.maxBuckets : Infinity;
    this.table = new BucketTable(scope.job, limit);
    this.children = scope.createChildren(showsEveryBucket && !isFiltered);
    const defers = shown !== undefined && !this.children.weightOf;
    const deferredRows =
      defers && !this.children.needsScores ? { shown, allowance: { bytes: scope.search.spareBytes } } : undefined;
    this.rules = { children: this.children, limit, defers, deferredRows, paths: scope.paths, contexts: scope.contexts };
    this.listed = new IntList(scope.job);
  }

  collector<Partial>(grouping: Grouping<Partial>, scope: SegmentScope, ownerLimit: number): Task<Collector<Partial>> {
    return collectBuckets(grouping, this.rules, scope, ownerLimit);
  }

  subsetCollector(subsets: Subsets, scope: SegmentScope, ownerLimit: number): Task<Collector<BucketsPartial>> {
    return collectSubsets(subsets, this.rules, scope, ownerLimit);
  }

  /** `keyMap` translates the partial's keys, if they are numbers of terms. */
  *absorb(partial: BucketsPartial, owners: Int32Array, keyMap?: Int32Array): Task<void> {
    const { size, keys, residuals, counts } = partial;
    const buckets = allocate(this.job, Int32Array, size).fill(NO_BUCKET);
    yield* inBlocks(this.job, size, (from, to) => {
      for (let other = from; other < to; other++) {
        const owner = counts[other] > 0 ? owners[partial.owners[other]] : NO_BUCKET;
        if (owner === NO_BUCKET) continue;
        const key = keyMap ? keyMap[keys[other]] : keys[other];
        const bucket = (buckets[other] = this.intern(owner, key, other < residuals.length ? residuals[other] : 0));
        this.counts[bucket] += counts[other];
      }
    });
    if (size > 0 && partial.children) yield* this.children.absorb(partial.children, buckets, this.table.size);
    for (const each of partial.deferred ?? []) this.deferred.push(renumber(each, buckets, this.job));
    this.job.charge(-buckets.byteLength);
  }

  /** Runs the sub-aggregations that were put off. `choose` narrows the list of an owner's buckets to those shown. */
  *complete(minCount: number, choose: (buckets: IntList) => Task<void>): Task<void> {
    const { deferred, job } = this;
    if (deferred.length === 0) return;
    this.deferred = [];
    const shown = new IntList(job);
    for (let owner = 0; owner - NOBODY < this.heads.length; owner++) {
      if (this.heads[owner - NOBODY] === 0) continue;
      const list = yield* this.list(owner, minCount);
      yield* choose(list);
      for (let i = 0; i < list.length; i++) shown.push(list.values[i]);
      if (job.sliceIsOver()) yield;
    }
    yield* collectDeferred(deferred, shown, this.table.size, this.children, this.rules.contexts, job);
  }

  export(): BucketsPartial {
    const { size, owners, keys, residuals } = this.table;
    return {
      size,
      owners,
      keys,
      residuals,
      counts: this.counts,
      children: this.children.export(),
      deferred: this.deferred,
    };
  }

  /** For a bucket that is shown even if it has no documents. */
  bucketOf(owner: number, key: number): number {
    return owner === NO_BUCKET ? NO_BUCKET : this.intern(owner, key, 0);
  }

  countOf(bucket: number): number {
    return bucket === NO_BUCKET ? 0 : (this.children.weightOf?.(bucket) ?? this.counts[bucket]);
  }

  /** An owner's buckets with at least `minCount` documents, in no order. The next call reuses the list. */
  *list(owner: number, minCount: number): Task<IntList> {
    // The buckets may be ordered by their sub-aggregations, unless those were put off.
    if (!this.rules.defers) yield* this.children.settle();
    this.listed.length = 0;
    yield* this.addToList(owner, (bucket) => this.countOf(bucket) >= minCount);
    return this.listed;
  }

  /** Makes a key known to `listAbsentKeys`. */
  addKey(key: number, residual: number): void {
    this.intern(NOBODY, key, residual);
  }

  /** Adds to the list an empty bucket for each known key that the owner has no documents with. */
  listAbsentKeys(owner: number): Task<void> {
    const { table } = this;
    return this.addToList(NOBODY, (bucket) => !table.has(owner, table.keys[bucket], table.residualOf(bucket)));
  }

  /** Writes a bucket. `opening` is all that comes before its sub-aggregations. */
  *render(bucket: number, opening: string, out: Output): Task<void> {
    out.write(opening);
    if (!this.children.isEmpty) yield* this.children.render(bucket, out, ',');
    out.write('}');
    if (out.isDueForBreak() && this.job.sliceIsOver()) yield;
  }

  /** Writes a list of buckets that have only a key, which `keyOf` gives as JSON. */
  *renderList(buckets: Int32Array, count: number, keyOf: (bucket: number) => string, out: Output): Task<void> {
    out.write('"buckets":[');
    for (let i = 0; i < count; i++) {
      const opening = `${i > 0 ? ',' : ''}{"key":${keyOf(buckets[i])},"doc_count":${this.countOf(buckets[i])}`;
      yield* this.render(buckets[i], opening, out);
    }
    out.write(']');
  }

  private *addToList(owner: number, isWanted: (bucket: number) => boolean): Task<void> {
    let link = owner - NOBODY < this.heads.length ? this.heads[owner - NOBODY] : 0;
    for (let seen = 1; link !== 0; link = this.links[link - 1], seen++) {
      if (isWanted(link - 1)) this.listed.push(link - 1);
      if (seen % BUCKETS_BETWEEN_BREAKS === 0 && this.job.sliceIsOver()) yield;
    }
  }

  private intern(owner: number, key: number, residual: number): number {
    const { table, job } = this;
    const nextNumber = table.size;
    const bucket = table.intern(owner, key, residual);
    if (bucket < nextNumber) return bucket;
    this.counts = withRoom(job, this.counts, bucket + 1);
    this.links = withRoom(job, this.links, bucket + 1);
    this.heads = withRoom(job, this.heads, owner - NOBODY + 1);
    this.links[bucket] = this.heads[owner - NOBODY];
    this.heads[owner - NOBODY] = bucket + 1;
    return bucket;
  }
}
