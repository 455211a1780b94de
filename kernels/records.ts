import { pinPage } from './page-table';

/** Records of one size: in the pages of a file, or end to end in memory if `file` is 0. */
@unmanaged
export class Records {
  file: u32;
  firstPage: u32;
  perPage: u32;
  /** Where the first record of a page is within it, or the first record's address. */
  offset: usize;
  size: u32;
  count: u32;

  /** A record's address, pinned. If its page is not cached, it is added to `misses` and the result is 0. */
  @inline pin(index: u32, misses: Misses): usize {
    if (this.file == 0) return this.offset + index * this.size;
    const page = index / this.perPage;
    const frame = pinPage(this.file, this.firstPage + page);
    if (frame != 0) return frame + this.offset + (index - page * this.perPage) * this.size;
    misses.add(this.file, this.firstPage + page);
    return 0;
  }
}

/** The pages of one file that the caller must load before a kernel can go on. They follow this header. */
@unmanaged
export class Misses {
  file: u32;
  count: u32;

  add(file: u32, page: u32): void {
    this.file = file;
    store<u32>(changetype<usize>(this) + 4 * this.count++, page, offsetof<Misses>());
  }
}

export function describeRecords(
  records: Records,
  file: u32,
  firstPage: u32,
  perPage: u32,
  offset: usize,
  size: u32,
  count: u32,
): void {
  records.file = file;
  records.firstPage = firstPage;
  records.perPage = perPage;
  records.offset = offset;
  records.size = size;
  records.count = count;
}
