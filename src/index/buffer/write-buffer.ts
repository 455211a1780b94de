import { ByteWriter } from '../../codec/byte-writer.ts';
import { IntList } from '../../codec/lists.ts';
import type { ByteRange } from '../../common/bytes.ts';
import { residualOf, toLong } from '../../common/long.ts';
import { Job, runNow } from '../../runtime/job.ts';
import { Tally } from '../../runtime/memory.ts';
import { DocOrder } from '../../segment/doc-order.ts';
import { ID_FIELD, PLAIN_LAYOUT, ROUTING_FIELD, SEQ_NO_FIELD, VERSION_FIELD } from '../../segment/format.ts';
import {
  NESTED_ANCESTORS_FIELD,
  NESTED_COUNT_FIELD,
  NESTED_OFFSET_FIELD,
  NESTED_PATH_FIELD,
  NESTED_START_FIELD,
} from '../../segment/nesting.ts';
import type { SegmentInput } from '../../segment/segment-input.ts';
import { sortBuffer } from '../../segment/sorted-order.ts';
import type { SourcesWriter } from '../../segment/sources.ts';
import type { Tokens } from '../analysis/tokens.ts';
import type { Dictionaries } from '../dictionary/dictionaries.ts';
import { IGNORED_FIELD } from '../mapping/fields/ignore-malformed.ts';
import { restoreSource } from '../mapping/fields/vector/source.ts';
import { centroidFieldOf, type VectorField } from '../mapping/fields/vector/vector-field.ts';
import type { NestedObject, ParserSink } from '../mapping/parser-sink.ts';
import type { DocumentState, StoredDocument } from '../stored-document.ts';
import { KeywordBuffer, NumberBuffer, TextBuffer, VectorBuffer, type FieldBuffer } from './field-buffers.ts';

export const enum DocStatus {
  /** Refused or taken back. Some of its values may be in the buffer, and the flush leaves them out. */
  Void,
  Live,
  /** Replaced or deleted since. It is flushed as a deleted document, so that it counts in BM25 as in Lucene. */
  Deleted,
}

/** The documents that are not in a segment yet, in flat arrays. */
export class WriteBuffer implements ParserSink, SegmentInput {
  readonly isBuffered = true;
  readonly memory = new Tally();
  readonly fields = new Map<string, FieldBuffer>();
  readonly statuses = new IntList(this.memory);
  private readonly ids = this.keywordBuffer(ID_FIELD);
  /** For each of the ids' terms, the last document that was accepted with it, or -1. */
  private readonly docById = new IntList(this.memory);
  private readonly seqNos = this.numberBuffer(SEQ_NO_FIELD).column;
  private readonly versions = this.numberBuffer(VERSION_FIELD).column;
  private readonly sources = new ByteWriter(1024, this.memory);
  private readonly sourceStarts = new IntList(this.memory);
  doc = -1;
  isReplaying = false;
  /** The document that was begun last, of which any later ones are nested objects. */
  private root = -1;
  /** The current document, of which what lies before `copiedTo` is in `sources`. */
  private document: ByteRange | undefined = undefined;
  private copiedTo = 0;

  constructor(private readonly dictionaries?: Pick<Dictionaries, 'centroidOf'>) {}

  get docCount(): number {
    return this.statuses.length;
  }

  /** Starts a document, whose values then come through the sink's methods. It is void until it is accepted. */
  begin(document: ByteRange): void {
    this.root = this.addDoc();
    this.document = document;
    this.copiedTo = document.start;
  }

  beginNested({ path, offset, start }: NestedObject, ancestors: readonly number[]): void {
    const doc = this.addDoc();
    this.addKeyword(NESTED_PATH_FIELD, path, 0, path.length);
    for (const ancestor of ancestors) this.addNumber(NESTED_ANCESTORS_FIELD, doc - ancestor, 0);
    this.addNumber(NESTED_OFFSET_FIELD, offset, 0);
    this.addNumber(NESTED_START_FIELD, start - (this.document as ByteRange).start, 0);
  }

  /** Makes the current document live, and returns its number. */
  accept(id: ByteRange, routing: string | undefined, { version, seqNo }: DocumentState): number {
    const doc = (this.doc = this.root);
    const { bytes, end } = this.document as ByteRange;
    this.sources.range(bytes, this.copiedTo, end);
    this.document = undefined;
    const termId = this.ids.terms.intern(id.bytes, id.start, id.end);
    this.ids.column.add(doc, termId);
    if (termId === this.docById.length) this.docById.push(doc);
    else this.docById.values[termId] = doc;
    this.seqNos.add(doc, seqNo);
    this.versions.add(doc, Number(version), residualOf(version));
    if (routing !== undefined)
      this.keywordBuffer(ROUTING_FIELD).add(doc, Buffer.from(routing), 0, Buffer.byteLength(routing));
    this.statuses.values[doc] = DocStatus.Live;
    const { docCount } = this;
    if (docCount > doc + 1) {
      this.addNumber(NESTED_COUNT_FIELD, docCount - doc - 1, 0);
      this.statuses.values.fill(DocStatus.Live, doc, docCount);
      this.sourceStarts.values.fill(this.sources.length, doc + 1, docCount);
    }
    return doc;
  }

