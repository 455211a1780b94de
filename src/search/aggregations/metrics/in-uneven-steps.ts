import type { Job, Task } from '../../../runtime/job.ts';

const COST_BETWEEN_BREAKS = 1 << 15;
const LEAST_COST = 16;

/** Works through `[0, count)`, where items differ much in cost. `work` reads no pages, and tells how many cells it met. */
export function* inUnevenSteps(job: Job, count: number, work: (i: number) => number): Task<void> {
  for (let i = 0, cost = 0; i < count; i++) {
    cost += LEAST_COST + work(i);
    if (cost < COST_BETWEEN_BREAKS) continue;
    cost = 0;
    if (job.sliceIsOver()) yield;
  }
}
