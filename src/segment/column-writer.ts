import { ByteWriter } from '../codec/byte-writer.ts';
import type { PagedFileWriter } from '../store/paged-file-writer.ts';
import type { ColumnValues } from './column.ts';
import { WINDOW_SIZE, type ColumnInfo } from './format.ts';
import { NumberStreamWriter } from './number-stream-writer.ts';
import { writeRecords } from './records.ts';
import type { RunsWriter } from './runs.ts';

const NO_VALUES: ColumnValues = {
  count: 0,
  values: new Float64Array(0),
  residuals: undefined,
  rows: new Int32Array(0),
};

/**
 * Writes a column: every value in document order, and beside them, where they are needed, the values' residuals, each
 * document's count of values, and the index of each window's first value. A stream that is constant has no blocks to
 * write, so those that turn out not to be needed cost nothing.
 */
export class ColumnWriter {
  private readonly values: NumberStreamWriter;
  private readonly residuals: NumberStreamWriter;
  private readonly counts: NumberStreamWriter;
  private readonly windowStarts = new ByteWriter();
  private docsWithValues = 0;

  constructor(
    private readonly out: PagedFileWriter,
    withSums = false,
    private readonly runs?: RunsWriter,
  ) {
    this.values = new NumberStreamWriter(out, withSums);
    this.residuals = new NumberStreamWriter(out);
    this.counts = new NumberStreamWriter(out);
  }

  /** Adds the next `docCount` documents, with their values replaced through `mapping` if there is one. */
  addDocs(docCount: number, added: ColumnValues, mapping?: Int32Array): void {
    const { count, values, residuals, rows } = added;
    this.runs?.addDocs(docCount, added, mapping);
    if (!rows) this.countDocs(docCount, 1, this.values.count);
    for (let row = 0, at = 0; rows && row < docCount; row++) {
      const first = at;
      while (at < count && rows[at] === row) at++;
      this.countDocs(1, at - first, this.values.count + first);
    }
    if (mapping) for (let i = 0; i < count; i++) this.values.add(mapping[values[i]]);
    else for (let i = 0; i < count; i++) this.values.add(values[i]);
    if (residuals) for (let i = 0; i < count; i++) this.residuals.add(residuals[i]);
    else this.residuals.addRepeated(0, count);
  }

  addEmptyDocs(docCount: number): void {
    this.runs?.addDocs(docCount, NO_VALUES);
    this.countDocs(docCount, 0, this.values.count);
  }

  /** Undefined if no document has a value. */
  finish(): ColumnInfo | undefined {
    const { values, residuals, counts, windowStarts } = this;
    if (values.count === 0) return undefined;
    residuals.flushBlock();
    counts.flushBlock();
    return {
      docCount: this.docsWithValues,
      values: values.finish(),
      residuals: residuals.min === 0 && residuals.max === 0 ? undefined : residuals.finish(),
      spread:
        counts.min === 1 && counts.max === 1
          ? undefined
          : {
              counts: counts.finish(),
              windowStarts: writeRecords(this.out, windowStarts.bytes, windowStarts.length / 4, 4),
            },
      runs: this.runs?.finish(this.out),
    };
  }

  private countDocs(docCount: number, valuesEach: number, firstValue: number): void {
    const firstDoc = this.counts.count;
    for (let doc = (this.windowStarts.length / 4) * WINDOW_SIZE; doc < firstDoc + docCount; doc += WINDOW_SIZE) {
      this.windowStarts.uint32(firstValue + (doc - firstDoc) * valuesEach);
    }
    if (docCount === 1) this.counts.add(valuesEach);
    else this.counts.addRepeated(valuesEach, docCount);
    if (valuesEach > 0) this.docsWithValues += docCount;
  }
}