  /** Changes an accepted document's status. One that becomes live again is the one that its id leads to. */
  setStatus(doc: number, status: DocStatus): void {
    const counts = (this.fields.get(NESTED_COUNT_FIELD) as NumberBuffer | undefined)?.column;
    const nested = counts?.values.values[counts.indexOf(doc)] ?? 0;
    this.statuses.values.fill(status, doc, doc + nested + 1);
    const { column } = this.ids;
    if (status === DocStatus.Live) this.docById.values[column.values.values[column.indexOf(doc)]] = doc;
  }

  /** The live document with an id, or -1. */
  find({ bytes, start, end }: ByteRange): number {
    const termId = this.ids.terms.find(bytes, start, end);
    const doc = termId < 0 ? -1 : this.docById.values[termId];
    return doc >= 0 && this.statuses.values[doc] === (DocStatus.Live as number) ? doc : -1;
  }

  /** Whether the document that was begun last has exactly one value in a field of numbers. */
  hasOneNumber(field: string): boolean {
    const column = (this.fields.get(field) as NumberBuffer | undefined)?.column;
    return column !== undefined && column.docs.length > 0 && column.indexOf(this.root) === column.docs.length - 1;
  }

  stateOf(doc: number): DocumentState {
    const { versions, seqNos } = this;
    const at = seqNos.indexOf(doc);
    return { version: toLong(versions.values.values[at], versions.residualAt(at)), seqNo: seqNos.values.values[at] };
  }

  read(doc: number): StoredDocument {
    const stored = this.sources.bytes.subarray(this.sourceStarts.values[doc], this.sourceEnd(doc));
    const source = restoreSource(stored, (field) => {
      const vectors = this.fields.get(field) as VectorBuffer;
      return vectors.vector(vectors.column.indexOf(doc));
    });
    return {
      ...this.stateOf(doc),
      source,
      routing: this.keywordsOf(ROUTING_FIELD, doc)?.[0],
      ignored: this.keywordsOf(IGNORED_FIELD, doc),
    };
  }

  private keywordsOf(field: string, doc: number): string[] | undefined {
    const buffer = this.fields.get(field) as KeywordBuffer | undefined;
    const first = buffer?.column.indexOf(doc) ?? -1;
    if (!buffer || first < 0) return undefined;
    const { docs, values } = buffer.column;
    const texts = new Set<string>();
    for (let at = first; at < docs.length && docs.values[at] === doc; at++)
      texts.add(buffer.terms.text(values.values[at]));
    return [...texts].sort();
  }

  /** The documents that a flush writes. Sorting leaves deleted ones out, since an id's last must be its newest. */
  flushOrder({ sortedBy } = PLAIN_LAYOUT): DocOrder {
    const isGone = (doc: number): boolean => this.statuses.values[doc] !== (DocStatus.Live as number);
    if (sortedBy.length > 0) return runNow(sortBuffer(this, { has: isGone }, sortedBy, new Job()));
    const isVoid = (doc: number): boolean => this.statuses.values[doc] === (DocStatus.Void as number);
    return DocOrder.concatenate([this.docCount], [{ has: isVoid }], this.memory);
  }

  copySources(writer: SourcesWriter, from: number, to: number): void {
    for (let doc = from; doc < to; doc++)
      writer.add(this.sources.bytes, this.sourceStarts.values[doc], this.sourceEnd(doc));
  }

  addTokens(field: string, tokens: Tokens, gap: number, hasNorms: boolean): void {
    const buffer =
      (this.fields.get(field) as TextBuffer | undefined) ?? this.addField(field, new TextBuffer(this.memory));
    buffer.add(this.doc, tokens, gap, hasNorms);
  }

  addKeyword(field: string, bytes: Uint8Array, start: number, end: number): void {
    const doc = this.doc !== this.root && field === IGNORED_FIELD ? this.root : this.doc;
    this.keywordBuffer(field).add(doc, bytes, start, end);
  }

  addNumber(field: string, value: number, residual: number): void {
    this.numberBuffer(field).column.add(this.doc, value, residual);
  }

  addVector(field: string, vector: Uint8Array): void {
    const known = this.fields.get(field) as VectorBuffer | undefined;
    (known ?? this.addField(field, new VectorBuffer(vector.length, this.memory))).add(this.doc, vector);
  }

  addCentroid(field: VectorField, components: Float32Array): void {
    if (!this.dictionaries) throw new Error('this buffer has no dictionaries');
    this.addNumber(centroidFieldOf(field.name), this.dictionaries.centroidOf(field, components), 0);
  }

  elideSource(start: number, end: number, marker: Uint8Array): void {
    if (this.doc !== this.root) return;
    this.sources.range((this.document as ByteRange).bytes, this.copiedTo, start);
    this.sources.range(marker);
    this.copiedTo = end;
  }

  private addDoc(): number {
    this.statuses.push(DocStatus.Void);
    this.sourceStarts.push(this.sources.length);
    return (this.doc = this.docCount - 1);
  }

  private sourceEnd(doc: number): number {
    return doc === this.docCount - 1 ? this.sources.length : this.sourceStarts.values[doc + 1];
  }

  private keywordBuffer(field: string): KeywordBuffer {
    return (
      (this.fields.get(field) as KeywordBuffer | undefined) ?? this.addField(field, new KeywordBuffer(this.memory))
    );
  }

  private numberBuffer(field: string): NumberBuffer {
    return (this.fields.get(field) as NumberBuffer | undefined) ?? this.addField(field, new NumberBuffer(this.memory));
  }

  private addField<Buffer extends FieldBuffer>(field: string, buffer: Buffer): Buffer {
    this.fields.set(field, buffer);
    return buffer;
  }
}
