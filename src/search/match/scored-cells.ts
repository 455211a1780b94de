import type { Job } from '../../runtime/job.ts';
import { ColumnCursor } from '../../segment/column.ts';
import type { Segment } from '../../segment/segment.ts';
import { matchColumn } from './column-matcher.ts';
import type { Matcher } from './matcher.ts';
import { Rescored } from './rescored.ts';
import { ValueRanges, type ValueRange } from './value-ranges.ts';

/** The documents with a value in a range, each scored by the best of those values. A repeatable step. */
export function matchScoredCells(
  segment: Segment,
  field: string,
  [low, high]: ValueRange,
  scoreOf: (value: number, residual: number) => number,
  job: Job,
): Matcher | undefined {
  const column = segment.column(field);
  const matcher = column && matchColumn(segment, column, new ValueRanges([[low, high]]), 0, job);
  if (!matcher) return undefined;
  const cursor = new ColumnCursor(job);
  return new Rescored(matcher, ({ docs, count: docCount, scores }) => {
    const { count, values, residuals, rows } = cursor.read(column, docs, docCount);
    for (let i = 0; i < count; i++) {
      if (values[i] < low || values[i] > high) continue;
      const row = rows ? rows[i] : i;
      scores[row] = Math.max(scores[row], Math.fround(scoreOf(values[i], residuals ? residuals[i] : 0)));
    }
  });
}
