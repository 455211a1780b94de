import type { Action } from '../../backend/actions.ts';

/** The upper bounds of the histogram's buckets, in seconds. */
export const DURATION_BOUNDS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60, Infinity];

export interface ActionCounts {
  readonly byStatus: Map<number, number>;
  /** For each bucket, without those below it. */
  readonly byDuration: Float64Array;
  seconds: number;
}

/** The answered requests, by action. */
export class RequestCounts extends Map<Action | 'none', ActionCounts> {
  add(action: Action | 'none', status: number, seconds: number): void {
    let counts = this.get(action);
    if (!counts)
      this.set(
        action,
        (counts = { byStatus: new Map(), byDuration: new Float64Array(DURATION_BOUNDS.length), seconds: 0 }),
      );
    counts.byStatus.set(status, (counts.byStatus.get(status) ?? 0) + 1);
    let bucket = 0;
    while (seconds > DURATION_BOUNDS[bucket]) bucket++;
    counts.byDuration[bucket]++;
    counts.seconds += seconds;
  }
}
