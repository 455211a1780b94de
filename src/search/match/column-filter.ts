import { toLong, type Long } from '../../common/long.ts';
import type { Meter } from '../../runtime/memory.ts';
import { ColumnCursor, type Column } from '../../segment/column.ts';
import { NO_MATCH, type Matcher } from './matcher.ts';
import { Rescored } from './rescored.ts';

/** Another matcher's documents whose least value in a column, or lack of one, passes a test. */
export class ColumnFilter extends Rescored {
  constructor(inner: Matcher, column: Column, passes: (value: Long | undefined) => boolean, meter: Meter) {
    const cursor = new ColumnCursor(meter);
    super(
      inner,
      ({ docs, scores, count }) => {
        const { values, residuals, rows, count: valueCount } = cursor.read(column, docs, count);
        for (let row = 0, at = 0; row < count; row++) {
          if (rows) while (at < valueCount && rows[at] < row) at++;
          else at = row;
          const hasValue = at < valueCount && (!rows || rows[at] === row);
          const value = !hasValue ? undefined : residuals?.[at] ? toLong(values[at], residuals[at]) : values[at];
          if (!passes(value)) scores[row] = NO_MATCH;
        }
      },
      1,
    );
  }
}
