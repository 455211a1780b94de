import type { JsonOutputObject } from '../json/value.ts';

/** The documents that a pipeline or a processor has seen. */
export class Counts {
  count = 0;
  millis = 0;
  current = 0;
  failed = 0;

  end(millis: number, hasFailed: boolean): void {
    this.current--;
    this.count++;
    this.millis += millis;
    if (hasFailed) this.failed++;
  }
}

export function renderCounts({ count, millis, current, failed }: Counts): JsonOutputObject {
  return { count, time_in_millis: Math.floor(millis), current, failed };
}
