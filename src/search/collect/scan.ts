import type { Job, Task } from '../../runtime/job.ts';
import type { Deletions } from '../../segment/deletions.ts';
import { NO_MORE_DOCS, WINDOW_SHIFT, WINDOW_SIZE } from '../../segment/format.ts';
import type { Segment } from '../../segment/segment.ts';
import { borrowBatch, startStep, type Batch } from '../match/batch.ts';
import { NO_FLOOR, type Matcher } from '../match/matcher.ts';

/** What a scan does with a segment's windows. */
export interface WindowVisitor {
  /** The score that matches in the window must pass to be of use. Infinity if none can be. May read pages. */
  floorFor(window: number): number;
  /** Is given the live matches, if there are any. It is a repeatable step: see `Job.repeat`. */
  visit(batch: Batch): void;
}

/** Looking at the clock costs as much as a sparse window does. */
const WINDOWS_PER_STEP = 8;

/** The query loop: goes through the windows of documents `[from, to)`, giving way between steps. */
export function scanWindows(
  job: Job,
  segment: Segment,
  matcher: Matcher,
  visitor: WindowVisitor,
  from = 0,
  to = segment.docCount,
): Task<void> {
  let next = from;
  return job.repeat(() => {
    startStep(segment.arena);
    const batch = borrowBatch();
    for (let step = 0; step < WINDOWS_PER_STEP; step++) {
      const candidate = next < to ? matcher.firstCandidate(next) : NO_MORE_DOCS;
      if (candidate >= to) return false;
      const window = candidate >> WINDOW_SHIFT;
      const floor = visitor.floorFor(window);
      if (floor === NO_FLOOR || (floor < Infinity && matcher.maxScore(window, floor) > floor)) {
        matcher.collect(window, batch, floor);
        if (segment.deletions && batch.count > 0) dropDeleted(batch, window, segment.deletions);
        if (batch.count > 0) visitor.visit(batch);
      }
      next = (window + 1) << WINDOW_SHIFT;
    }
    return true;
  });
}

function dropDeleted(batch: Batch, window: number, deletions: Deletions): void {
  const bits = deletions.pinWindow(window);
  const { kernels, view } = deletions.file.arena;
  let anyDeleted = 0;
  for (let at = 0; at < WINDOW_SIZE / 8 && anyDeleted === 0; at += 4) anyDeleted = view.getInt32(bits + at, true);
  if (anyDeleted !== 0) batch.count = kernels.keepUnmarked(batch.docsAddress, batch.scoresAddress, batch.count, bits);
}
