import { randomBytes } from 'node:crypto';
import { closeSync, openSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateRawSync } from 'node:zlib';
import { ByteWriter } from '../codec/byte-writer.ts';
import { copyBytes } from '../common/bytes.ts';
import type { Task } from '../runtime/job.ts';
import { writeFully } from './files.ts';
import { DEFLATED, FORMAT_VERSION, MAGIC, PAGE_SIZE, pageChecksum, type FileRef } from './page-format.ts';
import type { PagedFile } from './paged-file.ts';

const OUTPUT_BUFFER_SIZE = 256 * 1024;
const DEFLATE_OPTIONS = { level: 1, windowBits: 15, chunkSize: PAGE_SIZE + 1024 };

/** A globally unique name that sorts by age. */
export function newFileStem(): string {
  return Date.now().toString(36).padStart(9, '0') + randomBytes(10).toString('hex');
}

/**
 * The name of a file that goes with a segment. Its number orders such files; the random part keeps the name unique
 * where two copies of an index have gone separate ways.
 */
export function numberedFileName(segmentName: string, number: number, extension: string): string {
  return `${segmentName.split('.')[0]}.${number}-${randomBytes(6).toString('hex')}.${extension}`;
}

/** Writes a file whose footer holds what `write` returns. The file is not synced; if anything fails, it is removed. */
export function* writePagedFile<Contents>(
  folder: string,
  name: string,
  write: (out: PagedFileWriter) => Task<Contents>,
): Task<{ ref: FileRef; contents: Contents }> {
  const path = join(folder, name);
  const descriptor = openSync(path, 'wx');
  try {
    const out = new PagedFileWriter(descriptor);
    const contents = yield* write(out);
    return { ref: { name, ...out.finish(contents) }, contents };
  } catch (error) {
    rmSync(path, { force: true });
    throw error;
  } finally {
    closeSync(descriptor);
  }
}

/** Lays data out in pages. */
export class PagedFileWriter {
  private readonly page = Buffer.allocUnsafeSlow(PAGE_SIZE);
  private filled = 0;
  private compressing = false;
  private readonly directory: number[] = [];
  private readonly output = new ByteWriter(2 * PAGE_SIZE);
  private written = 0;

  constructor(private readonly descriptor: number) {}

  /** Where the next byte goes. */
  get address(): number {
    return this.directory.length * PAGE_SIZE + this.filled;
  }

  /** How many more bytes fit in the current page. */
  get room(): number {
    return PAGE_SIZE - this.filled;
  }

  /** Appends a range and returns its address. It lies within one page unless it is longer than one. */
  append(bytes: Uint8Array, start = 0, end = bytes.length): number {
    if (end - start > this.room) this.endPage();
    const { address } = this;
    while (start < end) {
      if (this.room === 0) this.endPage();
      const count = Math.min(end - start, this.room);
      copyBytes(bytes, start, start + count, this.page, this.filled);
      this.filled += count;
      start += count;
    }
    return address;
  }

  /** Appends what `writer` holds and empties it. */
  drain(writer: ByteWriter): number {
    const address = this.append(writer.bytes, 0, writer.length);
    writer.length = 0;
    return address;
  }

  /** Pads to a multiple of `size`, which must divide the page size. */
  align(size: number): void {
    while (this.filled % size !== 0) this.page[this.filled++] = 0;
  }

  /** Says whether the pages from here on are deflated. */
  compress(compressing: boolean): void {
    if (compressing !== this.compressing) this.endPage();
    this.compressing = compressing;
  }

  endPage(): void {
    if (this.filled === 0) return;
    const plain = this.page.subarray(0, this.filled);
    const packed = this.compressing ? deflateRawSync(plain, DEFLATE_OPTIONS) : plain;
    this.filled = 0;
    if (packed.length < plain.length) this.store(packed, true);
    else this.store(plain, false);
  }

  /** Appends another file's page without inflating and deflating it, and returns its address. */
  copyPage(file: PagedFile, page: number): number {
    this.endPage();
    const { address } = this;
    const { bytes, deflated } = file.storedPage(page);
    this.store(bytes, deflated);
    return address;
  }

  finish(contents: unknown): Omit<FileRef, 'name'> {
    this.endPage();
    const { output } = this;
    const footerStart = output.length;
    const footerOffset = this.written + footerStart;
    output.uint32(this.directory.length);
    for (const entry of this.directory) output.uint16(entry);
    output.text(JSON.stringify(contents));
    output.uint32(crc32(output.view().subarray(footerStart), FORMAT_VERSION));
    output.uint32(FORMAT_VERSION);
    output.uint32(MAGIC);
    this.flush();
    return { size: this.written, footerOffset };
  }

  private store(bytes: Buffer, deflated: boolean): void {
    this.output.range(bytes);
    this.output.uint32(pageChecksum(bytes, this.directory.length));
    this.directory.push(bytes.length | (deflated ? DEFLATED : 0));
    if (this.output.length >= OUTPUT_BUFFER_SIZE) this.flush();
  }

  private flush(): void {
    writeFully(this.descriptor, this.output.view(), this.written);
    this.written += this.output.length;
    this.output.length = 0;
  }
}
