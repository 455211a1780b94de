import type { ByteRange } from '../../common/bytes.ts';
import type { Long } from '../../common/long.ts';
import type { WriteCondition } from '../../request/write-operation.ts';
import { nestedCountOf } from '../../segment/nesting.ts';
import { readSetting } from '../../settings/settings.ts';
import { DocStatus, WriteBuffer } from '../buffer/write-buffer.ts';
import type { Dictionaries } from '../dictionary/dictionaries.ts';
import { writeDocumentRecord, writeMetadataRecord, type DocumentRecord, type LogRecord } from '../log/log-records.ts';
import type { WriteAheadLog } from '../log/write-ahead-log.ts';
import type { IndexMetadata, Manifest } from '../manifest.ts';
import type { Schema } from '../mapping/schema.ts';
import { readDocument, readState, type DocumentState, type StoredDocument } from '../stored-document.ts';
import { schemaOf, withSchema } from '../stored-schema.ts';
import { DocumentIndexer } from './document-indexer.ts';
import type { LiveSegment, SegmentList } from './segment-list.ts';
import { Tombstones } from './tombstones.ts';
import { nextVersion } from './versioning.ts';

export interface Write {
  readonly id: ByteRange;
  /** A generated id is known to be new, and is not looked up. */
  readonly isIdNew: boolean;
  readonly routing: string | undefined;
  /** Undefined to delete. */
  readonly source: ByteRange | undefined;
  readonly condition: WriteCondition | undefined;
}

export interface Written extends DocumentState {
  readonly existed: boolean;
}

/** In a segment, or else in the buffer. */
interface Location {
  readonly segment: LiveSegment | undefined;
  readonly doc: number;
}

/**
 * The current documents of an index. A write takes effect in memory at once, so that the next one sees it, and joins the
 * log's pending frame. `writeLog` must follow before anything else runs; if the disk refuses, the writes are undone.
 */
export class Documents {
  metadata: IndexMetadata;
  nextSeqNo: number;
  private buffer: WriteBuffer | undefined;
  private readonly indexer: DocumentIndexer;
  private tombstones = new Tombstones();
  private isMetadataLogged = true;
  /** The state at the last `writeLog`, and how to take back what replaced or deleted a document since. */
  private loggedSeqNo: number;
  private loggedDocs = 0;
  private readonly undoSteps: (() => void)[] = [];

  constructor(
    { metadata, nextSeqNo }: Manifest,
    private readonly segments: SegmentList,
    private readonly log: WriteAheadLog,
    private readonly dictionaries: Dictionaries,
  ) {
    this.metadata = metadata;
    this.nextSeqNo = this.loggedSeqNo = nextSeqNo;
    this.indexer = new DocumentIndexer(schemaOf(metadata));
  }

  get schema(): Schema {
    return this.indexer.schema;
  }

  get bufferedBytes(): number {
    return this.buffer?.memory.bytes ?? 0;
  }

  get(id: ByteRange): StoredDocument | undefined {
    const location = this.locate(id);
    if (!location) return undefined;
    const { segment, doc } = location;
    return segment ? readDocument(segment.reader, doc) : this.buffer?.read(doc);
  }

  write({ id, isIdNew, routing, source, condition }: Write): Written {
    if (source) this.parse(source, id, false);
    const location = isIdNew ? undefined : this.locate(id);
    const deleted =
      isIdNew || location || this.tombstones.isEmpty ? undefined : this.tombstones.find(id, this.tombstoneMillis);
    const version = nextVersion(id, condition, location && this.stateAt(location), deleted?.version);
    const record = { id, routing, source, version, seqNo: this.nextSeqNo, existed: location !== undefined };
    this.apply(record, location);
    this.logMetadata();
    writeDocumentRecord(this.log.pending, record);
    return record;
  }

  /** Changes the mapping or the settings, and writes that to the log. */
  setSchema(schema: Schema): void {
    const metadata = withSchema(this.metadata, schema);
    this.logMetadata();
    writeMetadataRecord(this.log.pending, metadata);
    this.writeLog();
    this.metadata = metadata;
    this.indexer.schema = schema;
  }

