import { ByteWriter } from '../../codec/byte-writer.ts';
import { FORMAT_VERSION } from '../../store/page-format.ts';
import { LogFile } from './log-file.ts';
import { FRAME_MARKER, frameChecksum, FrameHeader } from './log-format.ts';

/** A frame's buffer that has grown past this is not kept for the next. */
const KEPT_FRAME_BYTES = 4 * 1024 * 1024;

export class WriteAheadLog {
  private frame = emptyFrame();
  /** Created by the generation's first write. */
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
    file.append(frame);
  }

  /** Resolves once all that has been written is on disk. */
  async sync(): Promise<void> {
    await Promise.all([this.earlier, this.file?.sync()]);
  }

  /** Ends the current generation and returns the number of the next. */
  roll(): number {
    if (!this.file) return this.generation;
    // Recovery takes a torn frame in any file but the last for damage, so this one is whole before another exists.
    this.file.syncContentsNow();
    this.closeFile();
    this.frame = emptyFrame();
    return ++this.generation;
  }

  /** `sync` still tells whether what was written has reached the disk. */
  async close(): Promise<void> {
    this.closeFile();
    await this.earlier.catch(() => undefined);
  }

  private closeFile(): void {
    const closed = this.file?.close();
    this.file = undefined;
    this.earlier = this.earlier.finally(() => closed);
    // Whoever syncs next is told of a failure.
    for (const promise of [closed, this.earlier]) promise?.catch(() => undefined);
  }
}

function emptyFrame(): ByteWriter {
  const frame = new ByteWriter();
  frame.length = FrameHeader.Size;
  return frame;
}
