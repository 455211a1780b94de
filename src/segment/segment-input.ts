import { copyBytes } from '../common/bytes.ts';
import { withRoom, type Meter } from '../runtime/memory.ts';
import { ColumnCursor, type ColumnValues } from './column.ts';
import { WINDOW_SIZE } from './format.ts';
import type { PostingList } from './postings-writer.ts';
import { Freqs } from './postings.ts';
import type { Segment, SegmentField } from './segment.ts';
import type { SourcesWriter } from './sources.ts';
import type { TermCursor } from './term-dictionary.ts';

/** Documents to write a segment from: those buffered in memory when flushing, or another segment's when merging. */
export interface SegmentInput {
  readonly docCount: number;
  /** Set if it is in memory. Then it has no order, and ranges of its documents may be of any length. */
  readonly isBuffered?: boolean;
  readonly fields: ReadonlyMap<string, FieldInput>;
  copySources(writer: SourcesWriter, from: number, to: number): void;
}

/** One field of an input. Ranges of documents lie within one window. */
export type FieldInput = TextInput | KeywordInput | NumberInput | VectorInput;

export interface TextInput {
  readonly kind: 'text';
  scanTerms(): TermScan;
  copyNorms(from: number, to: number, target: Uint8Array, at: number): void;
}

export interface ColumnInput {
  /** Numbers, or the ordinals of terms or vectors. They hold until the next call. */
  readColumn(from: number, to: number): ColumnValues;
}

export interface KeywordInput extends ColumnInput {
  readonly kind: 'keyword';
  /** Is called before `readColumn`. */
  scanTerms(): TermScan;
}

export interface NumberInput extends ColumnInput {
  readonly kind: 'number';
}

export interface VectorInput extends ColumnInput {
  readonly kind: 'vector';
  readonly vectorBytes: number;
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

const docRange = new Int32Array(WINDOW_SIZE);

export function segmentAsInput(segment: Segment, meter: Meter): SegmentInput {
  const cursor = new ColumnCursor(meter);
  const fields = new Map<string, FieldInput>();
  for (const [name, field] of segment.fields) {
    const input = fieldAsInput(field, cursor, meter);
    if (input) fields.set(name, input);
  }
  return {
    docCount: segment.docCount,
    fields,
    copySources: (writer, from, to) => segment.sources.copyTo(writer, from, to),
  };
}

/** Undefined if no document has the field. */
function fieldAsInput(
  { terms, norms, column, vectors }: SegmentField,
  cursor: ColumnCursor,
  meter: Meter,
): FieldInput | undefined {
  const scanTerms = terms && ((): TermScan => new StoredTermScan(terms.cursor(), terms.info.termCount, meter));
  if (scanTerms && norms) {
    const copyNorms: TextInput['copyNorms'] = (from, to, target, at) => {
      const start = norms.pin(from);
      copyBytes(norms.file.arena.bytes, start, start + to - from, target, at);
    };
    return { kind: 'text', scanTerms, copyNorms };
  }
  if (!column) return undefined;
  const readColumn = (from: number, to: number): ColumnValues => {
    for (let doc = from; doc < to; doc++) docRange[doc - from] = doc;
    return cursor.read(column, docRange, to - from);
  };
  if (!vectors) return scanTerms ? { kind: 'keyword', scanTerms, readColumn } : { kind: 'number', readColumn };
  const vector = (ordinal: number): Uint8Array => {
    const start = vectors.pin(ordinal);
    return vectors.file.arena.bytes.subarray(start, start + vectors.size);
  };
  return { kind: 'vector', vectorBytes: vectors.size, readColumn, vector };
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
      const count = postings.decode(block, Freqs.Each);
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
