import type { Job, Task } from '../../runtime/job.ts';

const BLOCK_SIZE = 2048;

/** Works through `[0, count)` a block at a time, and gives way between blocks. `work` reads no pages. */
export function* inBlocks(job: Job, count: number, work: (from: number, to: number) => void): Task<void> {
  for (let from = 0; from < count; from += BLOCK_SIZE) {
    if (from > 0 && job.sliceIsOver()) yield;
    work(from, Math.min(from + BLOCK_SIZE, count));
  }
}
