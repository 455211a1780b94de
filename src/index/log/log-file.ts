import { closeSync, fdatasync, fdatasyncSync, fsync, ftruncateSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { messageOf } from '../../common/errors.ts';
import { writeFully } from '../../store/files.ts';
import { logName } from './log-format.ts';

const syncData = promisify(fdatasync);
const syncAll = promisify(fsync);

/** The log can no longer be trusted to hold what is written to it. */
export class LogBroken extends Error {}

/** One generation's file, from its creation until it is durable and closed. */
export class LogFile {
  length = 0;
  syncedLength = 0;
  private readonly descriptor: number;
  /** Open until the file's name is durable. It is opened first so that a sync never fails for want of a descriptor. */
  private folderDescriptor: number | undefined;
  private syncing: Promise<void> | undefined;
  /** The system reports lost pages to one sync only, and success to all others, so a failure stands for good. */
  private broken: LogBroken | undefined;

  constructor(folder: string, generation: number) {
    this.folderDescriptor = process.platform === 'win32' ? undefined : openSync(folder, 'r');
    try {
      this.descriptor = openSync(join(folder, logName(generation)), 'wx');
    } catch (error) {
      this.closeFolder();
      throw error;
    }
  }

  /** If it fails, the file is as it was. */
  append(frame: Buffer): void {
    try {
      writeFully(this.descriptor, frame, this.length);
    } catch (error) {
      this.orBroken(() => {
        ftruncateSync(this.descriptor, this.length);
        // Otherwise a power cut could bring the remains back, in a generation that is no longer the last.
        fdatasyncSync(this.descriptor);
      });
      throw error;
    }
    this.length += frame.length;
  }

  /** Group commit: all who ask while one sync is under way share the next. */
  async sync(): Promise<void> {
    for (const wanted = this.length; this.syncedLength < wanted;) await (this.syncing ??= this.syncOnce());
  }

  syncContentsNow(): void {
    if (this.syncedLength < this.length) this.orBroken(() => fdatasyncSync(this.descriptor));
  }

  async close(): Promise<void> {
    try {
      await this.sync();
    } finally {
      this.closeFolder();
      closeSync(this.descriptor);
    }
  }

  /** After a failure `syncing` stays, so that no sync is tried again. */
  private async syncOnce(): Promise<void> {
    const { length } = this;
    await syncData(this.descriptor);
    if (this.folderDescriptor !== undefined) await syncAll(this.folderDescriptor);
    this.closeFolder();
    if (this.broken) throw this.broken;
    this.syncedLength = length;
    this.syncing = undefined;
  }

  private closeFolder(): void {
    if (this.folderDescriptor !== undefined) closeSync(this.folderDescriptor);
    this.folderDescriptor = undefined;
  }

  private orBroken(action: () => void): void {
    try {
      action();
    } catch (cause) {
      throw (this.broken = new LogBroken(`the write-ahead log cannot be written: ${messageOf(cause)}`, { cause }));
    }
  }
}
