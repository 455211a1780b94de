import type { Task } from '../../runtime/job.ts';
import type { Batch } from '../match/batch.ts';

/** Takes the live matches of one segment, a batch at a time. Windows may come in any order. */
export interface SegmentCollector {
  /** Reads all that `collect` will need. It may miss its data and be called again, so it must change nothing else. */
  prepare(batch: Batch): void;
  /** Reads no pages, and leaves the batch as it is. */
  collect(batch: Batch): void;
  finish(): Task<void>;
}
