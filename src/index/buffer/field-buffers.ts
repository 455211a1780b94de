import { ByteWriter } from '../../codec/byte-writer.ts';
import { BytesTable } from '../../codec/bytes-table.ts';
import { IntList, lowerBound } from '../../codec/lists.ts';
import { illegalArgument } from '../../common/errors.ts';
import type { Meter } from '../../runtime/memory.ts';
import type { ColumnValues } from '../../segment/column.ts';
import { normOf } from '../../segment/norms.ts';
import type { KeywordInput, NumberInput, TermScan, TextInput, VectorInput } from '../../segment/segment-input.ts';
import type { Tokens } from '../analysis/tokens.ts';
import { BufferedColumn } from './buffered-column.ts';
import { InvertedTerms } from './inverted-terms.ts';

const MAX_POSITION = 2 ** 31 - 129;

export class TextBuffer implements TextInput {
  readonly kind = 'text';
  private readonly terms: BytesTable;
  private readonly termIds: IntList;
  private readonly tokenDocs: IntList;
  private readonly positions: IntList;
  /** The documents that have the field, and how many tokens each has. */
  private readonly docs: IntList;
  private readonly lengths: IntList;
  private nextPosition = 0;
  /** By term, the last document that had it. Only fields without frequencies need this. */
  private lastDocs: IntList | undefined = undefined;

  constructor(private readonly meter: Meter) {
    this.terms = new BytesTable(meter);
    this.termIds = new IntList(meter);
    this.tokenDocs = new IntList(meter);
    this.positions = new IntList(meter);
    this.docs = new IntList(meter);
    this.lengths = new IntList(meter);
  }

  add(doc: number, tokens: Tokens, gap: number, hasNorms: boolean): void {
    const { docs, lengths, terms } = this;
    const { count, bytes, ends } = tokens;
    const isFirstValue = docs.length === 0 || docs.values[docs.length - 1] !== doc;
    const base = isFirstValue ? 0 : this.nextPosition + gap;
    if (base + tokens.nextPosition > MAX_POSITION) throw illegalArgument(`a position is larger than ${MAX_POSITION}`);
    this.nextPosition = base + tokens.nextPosition;
    if (isFirstValue) {
      docs.push(doc);
      lengths.push(0);
    }
    const termIds = this.termIds.reserve(count);
    const tokenDocs = this.tokenDocs.reserve(count);
    const positions = this.positions.reserve(count);
    const first = this.termIds.length;
    let at = first;
    for (let i = 0, start = 0; i < count; start = ends[i++], at++) {
      termIds[at] = terms.intern(bytes, start, ends[i]);
      tokenDocs[at] = doc;
      positions[at] = base + tokens.positions[i];
    }
    if (tokens.countsOnce) at = this.dropRepeats(doc, first, at);
    if (hasNorms) lengths.values[lengths.length - 1] += at - first - (tokens.countsOnce ? 0 : tokens.stacked);
    else if (count > 0) lengths.values[lengths.length - 1] = 1;
    this.termIds.length = this.tokenDocs.length = this.positions.length = at;
  }

  /** Of the tokens `[from, to)`, keeps those whose terms the document has not had. Returns where they end. */
  private dropRepeats(doc: number, from: number, to: number): number {
    const lastDocs = (this.lastDocs ??= new IntList(this.meter));
    while (lastDocs.length < this.terms.size) lastDocs.push(-1);
    const termIds = this.termIds.values;
    let end = from;
    for (let at = from; at < to; at++) {
      if (lastDocs.values[termIds[at]] === doc) continue;
      lastDocs.values[termIds[at]] = doc;
      termIds[end++] = termIds[at];
    }
    return end;
  }

  scanTerms(): TermScan {
    const { termIds, tokenDocs, positions } = this;
    const occurrences = {
      count: termIds.length,
      termIds: termIds.values,
      docs: tokenDocs.values,
      positions: positions.values,
    };
    return new InvertedTerms(this.terms, occurrences, this.meter);
  }

  copyNorms(from: number, to: number, target: Uint8Array, at: number): void {
    const { values: docs, length } = this.docs;
    for (let i = lowerBound(docs, 0, length, from); i < length && docs[i] < to; i++) {
      target[at + docs[i] - from] = normOf(this.lengths.values[i]);
    }
  }
}

export class KeywordBuffer implements KeywordInput {
  readonly kind = 'keyword';
  readonly terms: BytesTable;
  /** Its values are term ids. */
  readonly column: BufferedColumn;
  private ordinals: Int32Array | undefined;

  constructor(private readonly meter: Meter) {
    this.terms = new BytesTable(meter);
    this.column = new BufferedColumn(meter);
  }

  add(doc: number, bytes: Uint8Array, start: number, end: number): void {
    this.column.add(doc, this.terms.intern(bytes, start, end));
  }

  scanTerms(): TermScan {
    const { docs, values } = this.column;
    const scan = new InvertedTerms(
      this.terms,
      { count: docs.length, termIds: values.values, docs: docs.values },
      this.meter,
    );
    this.ordinals = scan.ordinals;
    return scan;
  }

  readColumn(from: number, to: number): ColumnValues {
    return this.column.readRange(from, to, this.ordinals);
  }
}

export class NumberBuffer implements NumberInput {
  readonly kind = 'number';
  readonly column: BufferedColumn;

  constructor(meter: Meter) {
    this.column = new BufferedColumn(meter);
  }

  readColumn(from: number, to: number): ColumnValues {
    return this.column.readRange(from, to);
  }
}

export class VectorBuffer implements VectorInput {
  readonly kind = 'vector';
  /** Its values are the vectors' ordinals. */
  readonly column: BufferedColumn;
  private readonly data: ByteWriter;

  constructor(
    readonly vectorBytes: number,
    meter: Meter,
  ) {
    this.column = new BufferedColumn(meter);
    this.data = new ByteWriter(vectorBytes, meter);
  }

  add(doc: number, vector: Uint8Array): void {
    if (this.column.indexOf(doc) >= 0) throw illegalArgument('a document can have only one vector in a field');
    this.column.add(doc, this.column.docs.length);
    this.data.range(vector);
  }

  readColumn(from: number, to: number): ColumnValues {
    return this.column.readRange(from, to);
  }

  vector(ordinal: number): Uint8Array {
    return this.data.bytes.subarray(ordinal * this.vectorBytes, (ordinal + 1) * this.vectorBytes);
  }
}

export type FieldBuffer = TextBuffer | KeywordBuffer | NumberBuffer | VectorBuffer;
