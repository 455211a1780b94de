import { quote } from '../../../json/stringify.ts';
import type { Task } from '../../../runtime/job.ts';
import type { Aggregator, Collector, Scope } from '../aggregator.ts';
import type { Output } from '../output.ts';
import type { SegmentScope } from '../segment-scope.ts';
import type { BucketsPartial } from './bucket-collector.ts';
import { MergedBuckets } from './merged-buckets.ts';

/** A bucket that the request spells out. */
export interface Label {
  readonly key: string | undefined;
  /** What stands between its key and its count, each with a comma after it. */
  readonly members?: string;
}

/** An aggregation in which every owner shows the same buckets. Their keys are their places in `labels`. */
export abstract class FixedBuckets implements Aggregator<BucketsPartial> {
  readonly typeName: string;
  protected readonly merged: MergedBuckets;

  constructor(
    private readonly labels: readonly Label[],
    private readonly keyed: boolean,
    protected readonly scope: Scope,
    isFiltered = false,
  ) {
    this.typeName = scope.type;
    this.merged = new MergedBuckets(scope, true, isFiltered);
  }

  abstract collector(scope: SegmentScope, ownerLimit: number): Task<Collector<BucketsPartial>>;

  absorb(partial: BucketsPartial, owners: Int32Array): Task<void> {
    return this.merged.absorb(partial, owners);
  }

  export(): BucketsPartial {
    return this.merged.export();
  }

  *render(owner: number, out: Output): Task<void> {
    const { labels, keyed, merged } = this;
    out.countBuckets(labels.length);
    out.write(keyed ? '"buckets":{' : '"buckets":[');
    for (const [place, { key, members = '' }] of labels.entries()) {
      const bucket = merged.bucketOf(owner, place);
      const start = key === undefined ? '{' : keyed ? `${quote(key)}:{` : `{"key":${quote(key)},`;
      yield* merged.render(
        bucket,
        `${place > 0 ? ',' : ''}${start}${members}"doc_count":${merged.countOf(bucket)}`,
        out,
      );
    }
    out.write(keyed ? '}' : ']');
  }
}
