import type { Job, Task } from '../../../runtime/job.ts';
import { NO_BUCKET, type Aggregator, type Collector, type Scope, type SortValue } from '../aggregator.ts';
import { inBlocks } from '../in-blocks.ts';
import type { Output } from '../output.ts';
import type { SegmentScope } from '../segment-scope.ts';
import type { NumberSource } from '../values/value-source.ts';
import { CellTable } from './cell-table.ts';
import { MetricCollector } from './metric-collector.ts';
import type { Statistic } from './statistics.ts';

/** One owner's statistics. */
export type Figures = (statistic: Statistic, cell?: number) => number;

/** A metric that is worked out from statistics. */
export interface Metric {
  readonly statistics: readonly Statistic[];
  /** What buckets can be ordered by. That which is called `value` needs no name in an order's path. */
  readonly values: Readonly<Record<string, (figures: Figures) => number>>;
  /** Whether a result has no members at all. */
  isBlank?(figures: Figures): boolean;
  /** The members of a result. */
  render(figures: Figures): string;
}

/** The cells of each statistic. */
export type MetricPartial = readonly Float64Array[];

export function numberAggregator(metric: Metric, source: NumberSource, scope: Scope): MetricAggregator {
  return new MetricAggregator(metric, scope, function* (segment) {
    return new MetricCollector(metric.statistics, yield* source.reader(segment), segment, scope.paths);
  });
}

export class MetricAggregator implements Aggregator<MetricPartial> {
  readonly typeName: string;
  private readonly job: Job;
  private readonly table: CellTable;

  constructor(
    private readonly metric: Metric,
    { type, job }: Scope,
    readonly collector: (scope: SegmentScope) => Task<Collector<MetricPartial>>,
  ) {
    this.typeName = type;
    this.job = job;
    this.table = new CellTable(metric.statistics, job);
  }

  *absorb(partial: MetricPartial, owners: Int32Array, ownerCount: number): Task<void> {
    this.table.reserve(ownerCount);
    for (const [i, statistic] of this.metric.statistics.entries()) {
      const cells = this.table.cells[i];
      yield* inBlocks(this.job, Math.min(owners.length, partial[i].length / statistic.width), (from, to) => {
        for (let other = from; other < to; other++)
          if (owners[other] !== NO_BUCKET) statistic.merge(cells, owners[other], partial[i], other);
      });
    }
  }

  export(): MetricPartial {
    return this.table.cells;
  }

  render(owner: number, out: Output): undefined {
    out.write(this.metric.render(this.figuresOf(owner)));
  }

  isBlank(owner: number): boolean {
    return this.metric.isBlank?.(this.figuresOf(owner)) ?? false;
  }

  sortValue(key = 'value'): SortValue | undefined {
    if (!Object.hasOwn(this.metric.values, key)) return undefined;
    const valueOf = this.metric.values[key];
    return (owner) => valueOf(this.figuresOf(owner));
  }

  private figuresOf(owner: number): Figures {
    return (statistic, cell) => this.table.figure(statistic, owner, cell);
  }
}
