import { IntList } from '../../codec/lists.ts';
import type { Job, Task } from '../../runtime/job.ts';
import type { Meter } from '../../runtime/memory.ts';

const SPANS_PER_STEP = 256;

/** Ascending, disjoint stretches `[start, end)` of a segment's documents, each with a bucket that it is in. */
export class Spans {
  readonly starts: IntList;
  readonly ends: IntList;
  readonly owners: IntList;
  docCount = 0;
  /** Every owner's number is below this. */
  ownerCount = 1;

  constructor(meter: Meter) {
    this.starts = new IntList(meter);
    this.ends = new IntList(meter);
    this.owners = new IntList(meter);
  }

  get count(): number {
    return this.starts.length;
  }

  clear(ownerCount: number): void {
    this.starts.length = this.ends.length = this.owners.length = this.docCount = 0;
    this.ownerCount = ownerCount;
  }

  /** One that continues the last is joined to it. */
  add(start: number, end: number, owner: number): void {
    const last = this.count - 1;
    this.docCount += end - start;
    if (last >= 0 && this.ends.values[last] === start && this.owners.values[last] === owner) {
      this.ends.values[last] = end;
    } else if (end > start) {
      this.starts.push(start);
      this.ends.push(end);
      this.owners.push(owner);
    }
  }

  /**
   * Works through the spans a piece at a time. `take` is a repeatable step that deals with some documents from `start`
   * on, and returns the first that it has left.
   */
  consume(job: Job, take: (start: number, end: number, owner: number) => number, startStep?: () => void): Task<void> {
    const [starts, ends, owners] = [this.starts.values, this.ends.values, this.owners.values];
    let span = 0;
    let next = 0;
    return job.repeat(() => {
      startStep?.();
      for (let pieces = 0; pieces < SPANS_PER_STEP && span < this.count; pieces++) {
        next = take(Math.max(next, starts[span]), ends[span], owners[span]);
        if (next === ends[span]) span++;
      }
      return span < this.count;
    });
  }
}
