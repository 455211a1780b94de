import type { Job, Task } from '../../../../runtime/job.ts';
import { NO_BUCKET, type Aggregator, type Collector, type Scope, type SortValue } from '../../aggregator.ts';
import type { Output } from '../../output.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { OwnedValues } from '../../values/owned-values.ts';
import type { ValueReader } from '../../values/value-reader.ts';
import type { NumberSource } from '../../values/value-source.ts';
import { inUnevenSteps } from '../in-uneven-steps.ts';
import { IntegerCounts } from '../integer-counts.ts';
import type { Centroids } from './centroids.ts';
import { Digests } from './digests.ts';
import type { Method } from './methods.ts';

/** A metric that is read off a distribution. */
export interface DigestMetric {
  readonly typeName: string;
  readonly method: Method;
  /** Writes the members of a result. */
  render(rows: Centroids, out: Output): Task<void> | undefined;
  /** What buckets are ordered by under this key, if it is one of the metric's. It is given some rows. */
  valueAt(key: string | undefined): ((rows: Centroids) => number) | undefined;
}

/** By owner. */
type DigestPartial = readonly Centroids[];

/** An owner's counts enter its digest in one step. */
const MOST_COUNTED_VALUES = 1 << 17;
/** Sorting a value takes about as long as adding up so many. */
const COST_OF_SORTING = 16;
const WORTH_REMEMBERING = 64;

export class DigestAggregator implements Aggregator<DigestPartial> {
  readonly typeName: string;
  private readonly job: Job;
  private readonly digests: Digests;

  constructor(
    private readonly metric: DigestMetric,
    private readonly source: NumberSource,
    { job }: Scope,
  ) {
    this.typeName = metric.typeName;
    this.job = job;
    this.digests = new Digests(metric.method, job);
  }

  *collector(scope: SegmentScope, ownerLimit: number): Task<Collector<DigestPartial>> {
    const reader = yield* this.source.reader(scope);
    const digests = new Digests(this.metric.method, scope);
    return IntegerCounts.suits(reader, ownerLimit) && reader.max - reader.min < MOST_COUNTED_VALUES
      ? countingCollector(new IntegerCounts(reader, ownerLimit, scope, false), digests, scope)
      : sortingCollector(reader, digests, scope);
  }

  absorb(partial: DigestPartial, owners: Int32Array, ownerCount: number): Task<void> {
    const { digests } = this;
    digests.reserve(ownerCount);
    return inUnevenSteps(this.job, Math.min(owners.length, partial.length), (other) => {
      if (owners[other] !== NO_BUCKET) digests.merge(owners[other], partial[other]);
      return partial[other].length;
    });
  }

  export(): DigestPartial {
    return this.digests.all;
  }

  render(owner: number, out: Output): Task<void> | undefined {
    return this.metric.render(this.digests.of(owner), out);
  }

  /** A sort asks for each value many times. */
  sortValue(key: string | undefined): SortValue | undefined {
    const valueOf = this.metric.valueAt(key);
    if (!valueOf) return undefined;
    const known = new WeakMap<Centroids, number>();
    return (owner) => {
      const rows = this.digests.of(owner);
      if (rows.length === 0) return NaN;
      if (rows.length < WORTH_REMEMBERING) return valueOf(rows);
      if (!known.has(rows)) known.set(rows, valueOf(rows));
      return known.get(rows) as number;
    };
  }
}

function countingCollector(integers: IntegerCounts, digests: Digests, { job }: SegmentScope): Collector<DigestPartial> {
  const { counts, least, width, ownerCount } = integers;
  return {
    prepare: (batch, isUndivided) => integers.prepare(batch, isUndivided),
    collect: (rows) => integers.collect(rows),
    *finish() {
      digests.reserve(ownerCount);
      yield* inUnevenSteps(job, ownerCount, (owner) => {
        digests.addCounts(owner, least, counts, owner * width, (owner + 1) * width);
        return width;
      });
      return digests.all;
    },
  };
}

function sortingCollector(reader: ValueReader, digests: Digests, scope: SegmentScope): Collector<DigestPartial> {
  const values = new OwnedValues(scope, false);
  return {
    prepare(batch) {
      reader.load(batch);
      return COST_OF_SORTING * reader.mostPerDoc;
    },
    collect(rows) {
      digests.reserve(rows.ownerCount);
      digests.add(values.join(rows, reader, reader.values, undefined));
    },
    *finish() {
      yield* inUnevenSteps(scope.job, digests.all.length, (owner) => {
        digests.settle(owner);
        return COST_OF_SORTING * digests.all[owner].length;
      });
      return digests.all;
    },
  };
}
