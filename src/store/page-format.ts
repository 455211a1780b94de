import { crc32 } from 'node:zlib';
import { ApiError } from '../common/errors.ts';

/*
 * Every write-once file is a row of pages and a footer:
 *
 *   page      up to PAGE_SIZE bytes, plain or deflated | checksum u32
 *   footer    page count u32 | for each page, its stored length and the DEFLATED flag, u16 | contents, as JSON
 *             | checksum u32 | format version u32 | MAGIC u32
 *
 * A page is the unit of checking, compression and caching. Data is found by its address, which is
 * `page * PAGE_SIZE + offset` however short the pages before it are, so ending a page early wastes no disk.
 */
export const PAGE_SIZE = 16_384;
export const FORMAT_VERSION = 1;
export const MAGIC = 0x54534c42;
export const DEFLATED = 0x8000;
export const CHECKSUM_SIZE = 4;
export const TRAILER_SIZE = 12;

/** What it takes to open a file with one ranged read. Manifests hold these. */
export interface FileRef {
  /** Globally unique, so that files can be copied between folders, buckets and servers without clashing. */
  readonly name: string;
  readonly size: number;
  readonly footerOffset: number;
}

/** The page's number is part of its checksum, so that a page in the wrong place is noticed. */
export function pageChecksum(stored: Uint8Array, page: number): number {
  return crc32(stored, page);
}

export function damagedFile(name: string, problem: string): ApiError {
  return new ApiError('corrupt_index_exception', `file [${name}] is damaged: ${problem}`, { details: { file: name } });
}

export function checkFormatVersion(name: string, version: number): void {
  if (version < 1) throw damagedFile(name, `there is no format version [${version}]`);
  refuseNewerFormat(`file [${name}]`, version, { file: name });
}

/** `subject` says what was stored, and begins the message. */
export function refuseNewerFormat(subject: string, version: number, details: ApiError['details'] = {}): void {
  if (version <= FORMAT_VERSION) return;
  const reason = `${subject} has format version [${version}], and this Ballast reads up to [${FORMAT_VERSION}]`;
  throw new ApiError('corrupt_index_exception', reason, { details });
}

/** For names that become paths, where `owner` may be somebody else's. */
export function checkFileNames(owner: string, names: readonly string[]): void {
  const odd = names.find((name) => !/^[\w-][\w.-]*$/.test(name));
  if (odd !== undefined) throw damagedFile(owner, `it names the file [${odd}]`);
}
