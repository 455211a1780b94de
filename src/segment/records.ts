import { PAGE_SIZE } from '../store/page-format.ts';
import type { PagedFileWriter } from '../store/paged-file-writer.ts';
import type { PagedFile } from '../store/paged-file.ts';
import type { RecordsInfo } from './format.ts';

/**
 * Writes the first `count` records of `bytes`. They fit in the current page or start a new one, and none straddles
 * two, so a record's address follows from its index.
 */
export function writeRecords(out: PagedFileWriter, bytes: Uint8Array, count: number, size: number): RecordsInfo {
  if (count * size > out.room) out.endPage();
  const info = { address: out.address, count, size };
  const bytesPerPage = Math.floor(PAGE_SIZE / size) * size;
  for (let at = 0; at < count * size; at += bytesPerPage)
    out.append(bytes, at, Math.min(at + bytesPerPage, count * size));
  return info;
}

/** A larger table is read where it is needed, and not in advance. */
const LARGEST_DIRECTORY = 32 * PAGE_SIZE;

export class Records {
  readonly count: number;
  readonly size: number;
  readonly perPage: number;
  readonly firstPage: number;
  /** Not 0 only if all the records are in one page. */
  readonly offset: number;

  constructor(
    readonly file: PagedFile,
    { address, count, size }: RecordsInfo,
  ) {
    this.count = count;
    this.size = size;
    this.perPage = Math.floor(PAGE_SIZE / size);
    this.firstPage = Math.floor(address / PAGE_SIZE);
    this.offset = (address % PAGE_SIZE) | 0;
  }

  /** The arena address of a record. */
  pin(index: number): number {
    const page = (index / this.perPage) | 0;
    return this.file.pinPage(this.firstPage + page) + this.offset + (index - page * this.perPage) * this.size;
  }

  /** Its address in the file. */
  addressOf(index: number): number {
    const page = (index / this.perPage) | 0;
    return (this.firstPage + page) * PAGE_SIZE + this.offset + (index - page * this.perPage) * this.size;
  }

  /** The 32-bit integer with which a record starts. */
  int(index: number): number {
    return this.file.arena.view.getInt32(this.pin(index), true);
  }

  /** The first record from `from` on whose integer is at least `target`, or `count`. The integers must ascend. */
  search(target: number, from = 0): number {
    const { perPage, size } = this;
    let to = this.count;
    while (from < to && ((from / perPage) | 0) !== (((to - 1) / perPage) | 0)) {
      const middle = (from + to) >>> 1;
      if (this.int(middle) < target) from = middle + 1;
      else to = middle;
    }
    // What is left lies in one page, which need only be pinned once.
    const { view } = this.file.arena;
    const recordZero = from < to ? this.pin(from) - from * size : 0;
    while (from < to) {
      const middle = (from + to) >>> 1;
      if (view.getInt32(recordZero + middle * size, true) < target) from = middle + 1;
      else to = middle;
    }
    return from;
  }

  /** For records that lead to others, and are searched. */
  prefetchDirectory(): void {
    if (!this.file.isLocal && this.count * this.size <= LARGEST_DIRECTORY) this.prefetch();
  }

  prefetch(): void {
    this.file.prefetch(this.firstPage * PAGE_SIZE, Math.ceil(this.count / this.perPage) * PAGE_SIZE);
  }
}
