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
  const { descending } = sorted.key;
  const isBefore = (value: number): boolean => (descending ? value > high : value < low);
  const isNotAfter = (value: number): boolean => (descending ? value >= low : value <= high);
  const spans = new Spans(job);
  // Stretches tend to be alike, so each search starts where the range began or ended in those before.
  let [seen, before, inside] = [1, 0, 0];
  yield* allSpans(docCount, job).consume(job, (start, limit) => {
    sorted.enter(start, limit);
    const { firstDoc, lastDoc } = sorted;
    const share = (lastDoc - firstDoc) / seen;
    const from = sorted.firstFailing(firstDoc, lastDoc, firstDoc + ((before * share) | 0), isBefore);
    const to = sorted.firstFailing(from, lastDoc, from + ((inside * share) | 0), isNotAfter);
    if (to > from) spans.add(from, to, 0);
    seen += lastDoc - firstDoc;
    before += from - firstDoc;
    inside += to - from;
    return sorted.end;
  });
  return spans;
}
