import { hashBytes } from '../codec/hash.ts';
import type { ByteRange } from '../common/bytes.ts';
import type { Long } from '../common/long.ts';
import { filterSource } from '../request/source-filter.ts';
import { ROUTING_FIELD, SEQ_NO_FIELD, VERSION_FIELD } from '../segment/format.ts';
import type { Segment } from '../segment/segment.ts';
import { IGNORED_FIELD } from './mapping/fields/ignore-malformed.ts';
import { restoreSource } from './mapping/fields/vector/source.ts';
import type { Schema } from './mapping/schema.ts';
import { withoutPassages } from './mapping/semantic-fields.ts';

/** An index has one copy that takes writes, and it never changes hands. */
export const PRIMARY_TERM = 1;

export interface DocumentState {
  readonly version: Long;
  readonly seqNo: number;
}

export interface StoredDocument extends DocumentState {
  readonly routing: string | undefined;
  /** The fields in which it has malformed values. */
  readonly ignored: readonly string[] | undefined;
  /** May lie in the cache or the write buffer, so it must be used or copied before the task yields. */
  readonly source: Buffer;
}

export function readState(segment: Segment, doc: number): DocumentState {
  return { version: segment.numberOf(VERSION_FIELD, doc) as Long, seqNo: Number(segment.numberOf(SEQ_NO_FIELD, doc)) };
}

export function readDocument(segment: Segment, doc: number): StoredDocument {
  return {
    ...readState(segment, doc),
    routing: segment.keywordOf(ROUTING_FIELD, doc),
    ignored: segment.keywordsOf(IGNORED_FIELD, doc),
    source: readSource(segment, doc),
  };
}

/** The live document with an id in some state of an index. */
export function findDocument(
  segments: readonly Segment[],
  { bytes, start, end }: ByteRange,
): StoredDocument | undefined {
  const hash = hashBytes(bytes, start, end);
  for (const segment of segments) {
    const doc = segment.findId(bytes, start, end, hash);
    if (doc >= 0 && !segment.deletions?.has(doc)) return readDocument(segment, doc);
  }
  return undefined;
}

/** A document's source as it was sent. It may lie in the cache. */
export function readSource(segment: Segment, doc: number): Buffer {
  const stored = segment.sources.read(doc);
  if (segment.entry.vectorCounts.length === 0) return stored;
  return restoreSource(stored, (field) => {
    const vectors = segment.fields.get(field)?.vectors;
    if (!vectors) throw new Error(`a source refers to the vector [${field}], which its segment lacks`);
    const start = vectors.pin(Number(segment.numberOf(field, doc)));
    return segment.arena.bytes.subarray(start, start + vectors.size);
  });
}

/** What a mapping lets be shown of a source, if anything. All of it is stored, so updates lose nothing. */
export function visibleSource({ mapping: { source: rule }, hasPassages }: Schema, stored: Buffer): Buffer | undefined {
  const source = hasPassages ? withoutPassages(stored) : stored;
  if (!rule) return source;
  if (!rule.enabled) return undefined;
  return rule.includes.length + rule.excludes.length === 0 ? source : Buffer.from(filterSource(source, rule));
}
