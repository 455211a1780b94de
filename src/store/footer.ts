import { crc32 } from 'node:zlib';
import {
  CHECKSUM_SIZE,
  checkFormatVersion,
  damagedFile,
  DEFLATED,
  MAGIC,
  pageChecksum,
  TRAILER_SIZE,
} from './page-format.ts';

export interface Footer<Contents = unknown> {
  /** Each page's stored length and flag. */
  readonly pages: Uint16Array;
  /** Where each page starts in the file, and where the last one ends. */
  readonly offsets: Float64Array;
  readonly contents: Contents;
}

export function parseFooter<Contents>(name: string, bytes: Buffer): Footer<Contents> {
  const end = bytes.length - TRAILER_SIZE;
  if (end < 0 || bytes.readUInt32LE(end + 8) !== MAGIC)
    throw damagedFile(name, 'it does not end as a Ballast file does');
  checkFormatVersion(name, bytes.readUInt32LE(end + 4));
  if (crc32(bytes.subarray(0, end), bytes.readUInt32LE(end + 4)) !== bytes.readUInt32LE(end)) {
    throw damagedFile(name, 'the checksum of its footer does not match');
  }
  const pages = new Uint16Array(bytes.readUInt32LE(0));
  const offsets = new Float64Array(pages.length + 1);
  for (let page = 0; page < pages.length; page++) {
    pages[page] = bytes.readUInt16LE(4 + 2 * page);
    offsets[page + 1] = offsets[page] + (pages[page] & ~DEFLATED) + CHECKSUM_SIZE;
  }
  return { pages, offsets, contents: JSON.parse(bytes.toString('utf8', 4 + 2 * pages.length, end)) as Contents };
}

/** A stored page without its checksum. Throws if that does not match. */
export function checkedPage(name: string, page: number, stored: Buffer): Buffer {
  const bytes = stored.subarray(0, stored.length - CHECKSUM_SIZE);
  if (pageChecksum(bytes, page) === stored.readUInt32LE(bytes.length)) return bytes;
  throw damagedFile(name, `the checksum of page ${page} does not match`);
}

/** The same for each of the pages `[first, end)`, which `stored` must hold. */
export function checkedPages(name: string, { offsets }: Footer, first: number, end: number, stored: Buffer): Buffer[] {
  const at = (page: number): number => offsets[page] - offsets[first];
  if (stored.length < at(end)) throw damagedFile(name, 'it is shorter than its manifest says');
  return Array.from({ length: end - first }, (_, i) =>
    checkedPage(name, first + i, stored.subarray(at(first + i), at(first + i + 1))),
  );
}

/** The pages `[first, end)`, and where they are in the file. */
export interface PageRun {
  readonly first: number;
  readonly end: number;
  readonly offset: number;
  readonly length: number;
}

/** All pages, in runs of at most so many bytes, or of one page. */
export function pageRuns({ offsets, pages }: Footer, bytes: number): PageRun[] {
  const runs: PageRun[] = [];
  for (let first = 0, end = 1; first < pages.length; first = end++) {
    while (end < pages.length && offsets[end + 1] - offsets[first] <= bytes) end++;
    runs.push({ first, end, offset: offsets[first], length: offsets[end] - offsets[first] });
  }
  return runs;
}
