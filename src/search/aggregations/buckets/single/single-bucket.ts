import type { Task } from '../../../../runtime/job.ts';
import { withRoom } from '../../../../runtime/memory.ts';
import {
  NO_BUCKET,
  type Aggregator,
  type Children,
  type Collector,
  type Scope,
  type SortValue,
} from '../../aggregator.ts';
import { inBlocks } from '../../in-blocks.ts';
import type { Output } from '../../output.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { NO_DOUBLES } from '../../values/no-values.ts';
import { collectSubsets, type Subsets } from '../subset-collector.ts';

export interface CountsPartial {
  /** By owner. May end early, where the rest are 0. */
  readonly counts: Int32Array | Float64Array;
  /** Undefined if they have seen no documents. */
  readonly children: readonly unknown[] | undefined;
}

/** The results of an aggregation that has one bucket for each owner, with the owner's number. */
export class SingleBucket {
  readonly typeName: string;
  readonly inner: Children;
  protected counts = NO_DOUBLES;

  constructor(
    protected readonly scope: Scope,
    moved?: Pick<Scope, 'nestedPath'>,
  ) {
    this.typeName = scope.type;
    this.inner = scope.createChildren(true, moved);
  }

  settle(): Task<void> {
    return this.inner.settle();
  }

  *render(owner: number, out: Output): Task<void> {
    out.write(`"doc_count":${this.countOf(owner)}`);
    if (!this.inner.isEmpty) yield* this.inner.render(owner, out, ',');
  }

  sortValue(key = 'doc_count'): SortValue | undefined {
    return key === 'doc_count' ? (owner) => this.countOf(owner) : undefined;
  }

  protected *add({ counts, children }: CountsPartial, owners: Int32Array, ownerCount: number): Task<void> {
    const { job } = this.scope;
    const own = (this.counts = withRoom(job, this.counts, ownerCount));
    yield* inBlocks(job, Math.min(owners.length, counts.length), (from, to) => {
      for (let other = from; other < to; other++) if (owners[other] !== NO_BUCKET) own[owners[other]] += counts[other];
    });
    if (children) yield* this.inner.absorb(children, owners, ownerCount);
  }

  private countOf(owner: number): number {
    return owner === NO_BUCKET || owner >= this.counts.length
      ? 0
      : (this.inner.weightOf?.(owner) ?? this.counts[owner]);
  }
}

/** One that can run its sub-aggregations a segment at a time. */
export abstract class CountingBucket extends SingleBucket implements Aggregator<CountsPartial> {
  abstract collector(scope: SegmentScope, ownerLimit: number): Task<Collector<CountsPartial>>;

  absorb(partial: CountsPartial, owners: Int32Array, ownerCount: number): Task<void> {
    return this.add(partial, owners, ownerCount);
  }

  export(): CountsPartial {
    return { counts: this.counts, children: this.inner.export() };
  }

  /** For one that keeps some of its owners' documents. */
  protected narrowTo(subset: Subsets, scope: SegmentScope, ownerLimit: number): Task<Collector<CountsPartial>> {
    return collectSubsets(
      subset,
      { children: this.inner, limit: Infinity, paths: this.scope.paths },
      scope,
      ownerLimit,
    );
  }
}
