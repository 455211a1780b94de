import { asBuffer } from '../common/bytes.ts';
import { Recent } from '../common/recent.ts';
import { DataMiss } from '../runtime/job.ts';
import { checkedPages, parseFooter, type Footer } from './footer.ts';
import type { FileRef } from './page-format.ts';
import type { RemoteStore } from './store.ts';

/** The cache, as one file sees it. */
export interface PageSink {
  has(page: number): boolean;
  install(page: number, stored: Buffer): void;
}

export const MOST_PAGES_PER_REQUEST = 256;
/** A thread reads no further ahead, so that pages do not push each other out of the cache before they are used. */
const MOST_PAGES_UNDER_WAY = 1024;
const MOST_SCANS = 16;
const READ_AHEAD_GROWTH = 4;

let pagesUnderWay = 0;

/** Brings the pages of one file from a remote store. Neighbours that one slice asks for come in one request. */
export class RemotePages<Contents> {
  private footer: Footer<Contents> | undefined;
  private footerArrival: Promise<unknown> | undefined;
  private readonly arrivals = new Map<number, Promise<void>>();
  /** Asked for in this slice, with what starts the wait for each. */
  private readonly wanted = new Map<number, (request: Promise<void>) => void>();
  /** By the page at which a scan would miss next: how many it is then given. */
  private readonly scans = new Recent<number, number>(MOST_SCANS);
  /** For each page, the store's `visit` that used it last. */
  private usedIn = new Int32Array(0);

  constructor(
    private readonly ref: FileRef,
    private readonly store: RemoteStore,
    private readonly sink: PageSink,
  ) {}

  loadFooter(): Footer<Contents> {
    const { ref, store } = this;
    this.footer ??= store.footerOf(ref) as Footer<Contents> | undefined;
    if (this.footer) {
      if (this.usedIn.length === 0) this.usedIn = new Int32Array(this.footer.pages.length);
      return this.footer;
    }
    this.footerArrival ??= store
      .read(ref, ref.footerOffset, ref.size - ref.footerOffset)
      .then((bytes) => (this.footer = parseFooter(ref.name, asBuffer(bytes))))
      .finally(() => (this.footerArrival = undefined));
    this.footerArrival.catch(() => undefined);
    throw new DataMiss(this.footerArrival);
  }

  /** Tells the store of a page that was found in the cache, once for each visit. */
  countUse(page: number): void {
    if (this.usedIn[page] === this.store.visit) return;
    this.usedIn[page] = this.store.visit;
    this.store.countHit();
  }

  /** A miss just after the pages of an earlier one is taken for a scan, which is given more each time. */
  miss(page: number): DataMiss {
    const underWay = this.arrivals.get(page);
    if (underWay) return new DataMiss(underWay);
    const count = this.scans.get(page) ?? 1;
    this.scans.delete(page);
    this.scans.set(page + count, Math.min(READ_AHEAD_GROWTH * count, MOST_PAGES_PER_REQUEST));
    const arrival = this.want(page);
    this.prefetch(page + 1, page + count);
    return new DataMiss(arrival);
  }

  prefetch(first: number, end: number): void {
    const { length } = this.loadFooter().pages;
    for (let page = first; page < Math.min(end, length) && pagesUnderWay < MOST_PAGES_UNDER_WAY; page++)
      if (!this.arrivals.has(page) && !this.sink.has(page)) void this.want(page);
  }

  private want(page: number): Promise<void> {
    if (this.wanted.size === 0) queueMicrotask(() => this.sendRequests());
    const arrival = new Promise<void>((resolve) => this.wanted.set(page, resolve));
    // Nobody may be waiting for a prefetch. Whoever needs its pages asks again and gets the error then.
    arrival.catch(() => undefined);
    this.arrivals.set(page, arrival);
    this.usedIn[page] = this.store.visit;
    pagesUnderWay++;
    return arrival;
  }

  private sendRequests(): void {
    const { wanted } = this;
    for (const first of [...wanted.keys()].sort((a, b) => a - b)) {
      let end = first;
      while (wanted.has(end) && end - first < MOST_PAGES_PER_REQUEST) end++;
      if (end === first) continue;
      const request = this.fetch(first, end);
      for (let page = first; page < end; page++) {
        wanted.get(page)?.(request);
        wanted.delete(page);
      }
    }
  }

  private async fetch(first: number, end: number): Promise<void> {
    const { ref, sink } = this;
    const footer = this.loadFooter();
    try {
      const stored = await this.store.read(ref, footer.offsets[first], footer.offsets[end] - footer.offsets[first]);
      for (const [i, bytes] of checkedPages(ref.name, footer, first, end, asBuffer(stored)).entries())
        if (!sink.has(first + i)) sink.install(first + i, bytes);
    } finally {
      pagesUnderWay -= end - first;
      for (let page = first; page < end; page++) this.arrivals.delete(page);
    }
  }
}
