import { closeSync, fdatasync, fdatasyncSync, ftruncateSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ByteWriter } from '../../codec/byte-writer.ts';
import { syncFolder, writeFully } from '../../store/files.ts';
import { FORMAT_VERSION } from '../../store/page-format.ts';
import { FRAME_MARKER, frameChecksum, FrameHeader, logName } from './log-format.ts';

const syncData = promisify(fdatasync);

/** A frame's buffer that has grown past this is not kept for the next. */
const KEPT_FRAME_BYTES = 4 * 1024 * 1024;

/** The log can no longer be trusted to hold what is written to it. */
export class LogBroken extends Error {}

/** One generation's file, which is created by the first write. */
class LogFile {
  readonly descriptor: number;
  length = 0;
  syncedLength = 0;
  private syncing: Promise<void> | undefined;

  constructor(
    private readonly folder: string,
    generation: number,
  ) {
    this.descriptor = openSync(join(folder, logName(generation)), 'wx');
  }

  /** Group commit: all who ask while one sync is under way share the next. */
  async sync(): Promise<void> {
    for (const wanted = this.length; this.syncedLength < wanted;) await (this.syncing ??= this.syncOnce());
  }

  async close(): Promise<void> {
    try {
      await this.sync();
    } finally {
      closeSync(this.descriptor);
    }
  }

  /** A failed sync is never tried again: the system may have dropped the pages, and would then report success. */
  private async syncOnce(): Promise<void> {
    const { length } = this;
    await syncData(this.descriptor);
    if (this.syncedLength === 0) await syncFolder(this.folder);
    this.syncedLength = length;
    this.syncing = undefined;
  }
}

export class WriteAheadLog {
  private frame = emptyFrame();
  private file: LogFile | undefined;
  /** Settles when the earlier generations are durable and closed. */
  private earlier: Promise<void> = Promise.resolve();

  constructor(
    private readonly folder: string,
    private generation: number,
  ) {}

  /** Where records are gathered until `write`. */
  get pending(): ByteWriter {
    return this.frame;
  }

  /** The length of the current generation. */
  get size(): number {
    return this.file?.length ?? 0;
  }

  /** Hands the pending records to the system. If that fails, none of them is in the log. */
  write(): void {
    const frame = this.frame.view();
    if (frame.length === (FrameHeader.Size as number)) return;
    if (this.frame.bytes.length > KEPT_FRAME_BYTES) this.frame = emptyFrame();
    else this.frame.length = FrameHeader.Size;
    const file = (this.file ??= new LogFile(this.folder, this.generation));
    frame.writeUInt32LE(FRAME_MARKER, FrameHeader.Marker);
    frame.writeUInt32LE(FORMAT_VERSION, FrameHeader.Version);
    frame.writeUInt32LE(frame.length - FrameHeader.Size, FrameHeader.PayloadLength);
    frame.writeDoubleLE(file.syncedLength, FrameHeader.SyncedLength);
    frame.writeUInt32LE(frameChecksum(frame, file.length), FrameHeader.Checksum);
    try {
      writeFully(file.descriptor, frame, file.length);
    } catch (error) {
      orBroken(() => ftruncateSync(file.descriptor, file.length));
      throw error;
    }
    file.length += frame.length;
  }

  /** Resolves once all that has been written is on disk. */
  async sync(): Promise<void> {
    await Promise.all([this.earlier, this.file?.sync()]);
  }

  /** Ends the current generation and returns the number of the next. */
  roll(): number {
    const { file } = this;
    if (!file) return this.generation;
    // Recovery takes a torn frame in any file but the last for damage, so this one is whole before another exists.
    if (file.syncedLength < file.length) orBroken(() => fdatasyncSync(file.descriptor));
    this.earlier = Promise.all([this.earlier, file.close()]).then(() => undefined);
    // Whoever syncs next is told of a failure.
    this.earlier.catch(() => undefined);
    this.file = undefined;
    this.frame = emptyFrame();
    return ++this.generation;
  }

  async close(): Promise<void> {
    const { file } = this;
    this.file = undefined;
    await Promise.allSettled([this.earlier, file?.close()]);
  }
}

function emptyFrame(): ByteWriter {
  const frame = new ByteWriter();
  frame.length = FrameHeader.Size;
  return frame;
}

function orBroken(action: () => void): void {
  try {
    action();
  } catch (cause) {
    throw new LogBroken(`the write-ahead log cannot be written: ${(cause as Error).message}`, { cause });
  }
}
