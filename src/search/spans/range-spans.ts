import type { Job, Task } from '../../runtime/job.ts';
import type { SortedColumn } from './sorted-column.ts';
import { Spans } from './spans.ts';

export function allSpans(docCount: number, job: Job): Spans {
  const spans = new Spans(job);
  spans.add(0, docCount, 0);
  return spans;
}

/** The documents whose value in a sort key is from `low` to `high`. */
export function* rangeSpans(
  sorted: SortedColumn,
  [low, high]: readonly [number, number],
  docCount: number,
  job: Job,
): Task<Spans> {
  const [first, last] = sorted.key.descending ? [high, low] : [low, high];
  const spans = new Spans(job);
  yield* allSpans(docCount, job).consume(job, (start, limit) => {
    sorted.enter(start, limit);
    const from = sorted.search(sorted.firstDoc, sorted.lastDoc, first, false);
    const to = sorted.search(from, sorted.lastDoc, last, true);
    if (to > from) spans.add(from, to, 0);
    return sorted.end;
  });
  return spans;
}
