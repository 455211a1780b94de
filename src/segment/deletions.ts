import type { Task } from '../runtime/job.ts';
import type { FileRef } from '../store/page-format.ts';
import { writePagedFile, type PagedFileWriter } from '../store/paged-file-writer.ts';
import type { PagedFile } from '../store/paged-file.ts';
import { WINDOW_SHIFT, WINDOW_SIZE, type RecordsInfo } from './format.ts';
import { Records, writeRecords } from './records.ts';

const BYTES_PER_WINDOW = WINDOW_SIZE / 8;

/** A bit for each document, padded to whole windows. */
export class DocBits {
  readonly bytes: Uint8Array;

  constructor(docCount: number) {
    this.bytes = new Uint8Array(Math.ceil(docCount / WINDOW_SIZE) * BYTES_PER_WINDOW);
  }

  has(doc: number): boolean {
    return (this.bytes[doc >> 3] & (1 << (doc & 7))) !== 0;
  }

  add(doc: number): void {
    this.bytes[doc >> 3] |= 1 << (doc & 7);
  }

  remove(doc: number): void {
    this.bytes[doc >> 3] &= ~(1 << (doc & 7));
  }
}

/** Writes a segment's deleted documents as a file of their own, with one record for each window. */
export function* writeDeletions(folder: string, name: string, { bytes }: DocBits): Task<FileRef> {
  function* write(out: PagedFileWriter): Task<RecordsInfo> {
    out.compress(true);
    yield;
    return writeRecords(out, bytes, bytes.length / BYTES_PER_WINDOW, BYTES_PER_WINDOW);
  }
  return (yield* writePagedFile(folder, name, write)).ref;
}

export class Deletions {
  private records: Records | undefined;

  constructor(readonly file: PagedFile<RecordsInfo>) {}

  has(doc: number): boolean {
    const slot = doc & (WINDOW_SIZE - 1);
    return (this.file.arena.bytes[this.pinWindow(doc >> WINDOW_SHIFT) + (slot >> 3)] & (1 << (slot & 7))) !== 0;
  }

  /** The arena address of a window's bits. */
  pinWindow(window: number): number {
    return (this.records ??= new Records(this.file, this.file.contents)).pin(window);
  }

  copyTo({ bytes }: DocBits): void {
    for (let window = 0; window * BYTES_PER_WINDOW < bytes.length; window++) {
      const start = this.pinWindow(window);
      this.file.arena.bytes.copy(bytes, window * BYTES_PER_WINDOW, start, start + BYTES_PER_WINDOW);
    }
  }
}