  /** Goes on from another state, which is not logged. The buffer must have been flushed. */
  restart(schema: Schema, nextSeqNo: number): void {
    this.metadata = withSchema(this.metadata, schema);
    this.indexer.schema = schema;
    this.nextSeqNo = this.loggedSeqNo = nextSeqNo;
    this.tombstones = new Tombstones();
  }

  writeLog(): void {
    try {
      this.logMetadata();
      this.log.write();
    } catch (error) {
      this.undo();
      throw error;
    } finally {
      this.settle();
    }
  }

  replay(record: LogRecord): void {
    if ('metadata' in record) {
      this.metadata = record.metadata;
      this.indexer.schema = schemaOf(record.metadata);
      return;
    }
    if (record.source) this.parse(record.source, record.id, true);
    this.apply(record, this.locate(record.id));
    this.settle();
  }

  /** Turns the buffer into a segment. If that fails, the buffer stays. */
  flushBuffer(): void {
    const { buffer } = this;
    this.tombstones.dropExpired(this.tombstoneMillis);
    if (!buffer) return;
    const { bytes } = buffer.memory;
    try {
      this.segments.addBuffer(buffer, this.schema.layout);
    } finally {
      buffer.memory.bytes = bytes;
    }
    this.buffer = undefined;
    this.loggedDocs = 0;
  }

  private get tombstoneMillis(): number {
    return readSetting(this.metadata.settings, 'index.gc_deletes');
  }

  /** A mapping goes into the log before the documents that need it. */
  private logMetadata(): void {
    if (!this.isMetadataLogged) writeMetadataRecord(this.log.pending, this.metadata);
    this.isMetadataLogged = true;
  }

  private parse(source: ByteRange, id: ByteRange, isReplaying: boolean): void {
    const { schema } = this.indexer;
    const buffer = (this.buffer ??= new WriteBuffer(this.dictionaries));
    buffer.isReplaying = isReplaying;
    this.indexer.parse(source, id, buffer);
    if (this.indexer.schema === schema) return;
    this.metadata = withSchema(this.metadata, this.indexer.schema);
    this.isMetadataLogged = false;
  }

  private apply(record: DocumentRecord, replaced: Location | undefined): void {
    if (replaced) this.remove(replaced);
    if (record.source) this.buffer?.accept(record.id, record.routing, record);
    else this.bury(record.id, record.version);
    this.nextSeqNo = record.seqNo + 1;
  }

  private remove({ segment, doc }: Location): void {
    if (!segment) {
      this.buffer?.setStatus(doc, DocStatus.Deleted);
      this.undoSteps.push(() => this.buffer?.setStatus(doc, DocStatus.Live));
      return;
    }
    const last = doc + nestedCountOf(segment.reader, doc);
    for (let each = doc; each <= last; each++) segment.delete(each);
    this.undoSteps.push(() => {
      for (let each = doc; each <= last; each++) segment.undelete(each);
    });
  }

  private bury(id: ByteRange, version: Long): void {
    const { tombstones, tombstoneMillis } = this;
    const before = tombstones.find(id, tombstoneMillis);
    tombstones.set(id, { version, deletedAt: Date.now() }, tombstoneMillis);
    this.undoSteps.push(() => tombstones.set(id, before, tombstoneMillis));
  }

  private undo(): void {
    for (const step of this.undoSteps.toReversed()) step();
    this.buffer?.statuses.values.fill(DocStatus.Void, this.loggedDocs, this.buffer.docCount);
    this.nextSeqNo = this.loggedSeqNo;
    // Fields that the refused writes added stay mapped, since the buffer knows of them.
    this.isMetadataLogged = false;
  }

  private settle(): void {
    this.undoSteps.length = 0;
    this.loggedSeqNo = this.nextSeqNo;
    this.loggedDocs = this.buffer?.docCount ?? 0;
  }

  private locate(id: ByteRange): Location | undefined {
    const doc = this.buffer?.find(id) ?? -1;
    return doc >= 0 ? { segment: undefined, doc } : this.segments.find(id);
  }

  private stateAt({ segment, doc }: Location): DocumentState {
    return segment ? readState(segment.reader, doc) : (this.buffer as WriteBuffer).stateOf(doc);
  }
}
