import { ByteReader } from '../../../../codec/byte-reader.ts';
import { ByteWriter } from '../../../../codec/byte-writer.ts';
import { asBuffer } from '../../../../common/bytes.ts';
import type { DocumentSink } from '../../field.ts';
import { LONGEST_SPELLING, STYLE_COUNT, writeSpelling } from './digits.ts';

/*
 * A vector is stored once. Where its text can be made again from its floats, the stored source has a marker in its
 * place: for an array, from the first number to the last, and for base64, between the quotes.
 *
 *   marker    0x00, which JSON cannot contain | its Style, or BASE64, u8 | field name, sized
 *   and then, unless it is base64:
 *             the text between two numbers, sized | literals | 0x00
 *   literal   a number that is spelt otherwise: its index plus one, varint | its text, sized
 */
const MARKER = 0x00;
const BASE64 = 0x80;

/** Where a vector's numbers stand in a document's bytes, and the styles that each fits (see `readSpelling`). */
export interface NumberSpans {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly styles: Uint8Array;
}

const marker = new ByteWriter();

/** Replaces an array's text by a marker, if that saves at least half of it. */
export function elideArray(field: Buffer, count: number, text: Buffer, spans: NumberSpans, sink: DocumentSink): void {
  const { starts, ends, styles } = spans;
  if (count < 2 || !hasOneSeparator(text, spans, count)) return;
  const style = commonestStyle(styles, count);
  const budget = (ends[count - 1] - starts[0]) / 2;
  startMarker(style, field);
  marker.sized(text, ends[0], starts[1]);
  for (let i = 0; i < count && marker.length < budget; i++) {
    if (styles[i] & (1 << style)) continue;
    marker.varint(i + 1);
    marker.sized(text, starts[i], ends[i]);
  }
  marker.varint(0);
  if (marker.length < budget) sink.elideSource(starts[0], ends[count - 1], marker.view());
}

/** Replaces `[start, end)`, which must be the vector in padded base64, by a marker. */
export function elideBase64(field: Buffer, start: number, end: number, sink: DocumentSink): void {
  startMarker(BASE64, field);
  if (marker.length < end - start) sink.elideSource(start, end, marker.view());
}

/** A source as it was sent. It is `stored` itself if that has no marker. */
export function restoreSource(stored: Buffer, vectorOf: (field: string) => Uint8Array): Buffer {
  let markerAt = stored.indexOf(MARKER);
  if (markerAt < 0) return stored;
  const reader = new ByteReader().reset(stored);
  const source = new ByteWriter(stored.length);
  for (; markerAt >= 0; markerAt = stored.indexOf(MARKER, reader.position)) {
    source.range(stored, reader.position, markerAt);
    reader.position = markerAt + 1;
    const style = reader.byte();
    const vector = asBuffer(vectorOf(stored.toString('utf8', reader.skipSized(), reader.position)));
    if (style === BASE64) source.text(vector.toString('base64'));
    else restoreArray(vector, style, reader, source);
  }
  source.range(stored, reader.position);
  return source.view();
}

function restoreArray(vector: Buffer, style: number, reader: ByteReader, source: ByteWriter): void {
  const floats = new DataView(vector.buffer, vector.byteOffset, vector.length);
  const count = vector.length / 4;
  const separatorStart = reader.skipSized();
  const separatorEnd = reader.position;
  source.reserve(count * (LONGEST_SPELLING + separatorEnd - separatorStart) + reader.end - reader.position);
  let nextLiteral = reader.varint() - 1;
  for (let i = 0; i < count; i++) {
    if (i > 0) for (let at = separatorStart; at < separatorEnd; at++) source.bytes[source.length++] = reader.bytes[at];
    if (i === nextLiteral) {
      source.range(reader.bytes, reader.skipSized(), reader.position);
      nextLiteral = reader.varint() - 1;
    } else {
      source.length = writeSpelling(floats.getFloat32(4 * i, true), style, source.bytes, source.length);
    }
  }
}

function startMarker(style: number, field: Buffer): void {
  marker.length = 0;
  marker.byte(MARKER);
  marker.byte(style);
  marker.sized(field);
}

function hasOneSeparator(text: Buffer, { starts, ends }: NumberSpans, count: number): boolean {
  const length = starts[1] - ends[0];
  for (let i = 2; i < count; i++) {
    if (starts[i] - ends[i - 1] !== length) return false;
    // One byte can only be the comma.
    if (length > 1) for (let at = 0; at < length; at++) if (text[ends[i - 1] + at] !== text[ends[0] + at]) return false;
  }
  return true;
}

function commonestStyle(styles: Uint8Array, count: number): number {
  let best = 0;
  for (let style = 0, mostFits = 0; style < STYLE_COUNT; style++) {
    let fits = 0;
    for (let i = 0; i < count; i++) fits += (styles[i] >> style) & 1;
    if (fits > mostFits) best = style;
    mostFits = Math.max(mostFits, fits);
  }
  return best;
}
