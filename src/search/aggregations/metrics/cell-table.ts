import { withRoom, type Meter } from '../../../runtime/memory.ts';
import { NO_BUCKET } from '../aggregator.ts';
import { NO_DOUBLES } from '../values/no-values.ts';
import type { Statistic } from './statistics.ts';

/** Some statistics of every owner. */
export class CellTable {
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

  figure(statistic: Statistic, owner: number, cell = 0): number {
    if (owner === NO_BUCKET || owner >= this.ownerCount) return statistic.initial;
    return this.cells[this.statistics.indexOf(statistic)][statistic.width * owner + cell];
  }
}
