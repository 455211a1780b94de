import type { Collector } from '../aggregator.ts';
import type { SegmentScope } from '../segment-scope.ts';
import type { OwnedValues } from '../values/owned-values.ts';
import type { Rows } from '../values/rows.ts';
import { CellTable } from './cell-table.ts';
import type { MetricPartial } from './metric-aggregator.ts';
import { addCompensated, SUM, type Statistic } from './statistics.ts';

// Some metrics take pairs of numbers. The second of each travels in place of a residual.

export interface PairReader extends Pick<Collector<unknown>, 'prepare'> {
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

export function pairCollector(
  statistics: readonly Statistic[],
  reader: PairReader,
  scope: SegmentScope,
): Collector<MetricPartial> {
  const table = new CellTable(statistics, scope);
  return {
    prepare: (batch, isUndivided) => reader.prepare(batch, isUndivided),
    collect(rows) {
      table.reserve(rows.ownerCount);
      const pairs = reader.join(rows);
      for (let i = 0; i < statistics.length; i++) statistics[i].add(table.cells[i], pairs, undefined);
    },
    finish: () => scope.job.once(() => table.cells),
  };
}
