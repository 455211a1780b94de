import type { Collector } from '../aggregator.ts';
import type { SegmentScope } from '../segment-scope.ts';
import type { OwnedValues } from '../values/owned-values.ts';
import type { Rows } from '../values/rows.ts';
import { CellTable } from './cell-table.ts';
import type { MetricPartial } from './metric-aggregator.ts';
import { addCompensated, SUM, type Statistic } from './statistics.ts';

/** Works out what some statistics take. Where that is pairs of numbers, the second travels in place of a residual. */
export interface DerivedReader extends Pick<Collector<unknown>, 'prepare'> {
  join(rows: Rows): OwnedValues;
}

export const SUM_OF_SECONDS: Statistic = {
  ...SUM,
  summed: undefined,
  add(cells, { count, residuals, owners, owner }) {
    if (residuals)
      for (let i = 0; i < count; i++) addCompensated(cells, 2 * (owners ? owners[i] : owner), residuals[i]);
  },
};

export function derivedCollector(
  statistics: readonly Statistic[],
  reader: DerivedReader,
  scope: SegmentScope,
): Collector<MetricPartial> {
  const table = new CellTable(statistics, scope);
  return {
    prepare: (batch, isUndivided) => reader.prepare(batch, isUndivided),
    collect(rows) {
      table.reserve(rows.ownerCount);
      const values = reader.join(rows);
      for (let i = 0; i < statistics.length; i++) statistics[i].add(table.cells[i], values, undefined);
    },
    finish: () => scope.job.once(() => table.cells),
  };
}
