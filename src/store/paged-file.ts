import { performance } from 'node:perf_hooks';
import { crc32, inflateRawSync } from 'node:zlib';
import type { ByteReader } from '../codec/byte-reader.ts';
import { asBuffer } from '../common/bytes.ts';
import { systemCodeOf } from '../common/errors.ts';
import { DataMiss } from '../runtime/job.ts';
import type { Arena } from './arena.ts';
import {
  CHECKSUM_SIZE,
  checkFormatVersion,
  damagedFile,
  DEFLATED,
  MAGIC,
  PAGE_SIZE,
  pageChecksum,
  TRAILER_SIZE,
  type FileRef,
} from './page-format.ts';
import type { LocalStore, Store } from './store.ts';

interface Footer<Contents> {
  /** Each page's stored length and flag. */
  readonly pages: Uint16Array;
  /** Where each page starts in the file, and where the last one ends. */
  readonly offsets: Float64Array;
  readonly contents: Contents;
}

/** Pages read from a remote store in one request, at most. */
const MAX_PAGES_PER_REQUEST = 256;

const pageBuffer = Buffer.allocUnsafeSlow(PAGE_SIZE + CHECKSUM_SIZE);

/**
 * Reads a write-once file through the page cache. On a remote store any member may throw a `DataMiss`.
 * An arena address stays good until the task yields or this thread has pinned 256 other pages.
 */
export class PagedFile<Contents = unknown> {
  /** What this thread has spent on reading local pages into the cache, and how often that went wrong. */
  loadMillis = 0;
  failedLoads = 0;
  private footer: Footer<Contents> | undefined;
  /** Remote reads under way, by page. The footer is page -1. */
  private readonly arrivals = new Map<number, Promise<void>>();
  private readonly unfinishedCopies = new Map<string, { readonly bytes: Buffer; filled: number }>();

  constructor(
    readonly ref: FileRef,
    /** Stands for this file in the cache: the same in every thread, never 0, and never used for another file. */
    readonly cacheKey: number,
    readonly arena: Arena,
    private readonly store: Store,
  ) {}

  /** What the writer said of the file's structures. */
  get contents(): Contents {
    return this.loadFooter().contents;
  }

  get isLocal(): boolean {
    return this.store.isLocal;
  }

  get pageCount(): number {
    return this.loadFooter().pages.length;
  }

  pinPage(page: number): number {
    return this.arena.kernels.pinPage(this.cacheKey, page) || this.loadPage(page);
  }

  /** The arena address of the byte at a file address. The rest of its page follows it. */
  pin(address: number): number {
    const page = Math.floor(address / PAGE_SIZE);
    return (this.pinPage(page) + (address - page * PAGE_SIZE)) | 0;
  }

  /** As `pin`, for a range in a plain page of a local file. If that is not cached, it stays so: the range is copied to `spare`. */
  peek(address: number, length: number, spare: number): number {
    const page = Math.floor(address / PAGE_SIZE);
    if (this.arena.kernels.pinPage(this.cacheKey, page) !== 0) return this.pin(address);
    const start = address - page * PAGE_SIZE;
    this.storedPage(page).bytes.copy(this.arena.bytes, spare, start, start + length);
    return spare;
  }

  /** Points `reader` at a range: in place if it lies in one page, and otherwise at a copy. */
  read(address: number, length: number, reader: ByteReader): ByteReader {
    if ((address & (PAGE_SIZE - 1)) + length > PAGE_SIZE) return reader.reset(this.copy(address, length));
    const start = length === 0 ? 0 : this.pin(address);
    return reader.reset(this.arena.bytes, start, start + length);
  }

  /** Starts to fetch a range that will be needed, so that a remote store is asked once and not page by page. */
  prefetch(address: number, length: number): void {
    if (this.store.isLocal) return;
    const end = Math.ceil((address + length) / PAGE_SIZE);
    const isWanted = (page: number): boolean =>
      page < end && !this.arrivals.has(page) && this.arena.kernels.pinPage(this.cacheKey, page) === 0;
    for (let first = Math.floor(address / PAGE_SIZE); first < end; first++) {
      let count = 0;
      while (count < MAX_PAGES_PER_REQUEST && isWanted(first + count)) count++;
      if (count > 0) void this.fetchPages(first, count);
    }
  }

  /** A page as it is stored, checked but not inflated, until the next read. Only local files can be copied so. */
  storedPage(page: number): { bytes: Buffer; deflated: boolean } {
    if (!this.store.isLocal) throw new Error('only local files are copied page by page');
    const { pages, offsets } = this.loadFooter();
    const stored = this.readLocal(this.store, offsets[page], pageBuffer.subarray(0, offsets[page + 1] - offsets[page]));
    return { bytes: this.check(page, stored), deflated: (pages[page] & DEFLATED) !== 0 };
  }

  close(): void {
    if (this.store.isLocal) this.store.release(this.ref.name);
  }

  /** Frees the cached pages, once no thread reads the file any more. */
  dropFromCache(): void {
    // The footer has two bytes for each page, so it need not be read for a bound on their number.
    const { size, footerOffset } = this.ref;
    this.arena.kernels.dropPages(this.cacheKey, 0, this.footer?.pages.length ?? (size - footerOffset) >> 1);
  }

