import type { Batch } from '../../../match/batch.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import { ANY_NUMBERS, ComputedReader } from '../../values/computed-reader.ts';
import type { Rows } from '../../values/rows.ts';
import type { ValueReader } from '../../values/value-reader.ts';

/** Gives a key for each value of another reader. */
export abstract class MappedReader extends ComputedReader {
  constructor(
    protected readonly input: ValueReader,
    scope: SegmentScope,
  ) {
    super(scope, ANY_NUMBERS);
  }

  protected abstract map(value: number, residual: number): void;

  override load(batch: Batch): void {
    this.input.load(batch);
    const { values, residuals, starts } = this.input;
    this.begin(batch.count);
    for (let at = 0; this.row < batch.count; this.endDocument()) {
      for (const end = starts ? starts[this.row + 1] : at + 1; at < end; at++)
        this.map(values[at], residuals ? residuals[at] : 0);
    }
    this.end();
  }

  override check(rows: Rows): void {
    this.input.check(rows);
  }
}
