import type { ByteReader } from '../../codec/byte-reader.ts';
import type { ByteWriter } from '../../codec/byte-writer.ts';
import type { ByteRange } from '../../common/bytes.ts';
import type { IndexMetadata } from '../manifest.ts';
import type { DocumentState } from '../stored-document.ts';

/** The outcome of a write, not the request for it: replaying one needs no version check and no merging. */
export interface DocumentRecord extends DocumentState {
  readonly id: ByteRange;
  readonly routing: string | undefined;
  /** Undefined for a deletion. */
  readonly source: ByteRange | undefined;
}

export type LogRecord = DocumentRecord | { readonly metadata: IndexMetadata };

/** The bits of a record's first byte. */
const enum Has {
  Metadata = 1,
  Source = 2,
  Routing = 4,
  WideVersion = 8,
}

export function writeDocumentRecord(out: ByteWriter, { id, routing, source, seqNo, version }: DocumentRecord): void {
  const isWide = typeof version === 'bigint';
  out.byte((source ? Has.Source : 0) | (routing === undefined ? 0 : Has.Routing) | (isWide ? Has.WideVersion : 0));
  out.varint(seqNo);
  if (isWide) out.sized(Buffer.from(String(version)));
  else out.varint(version);
  out.sized(id.bytes, id.start, id.end);
  if (routing !== undefined) out.sized(Buffer.from(routing));
  if (source) out.sized(source.bytes, source.start, source.end);
}

export function writeMetadataRecord(out: ByteWriter, metadata: IndexMetadata): void {
  out.byte(Has.Metadata);
  out.sized(Buffer.from(JSON.stringify(metadata)));
}

export function readRecord(reader: ByteReader): LogRecord {
  const { bytes } = reader;
  const range = (): ByteRange => ({ bytes, start: reader.skipSized(), end: reader.position });
  const text = (): string => bytes.toString('utf8', reader.skipSized(), reader.position);
  const has = reader.byte();
  if (has & Has.Metadata) return { metadata: JSON.parse(text()) as IndexMetadata };
  return {
    seqNo: reader.varint(),
    version: has & Has.WideVersion ? BigInt(text()) : reader.varint(),
    id: range(),
    routing: has & Has.Routing ? text() : undefined,
    source: has & Has.Source ? range() : undefined,
  };
}
