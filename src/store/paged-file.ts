import { performance } from 'node:perf_hooks';
import { inflateRawSync } from 'node:zlib';
import type { ByteReader } from '../codec/byte-reader.ts';
import { systemCodeOf } from '../common/errors.ts';
import type { Arena } from './arena.ts';
import { checkedPage, parseFooter, type Footer } from './footer.ts';
import { CHECKSUM_SIZE, damagedFile, DEFLATED, PAGE_SIZE, type FileRef } from './page-format.ts';
import { MOST_PAGES_PER_REQUEST, RemotePages } from './remote-pages.ts';
import type { LocalStore, Store } from './store.ts';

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
  private readonly remote: RemotePages<Contents> | undefined;
  private readonly unfinishedCopies = new Map<string, { readonly bytes: Buffer; filled: number }>();

  constructor(
    readonly ref: FileRef,
    /** Stands for this file in the cache: the same in every thread, never 0, and never used for another file. */
    readonly cacheKey: number,
    readonly arena: Arena,
    private readonly store: Store,
  ) {
    this.remote = store.isLocal
      ? undefined
      : new RemotePages(ref, store, {
          has: (page) => arena.kernels.countCached(cacheKey, page, 1) > 0,
          install: (page, stored) => this.install(page, stored),
        });
  }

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
    const address = this.arena.kernels.pinPage(this.cacheKey, page);
    if (address === 0) return this.loadPage(page);
    this.remote?.countUse(page);
    return address;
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
    this.remote?.prefetch(Math.floor(address / PAGE_SIZE), Math.ceil((address + length) / PAGE_SIZE));
  }

  /** A page as it is stored, checked but not inflated, until the next read. Only local files can be copied so. */
  storedPage(page: number): { bytes: Buffer; deflated: boolean } {
    if (!this.store.isLocal) throw new Error('only local files are copied page by page');
    const { pages, offsets } = this.loadFooter();
    const stored = this.readLocal(this.store, offsets[page], pageBuffer.subarray(0, offsets[page + 1] - offsets[page]));
    return { bytes: checkedPage(this.ref.name, page, stored), deflated: (pages[page] & DEFLATED) !== 0 };
  }

  close(): void {
    if (this.store.isLocal) this.store.release(this.ref.name);
  }

  /** Frees the cached pages that no thread has pinned. */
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
      if (!isCached) this.prefetch(next, Math.min(length - copy.filled, MOST_PAGES_PER_REQUEST * PAGE_SIZE));
      const start = this.pin(next);
      const count = Math.min(length - copy.filled, PAGE_SIZE - (next % PAGE_SIZE));
      copy.filled += this.arena.bytes.copy(copy.bytes, copy.filled, start, start + count);
    }
    this.unfinishedCopies.delete(key);
    return copy.bytes;
  }

  private loadPage(page: number): number {
    if (!(page < this.loadFooter().pages.length)) throw damagedFile(this.ref.name, `it has no page ${page}`);
    if (this.remote) throw this.remote.miss(page);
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
    if (this.remote) return (this.footer = this.remote.loadFooter());
    const { name, footerOffset, size } = this.ref;
    const bytes = this.readLocal(this.store as LocalStore, footerOffset, Buffer.allocUnsafe(size - footerOffset));
    return (this.footer = parseFooter(name, bytes));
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
