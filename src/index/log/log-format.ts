import { crc32 } from 'node:zlib';

/*
 * The write-ahead log is a row of numbered files, each a row of frames that hold whole records:
 *
 *   frame   FRAME_MARKER u32 | format version u32 | payload length u32 | synced length f64 | checksum u32 | payload
 *
 * The synced length says how much of the file was known to be on disk when the frame was written. It tells a tail that
 * a crash tore, which nobody was told had been saved, from damage to frames that were acknowledged.
 */
export const FRAME_MARKER = 0x4c57c1ff;

export const enum FrameHeader {
  Marker = 0,
  Version = 4,
  PayloadLength = 8,
  SyncedLength = 12,
  Checksum = 20,
  Size = 24,
}

export function logName(generation: number): string {
  return `${generation}.log`;
}

export function generationOf(fileName: string): number | undefined {
  return /^\d+\.log$/.test(fileName) ? parseInt(fileName, 10) : undefined;
}

/** The frame's place in its file is part of the checksum, so that a copy of a frame inside a document is not one. */
export function frameChecksum(frame: Buffer, position: number): number {
  return crc32(frame.subarray(FrameHeader.Size), crc32(frame.subarray(0, FrameHeader.Checksum), position % 2 ** 32));
}
