import type { Job, Task } from '../../runtime/job.ts';
import { allocate } from '../../runtime/memory.ts';
import type { Arena } from '../../store/arena.ts';

/** Runs a task that has its state in `[start, end)` of the scratch space, which other tasks use while it waits. */
export function* keepScratch<T>(task: Task<T>, job: Job, { bytes }: Arena, start: number, end: number): Task<T> {
  let saved: Uint8Array | undefined;
  for (let step = task.next(); ; step = task.next()) {
    if (step.done) {
      if (saved) job.charge(-saved.length);
      return step.value;
    }
    saved ??= allocate(job, Uint8Array, end - start);
    bytes.copy(saved, 0, start, end);
    yield step.value;
    bytes.set(saved, start);
  }
}