  /** A copy that misses goes on from where it was, so even one that is larger than the cache comes to an end. */
  private copy(address: number, length: number): Buffer {
    const key = `${address}+${length}`;
    const copy = this.unfinishedCopies.get(key) ?? { bytes: Buffer.allocUnsafe(length), filled: 0 };
    this.unfinishedCopies.set(key, copy);
    while (copy.filled < length) {
      const next = address + copy.filled;
      const page = Math.floor(next / PAGE_SIZE);
      const isCached = this.arena.kernels.pinPage(this.cacheKey, page) !== 0;
      if (!isCached) this.prefetch(next, Math.min(length - copy.filled, MAX_PAGES_PER_REQUEST * PAGE_SIZE));
      const start = this.pin(next);
      const count = Math.min(length - copy.filled, PAGE_SIZE - (next % PAGE_SIZE));
      copy.filled += this.arena.bytes.copy(copy.bytes, copy.filled, start, start + count);
    }
    this.unfinishedCopies.delete(key);
    return copy.bytes;
  }

  private loadPage(page: number): number {
    if (!(page < this.loadFooter().pages.length)) throw damagedFile(this.ref.name, `it has no page ${page}`);
    if (!this.store.isLocal) throw new DataMiss(this.arrivals.get(page) ?? this.fetchPages(page, 1));
    const started = performance.now();
    try {
      return this.install(page, this.storedPage(page).bytes);
    } catch (error) {
      this.failedLoads++;
      throw error;
    } finally {
      this.loadMillis += performance.now() - started;
    }
  }

  private fetchPages(first: number, count: number): Promise<void> {
    const { offsets } = this.loadFooter();
    return this.fetch(first, count, offsets[first], offsets[first + count], (range) => {
      for (let page = first; page < first + count; page++) {
        const stored = range.subarray(offsets[page] - offsets[first], offsets[page + 1] - offsets[first]);
        this.install(page, this.check(page, stored));
      }
    });
  }

  private fetch(first: number, count: number, start: number, end: number, use: (range: Buffer) => void): Promise<void> {
    if (this.store.isLocal) throw new Error('local files are read, not fetched');
    const arrival = this.store
      .read(this.ref.name, start, end - start)
      .then((range) => {
        if (range.length < end - start) throw damagedFile(this.ref.name, 'it is shorter than its manifest says');
        use(asBuffer(range));
      })
      .finally(() => {
        for (let page = first; page < first + count; page++) this.arrivals.delete(page);
      });
    // Nobody may be waiting for a prefetch. Whoever needs its pages asks again and gets the error then.
    arrival.catch(() => undefined);
    for (let page = first; page < first + count; page++) this.arrivals.set(page, arrival);
    return arrival;
  }

  private check(page: number, stored: Buffer): Buffer {
    const bytes = stored.subarray(0, stored.length - CHECKSUM_SIZE);
    if (pageChecksum(bytes, page) === stored.readUInt32LE(bytes.length)) return bytes;
    throw damagedFile(this.ref.name, `the checksum of page ${page} does not match`);
  }

  private install(page: number, stored: Buffer): number {
    const deflated = this.loadFooter().pages[page] & DEFLATED;
    const bytes = deflated ? inflateRawSync(stored, { chunkSize: PAGE_SIZE + 1, maxOutputLength: PAGE_SIZE }) : stored;
    const { kernels } = this.arena;
    const address = kernels.claimFrame();
    if (address === 0) throw new Error('every frame of the page cache is pinned');
    bytes.copy(this.arena.bytes, address);
    kernels.publishFrame(this.cacheKey, page);
    return address;
  }

  private loadFooter(): Footer<Contents> {
    if (this.footer) return this.footer;
    const { footerOffset, size } = this.ref;
    if (this.store.isLocal) {
      return this.parseFooter(this.readLocal(this.store, footerOffset, Buffer.allocUnsafe(size - footerOffset)));
    }
    throw new DataMiss(
      this.arrivals.get(-1) ?? this.fetch(-1, 1, footerOffset, size, (bytes) => this.parseFooter(bytes)),
    );
  }

  private parseFooter(bytes: Buffer): Footer<Contents> {
    const { name } = this.ref;
    const end = bytes.length - TRAILER_SIZE;
    if (bytes.readUInt32LE(end + 8) !== MAGIC) throw damagedFile(name, 'it does not end as a Ballast file does');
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
    const contents = JSON.parse(bytes.toString('utf8', 4 + 2 * pages.length, end)) as Contents;
    return (this.footer = { pages, offsets, contents });
  }

  private readLocal(store: LocalStore, offset: number, target: Buffer): Buffer {
    const { name } = this.ref;
    try {
      if (store.readInto(name, offset, target) === target.length) return target;
    } catch (error) {
      throw systemCodeOf(error) === 'ENOENT' ? damagedFile(name, 'it is missing') : error;
    }
    throw damagedFile(name, 'it is shorter than its manifest says');
  }
}
