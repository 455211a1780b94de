import { ByteWriter } from '../codec/byte-writer.ts';
import type { Meter } from '../runtime/memory.ts';
import type { PagedFileWriter } from '../store/paged-file-writer.ts';
import type { PagedFile } from '../store/paged-file.ts';
import type { ColumnValues } from './column.ts';
import type { RecordsInfo } from './format.ts';
import { Records, writeRecords } from './records.ts';

/** A run is as many neighbouring documents as have the same value in a column. It is NaN if they have none. */
const enum RunRecord {
  LastDoc = 0,
  Value = 4,
  Size = 12,
}

/** Shorter runs are no faster to work through than their documents are. */
const LEAST_MEAN_LENGTH = 8;
const ALWAYS_RECORDED = 256;

export class RunsWriter {
  /** Undefined once the column has proved unsuited. */
  private records: ByteWriter | undefined;
  private readonly mostBytes: number;
  private docCount = 0;
  private value = NaN;

  constructor(docCount: number, meter: Meter) {
    this.records = new ByteWriter(64, meter);
    this.mostBytes = RunRecord.Size * (ALWAYS_RECORDED + docCount / LEAST_MEAN_LENGTH);
  }

  addDocs(docCount: number, { count, values, residuals, rows }: ColumnValues, mapping?: Int32Array): void {
    for (let row = 0, at = 0; row < docCount && this.records; row++, this.docCount++) {
      let value = NaN;
      if (at < count && (!rows || rows[at] === row)) {
        if (residuals?.[at] || (rows && at + 1 < count && rows[at + 1] === row)) this.records = undefined;
        value = mapping ? mapping[values[at++]] : values[at++];
      }
      if (Object.is(value, this.value)) continue;
      this.endRun();
      this.value = value;
    }
  }

  finish(out: PagedFileWriter): RecordsInfo | undefined {
    this.endRun();
    const { records } = this;
    return records && writeRecords(out, records.bytes, records.length / RunRecord.Size, RunRecord.Size);
  }

  private endRun(): void {
    const { records } = this;
    if (!records || this.docCount === 0) return;
    records.uint32(this.docCount - 1);
    records.float64(this.value);
    if (records.length > this.mostBytes) this.records = undefined;
  }
}

/** A cursor over a column's runs. */
export class Runs {
  readonly count: number;
  /** The run that `moveTo` found is `[start, end)`. */
  end = 0;
  value = NaN;
  private start = 0;
  private number = -1;
  private readonly records: Records;

  constructor(file: PagedFile, info: RecordsInfo) {
    this.records = new Records(file, info);
    this.count = info.count;
  }

  /** Finds a document's run. The same and the next are found fastest. If it misses its page, nothing changes. */
  moveTo(doc: number): void {
    if (doc >= this.start && doc < this.end) return;
    const { records } = this;
    const number = doc === this.end ? this.number + 1 : records.search(doc, doc > this.end ? this.number + 1 : 0);
    const start = doc === this.end ? doc : number === 0 ? 0 : records.int(number - 1) + 1;
    const address = records.pin(number);
    const { view } = records.file.arena;
    this.number = number;
    this.start = start;
    this.end = view.getInt32(address + RunRecord.LastDoc, true) + 1;
    this.value = view.getFloat64(address + RunRecord.Value, true);
  }
}
