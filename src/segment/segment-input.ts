import { copyBytes } from '../common/bytes.ts';
import { withRoom, type Meter } from '../runtime/memory.ts';
import { ColumnCursor, type ColumnValues } from './column.ts';
import { WINDOW_SIZE, type FieldLayout } from './format.ts';
import type { PostingList } from './postings-writer.ts';
import type { Segment, SegmentField } from './segment.ts';
import type { SourcesWriter } from './sources.ts';
import type { TermCursor } from './term-dictionary.ts';

/** Documents to write a segment from: those buffered in memory when flushing, or another segment's when merging. */
export interface SegmentInput {
  readonly docCount: number;
  readonly fields: ReadonlyMap<string, FieldInput>;
  copySources(writer: SourcesWriter, from: number, to: number): void;
}

/** One field of an input. Only the methods that suit its layout are called, with ranges that lie in one window. */
export interface FieldInput {
  readonly layout: FieldLayout;
  /** Called once, before `readColumn`. */
  scanTerms(): TermScan;
  copyNorms(from: number, to: number, target: Uint8Array, at: number): void;
  /** Numbers, or the ordinals of terms or vectors. They hold until the next call. */
  readColumn(from: number, to: number): ColumnValues;
  vector(ordinal: number): Uint8Array;
}

/** Goes through a field's terms in byte order. */
export interface TermScan {
  readonly termCount: number;
  /** The current term is `[start, end)` of `bytes`. */
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly end: number;
  next(): boolean;
  /** Appends the current term's postings under their new numbers, leaving out documents that map to -1. */
  appendPostings(list: PostingList, docMap: Int32Array): void;
}

export const NO_VALUES: ColumnValues = {
  count: 0,
  values: new Float64Array(0),
  residuals: undefined,
  rows: new Int32Array(0),
};

export function segmentAsInput(segment: Segment, meter: Meter): SegmentInput {
  const cursor = new ColumnCursor(meter);
  return {
    docCount: segment.docCount,
    fields: new Map([...segment.fields].map(([name, field]) => [name, new StoredField(field, cursor, meter)])),
    copySources: (writer, from, to) => segment.sources.copyTo(writer, from, to),
  };
}

const docRange = new Int32Array(WINDOW_SIZE);

class StoredField implements FieldInput {
  readonly layout: FieldLayout;

  constructor(
    private readonly field: SegmentField,
    private readonly cursor: ColumnCursor,
    private readonly meter: Meter,
  ) {
    this.layout = field.layout;
  }

  scanTerms(): TermScan {
    const terms = required(this.field.terms);
    return new StoredTermScan(terms.cursor(), terms.info.termCount, this.meter);
  }

  copyNorms(from: number, to: number, target: Uint8Array, at: number): void {
    const norms = required(this.field.norms);
    const start = norms.pin(from);
    copyBytes(norms.file.arena.bytes, start, start + to - from, target, at);
  }

  readColumn(from: number, to: number): ColumnValues {
    if (!this.field.column) return NO_VALUES;
    for (let doc = from; doc < to; doc++) docRange[doc - from] = doc;
    return this.cursor.read(this.field.column, docRange, to - from);
  }

  vector(ordinal: number): Uint8Array {
    const vectors = required(this.field.vectors);
    const start = vectors.pin(ordinal);
    return vectors.file.arena.bytes.subarray(start, start + vectors.size);
  }
}

class StoredTermScan implements TermScan {
  bytes: Uint8Array;
  readonly start = 0;
  end = 0;
  private gaps: Int32Array = new Int32Array(0);

  constructor(
    private readonly cursor: TermCursor,
    readonly termCount: number,
    private readonly meter: Meter,
  ) {
    this.bytes = cursor.term;
  }

  next(): boolean {
    const found = this.cursor.next();
    this.bytes = this.cursor.term;
    this.end = this.cursor.termLength;
    return found;
  }

  appendPostings(list: PostingList, docMap: Int32Array): void {
    const { onlyDoc } = this.cursor;
    if (onlyDoc >= 0) {
      if (docMap[onlyDoc] >= 0) list.docs.push(docMap[onlyDoc]);
      return;
    }
    const postings = this.cursor.postings();
    const { docs, freqs, hasPositions } = postings;
    for (let block = 0; block < postings.blockCount; block++) {
      const count = postings.decode(block, true);
      for (let i = 0; i < count; i++) if (docMap[docs[i]] >= 0) list.docs.push(docMap[docs[i]]);
      if (!hasPositions) continue;
      let gapCount = 0;
      for (let i = 0; i < count; i++) gapCount += freqs[i];
      const gaps = (this.gaps = withRoom(this.meter, this.gaps, gapCount));
      postings.readPositionGaps(0, gapCount, gaps, 0);
      for (let i = 0, first = 0; i < count; first += freqs[i++]) {
        if (docMap[docs[i]] < 0) continue;
        list.freqs.push(freqs[i]);
        for (let at = first; at < first + freqs[i]; at++) list.positionGaps.push(gaps[at]);
      }
    }
  }
}

function required<T>(structure: T | undefined): T {
  if (structure === undefined) throw new Error('a field lacks a structure that its layout calls for');
  return structure;
}
