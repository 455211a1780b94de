import type { Task } from '../../../runtime/job.ts';
import type { Column } from '../../../segment/column.ts';
import { WINDOW_SIZE } from '../../../segment/format.ts';
import type { Batch } from '../../match/batch.ts';
import { Spans } from '../../spans/spans.ts';
import { ValueIndexes } from '../../spans/value-indexes.ts';
import type { Collector, PathCounts } from '../aggregator.ts';
import type { SegmentScope } from '../segment-scope.ts';
import { OwnedValues } from '../values/owned-values.ts';
import type { Rows } from '../values/rows.ts';
import type { ValueReader } from '../values/value-reader.ts';
import { CellTable } from './cell-table.ts';
import { sumsExactly, type Statistic } from './statistics.ts';
import { Summary } from './summary.ts';

export class MetricCollector implements Collector<readonly Float64Array[]> {
  private readonly table: CellTable;
  private readonly values: OwnedValues;
  /** Undefined if some statistic needs every value. */
  private readonly summary: Summary | undefined;
  private isSummed = false;

  constructor(
    private readonly statistics: readonly Statistic[],
    private readonly reader: ValueReader,
    private readonly scope: SegmentScope,
    private readonly paths: PathCounts,
  ) {
    this.table = new CellTable(statistics, scope);
    this.values = new OwnedValues(scope, false);
    const figures = statistics.flatMap(({ summed }) => summed?.figure ?? []);
    const isPossible = figures.length === statistics.length && !reader.span;
    this.summary = isPossible
      ? new Summary(figures, sumsExactly(reader, 1), scope.context.index.schema.layout.isTurbo, scope.segment.arena)
      : undefined;
  }

  prepare(batch: Batch, isUndivided: boolean): number {
    const { reader, summary } = this;
    const { column } = reader;
    this.isSummed = false;
    if (summary && isUndivided && column && !column.counts && reader.isWholeWindow(batch)) {
      summary.forgetBlock();
      summary.ofValues(column.values, batch.firstDoc, batch.firstDoc + batch.count);
      this.isSummed = true;
      return 1;
    }
    reader.load(batch);
    return reader.mostPerDoc;
  }

  collect(rows: Rows): void {
    const { statistics, reader, table, summary } = this;
    table.reserve(rows.ownerCount);
    if (summary && this.isSummed) {
      this.addSummary(rows.owner, summary);
    } else {
      const values = this.values.join(rows, reader, reader.values, undefined);
      for (let i = 0; i < statistics.length; i++) statistics[i].add(table.cells[i], values, reader);
    }
  }

  takeSpans(spans: Spans): Task<void> | undefined {
    const { summary, scope } = this;
    const { column, missing } = this.reader;
    // How many documents of a span lack a value cannot be told if others have several.
    if (!summary || !column || (missing !== undefined && column.isMultiValued)) return undefined;
    this.table.reserve(spans.ownerCount);
    this.paths.summaries += spans.docCount;
    if (column.counts) return this.takeSpread(spans, column, summary);
    const take = (start: number, limit: number, owner: number): number =>
      this.takeBlock(column, summary, start, limit, owner);
    return spans.consume(scope.job, take, () => summary.forgetBlock());
  }

  finish(): Task<readonly Float64Array[]> {
    return this.scope.job.once(() => this.table.cells);
  }

  /** For a column in which not every document has one value. */
  private *takeSpread(spans: Spans, column: Column, summary: Summary): Task<void> {
    const { scope, reader } = this;
    const indexes = new ValueIndexes(column, scope);
    const valueSpans = new Spans(scope);
    yield* spans.consume(scope.job, (start, end, owner) => {
      const [from, to] = [indexes.before(start), indexes.before(end)];
      if (to > from) valueSpans.add(from, to, owner);
      if (reader.missing !== undefined && to - from < end - start) {
        summary.ofRepeated(Number(reader.missing), end - start - (to - from));
        this.addSummary(owner, summary);
      }
      return end;
    });
    const take = (from: number, limit: number, owner: number): number =>
      this.takeBlock(column, summary, from, limit, owner);
    yield* valueSpans.consume(scope.job, take, () => summary.forgetBlock());
  }

  /** Adds values from `from` to the end of their block or to `limit`, and returns where it stopped. */
  private takeBlock({ values }: Column, summary: Summary, from: number, limit: number, owner: number): number {
    const to = Math.min(limit, (from | (WINDOW_SIZE - 1)) + 1);
    summary.ofValues(values, from, to);
    this.addSummary(owner, summary);
    return to;
  }

  private addSummary(owner: number, summary: Summary): void {
    const { statistics, table } = this;
    for (let i = 0; i < statistics.length; i++) statistics[i].summed?.add(table.cells[i], owner, summary);
  }
}
