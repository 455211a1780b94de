import type { Job, Task } from '../../../runtime/job.ts';
import { withRoom, type Meter } from '../../../runtime/memory.ts';
import type { Batch } from '../../match/batch.ts';
import { NO_BUCKET, type Aggregator, type Collector, type Scope, type SortValue } from '../aggregator.ts';
import { inBlocks } from '../in-blocks.ts';
import type { Output } from '../output.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { NO_DOUBLES } from '../values/no-values.ts';
import { OwnedValues } from '../values/owned-values.ts';
import type { Rows } from '../values/rows.ts';
import type { ValueReader } from '../values/value-reader.ts';
import type { Statistic } from './statistics.ts';

/** One owner's statistics. */
export type Figures = (statistic: Statistic) => number;

/** A metric that is worked out from statistics. */
export interface Metric {
  readonly statistics: readonly Statistic[];
  /** What buckets can be ordered by. That which is called `value` needs no name in an order's path. */
  readonly values: Readonly<Record<string, (figures: Figures) => number>>;
  /** The members of a result. */
  render(figures: Figures): string;
}

/** The cells of each statistic. */
type MetricPartial = readonly Float64Array[];

export class MetricAggregator implements Aggregator<MetricPartial> {
  readonly typeName: string;
  private readonly job: Job;
  private readonly table: CellTable;

  constructor(
    private readonly metric: Metric,
    private readonly source: { reader(scope: SegmentScope): Task<ValueReader> },
    { type, job }: Scope,
  ) {
    this.typeName = type;
    this.job = job;
    this.table = new CellTable(metric.statistics, job);
  }

  *collector(scope: SegmentScope): Task<Collector<MetricPartial>> {
    return new MetricCollector(this.metric.statistics, yield* this.source.reader(scope), scope);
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
    out.write(this.metric.render((statistic) => this.table.figure(statistic, owner)));
  }

  sortValue(key = 'value'): SortValue | undefined {
    if (!Object.hasOwn(this.metric.values, key)) return undefined;
    const valueOf = this.metric.values[key];
    return (owner) => valueOf((statistic) => this.table.figure(statistic, owner));
  }
}

class CellTable {
  readonly cells: Float64Array[];
  private ownerCount = 0;

  constructor(
    private readonly statistics: readonly Statistic[],
    private readonly meter: Meter,
  ) {
    this.cells = statistics.map(() => NO_DOUBLES);
  }

  reserve(ownerCount: number): void {
    if (ownerCount <= this.ownerCount) return;
    for (const [i, { width, initial }] of this.statistics.entries()) {
      const { length } = this.cells[i];
      this.cells[i] = withRoom(this.meter, this.cells[i], width * ownerCount);
      if (initial !== 0) this.cells[i].fill(initial, length);
    }
    this.ownerCount = ownerCount;
  }

  figure(statistic: Statistic, owner: number): number {
    if (owner === NO_BUCKET || owner >= this.ownerCount) return statistic.initial;
    return this.cells[this.statistics.indexOf(statistic)][statistic.width * owner];
  }
}

class MetricCollector implements Collector<MetricPartial> {
  private readonly table: CellTable;
  private readonly values: OwnedValues;
  private readonly takesWindows: boolean;
  private isWindow = false;

  constructor(
    private readonly statistics: readonly Statistic[],
    private readonly reader: ValueReader,
    private readonly scope: SegmentScope,
  ) {
    this.table = new CellTable(statistics, scope);
    this.values = new OwnedValues(scope, false);
    this.takesWindows = statistics.every((statistic) => statistic.addWindow !== undefined);
  }

  prepare(batch: Batch, isUndivided: boolean): number {
    const { reader } = this;
    this.isWindow = isUndivided && this.takesWindows && reader.isWholeWindow(batch) && reader.peek(batch);
    if (!this.isWindow) reader.load(batch);
    return this.isWindow ? 1 : reader.mostPerDoc;
  }

  collect(rows: Rows): void {
    const { statistics, reader, table } = this;
    table.reserve(rows.ownerCount);
    if (this.isWindow) {
      for (let i = 0; i < statistics.length; i++)
        statistics[i].addWindow?.(table.cells[i], rows.owner, rows.count, reader);
    } else {
      const values = this.values.join(rows, reader, reader.values, undefined);
      for (let i = 0; i < statistics.length; i++) statistics[i].add(table.cells[i], values, reader);
    }
  }

  finish(): Task<MetricPartial> {
    return this.scope.job.once(() => this.table.cells);
  }
}
