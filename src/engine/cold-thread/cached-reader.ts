import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { lowerBound } from '../../codec/lists.ts';
import { Recent } from '../../common/recent.ts';
import { regionsOf, type Region } from '../../segment/regions.ts';
import { parseFooter, type Footer } from '../../store/footer.ts';
import { cacheFor, type CachePlan } from '../cold/cache-plan.ts';
import { keptFooter } from '../cold/frozen-store.ts';
import type { BlockCacheStats, ColdRead } from '../cold/protocol.ts';
import { BlockCache } from './block-cache.ts';
import type { DateCache, Pages } from './date-cache.ts';
import type { Download } from './downloads.ts';

interface Layout {
  readonly footer: Footer;
  readonly regions: readonly Region[];
}

/** Bytes of a read that go through one cache. */
interface Piece {
  readonly cache: BlockCache;
  readonly start: number;
  end: number;
}

const MOST_LAYOUTS = 2048;
/** Longer runs of blocks are fetched side by side. */
const LONGEST_REQUEST = 2 * 1024 ** 2;
/** What no cache takes still shares its downloads. */
const UNCACHED: CachePlan = { name: '', type: 'memory', blockSize: 4096, capacity: 0, takes: [], excludes: [] };

/** Reads whole pages of frozen files, each through the cache for its kind of data. */
export class CachedReader {
  private caches = new Map<CachePlan, BlockCache>();
  private readonly layouts = new Recent<string, Layout>(MOST_LAYOUTS);

  constructor(
    private readonly plans: readonly CachePlan[],
    private readonly folder: string,
    private readonly dates: DateCache,
    private readonly download: Download,
  ) {
    this.reset();
  }

  get stats(): BlockCacheStats[] {
    return this.plans.map((plan) => this.cacheOf(plan).stats);
  }

  reset(): void {
    for (const cache of this.caches.values()) cache.close();
    rmSync(this.folder, { recursive: true, force: true });
    this.caches = new Map(
      [...this.plans, UNCACHED].map((plan) => [plan, new BlockCache(plan, join(this.folder, plan.name))]),
    );
  }

  /** The result has its memory to itself, so it can be moved to another thread. */
  async read(order: ColdRead): Promise<Uint8Array> {
    const { file, offset, length } = order;
    if (offset >= file.footerOffset) return new Uint8Array(await this.download(order));
    const { footer, regions } = await this.layoutOf(order);
    const { offsets } = footer;
    const [first, end] = [offset, offset + length].map((at) => lowerBound(offsets, 0, offsets.length, at));
    const result = Buffer.allocUnsafeSlow(length);
    const pieces: Piece[] = [];
    let regionStart = 0;
    for (const { type, field, endPage } of regions) {
      const region: Pages = { first: regionStart, end: Math.min(endPage, footer.pages.length) };
      const wanted = { first: Math.max(first, region.first), end: Math.min(end, region.end) };
      regionStart = Math.max(regionStart, region.end);
      if (wanted.first >= wanted.end) continue;
      const [start, stop] = [offsets[wanted.first], offsets[wanted.end]];
      const local = type === 'dvd' && this.dates.read({ ...order, footer, field: field as string, ...region }, wanted);
      const [cache, last] = [this.cacheOf(cacheFor(type, this.plans) ?? UNCACHED), pieces.at(-1)];
      if (local) local.copy(result, start - offset);
      else if (last?.cache === cache && last.end === start) last.end = stop;
      else pieces.push({ cache, start, end: stop });
    }
    await Promise.all(pieces.map((piece) => this.fill(result.subarray(piece.start - offset), piece, order)));
    return result;
  }

  private async fill(target: Buffer, { cache, start, end }: Piece, order: ColdRead): Promise<void> {
    const { blockSize } = cache.plan;
    const first = Math.floor(start / blockSize);
    const keyOf = (i: number): string => `${order.file.name}/${first + i}`;
    const blocks = Array.from({ length: Math.ceil(end / blockSize) - first }, (_, i) => cache.find(keyOf(i)));
    for (let from = 0; from < blocks.length; from++) {
      let to = from;
      while (to < blocks.length && !blocks[to] && (to - from) * blockSize < LONGEST_REQUEST) to++;
      if (to === from) continue;
      const offset = (first + from) * blockSize;
      const run = this.download({
        ...order,
        offset,
        length: Math.min((to - from) * blockSize, order.file.size - offset),
      });
      for (let i = from; i < to; i++) {
        const at = (i - from) * blockSize;
        cache.expect(keyOf(i), (blocks[i] = run.then((bytes) => bytes.subarray(at, at + blockSize))));
      }
    }
    for (const [i, block] of blocks.entries()) {
      const origin = (first + i) * blockSize;
      const from = Math.max(start, origin);
      (await block)?.copy(target, from - start, from - origin, Math.min(end - origin, blockSize));
    }
  }

  private cacheOf(plan: CachePlan): BlockCache {
    return this.caches.get(plan) as BlockCache;
  }

  private async layoutOf({ place, folder, file }: ColdRead): Promise<Layout> {
    let layout = this.layouts.get(file.name);
    if (!layout) {
      const { name, size, footerOffset: offset } = file;
      const footer =
        keptFooter(folder, file) ??
        parseFooter(name, await this.download({ place, file, offset, length: size - offset }));
      layout = { footer, regions: regionsOf(name, footer.contents) };
    }
    this.layouts.set(file.name, layout);
    return layout;
  }
}
