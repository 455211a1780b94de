import { closeSync, fdatasyncSync, fstatSync, ftruncateSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { ByteReader } from '../../codec/byte-reader.ts';
import { checkFormatVersion, damagedFile } from '../../store/page-format.ts';
import { FRAME_MARKER, frameChecksum, FrameHeader, logName } from './log-format.ts';
import { readRecord, type LogRecord } from './log-records.ts';

const SEARCH_CHUNK = 1024 * 1024;

/** Makes a generation fit to be read. The torn tail of the last one is cut off; any other fault is an error. */
export function checkLog(folder: string, generation: number, isLast: boolean): void {
  const name = logName(generation);
  const descriptor = openSync(join(folder, name), 'r+');
  try {
    const { size } = fstatSync(descriptor);
    let position = 0;
    for (let frame; (frame = readFrame(descriptor, position, size)); position += frame.length) {
      checkFormatVersion(name, frame.readUInt32LE(FrameHeader.Version));
    }
    if (position < size) {
      if (!isLast || wasSynced(descriptor, position, size)) throw damagedFrame(name, position);
      ftruncateSync(descriptor, position);
    }
    // What a killed process left in the system's cache is about to be served, so it must be on disk.
    fdatasyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** The records of a generation that has been checked. */
export function* readLog(folder: string, generation: number): Generator<LogRecord> {
  const name = logName(generation);
  const descriptor = openSync(join(folder, name), 'r');
  try {
    for (let position = 0, { size } = fstatSync(descriptor); position < size;) {
      const frame = readFrame(descriptor, position, size);
      if (!frame) throw damagedFrame(name, position);
      const reader = new ByteReader().reset(frame, FrameHeader.Size);
      while (reader.position < reader.end) yield readRecord(reader);
      position += frame.length;
    }
  } finally {
    closeSync(descriptor);
  }
}

function damagedFrame(name: string, position: number): Error {
  return damagedFile(name, `the frame at byte ${position} is not whole`);
}

function readFrame(descriptor: number, position: number, fileSize: number): Buffer | undefined {
  if (position + FrameHeader.Size > fileSize) return undefined;
  const header = readRange(descriptor, position, FrameHeader.Size);
  const length = FrameHeader.Size + header.readUInt32LE(FrameHeader.PayloadLength);
  if (header.readUInt32LE(FrameHeader.Marker) !== FRAME_MARKER || position + length > fileSize) return undefined;
  const frame = readRange(descriptor, position, length);
  return frameChecksum(frame, position) === frame.readUInt32LE(FrameHeader.Checksum) ? frame : undefined;
}

/** Whether some later frame says that the file had been synced past `badPosition`. */
function wasSynced(descriptor: number, badPosition: number, fileSize: number): boolean {
  const marker = Buffer.alloc(4);
  marker.writeUInt32LE(FRAME_MARKER);
  for (let start = badPosition + 1; start < fileSize; start += SEARCH_CHUNK) {
    const chunk = readRange(descriptor, start, Math.min(SEARCH_CHUNK + marker.length, fileSize - start));
    for (let at = chunk.indexOf(marker); at >= 0; at = chunk.indexOf(marker, at + 1)) {
      const frame = readFrame(descriptor, start + at, fileSize);
      if (frame && frame.readDoubleLE(FrameHeader.SyncedLength) > badPosition) return true;
    }
  }
  return false;
}

function readRange(descriptor: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  for (let filled = 0; filled < length;) {
    const count = readSync(descriptor, bytes, filled, length - filled, position + filled);
    if (count === 0) throw new Error('the write-ahead log shrank while it was being read');
    filled += count;
  }
  return bytes;
}
