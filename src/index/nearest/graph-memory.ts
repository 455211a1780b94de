import { ApiError } from '../../common/errors.ts';
import { formatBytes } from '../../common/units.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import type { PageCache } from '../../store/page-cache.ts';
import { PAGE_SIZE } from '../../store/page-format.ts';
import type { PagedFile } from '../../store/paged-file.ts';

/** The counters at the start of the table. */
const enum Count {
  Hits,
  Misses,
  Evictions,
  FailedLoads,
  LoadNanos,
  /** Whether the limit has pushed a graph out, and the size of the last that it refused. */
  WasFull,
  RefusedBytes,
  End,
}

/** A reservation. One whose key is 0 is free. */
const enum Slot {
  Key,
  Arena,
  Pages,
  LastUse,
  Size,
}

const SLOT_COUNT = 2048;
const COUNTS_BYTES = 8 * Count.End;
const EXPIRY_LOOK_MILLIS = 1000;
/** A reservation that has no page this long after its last use is that of a file which is gone. */
const STALE_SECONDS = 5;

export interface GraphFigures {
  readonly hits: number;
  readonly misses: number;
  readonly evictions: number;
  readonly failedLoads: number;
  readonly loadNanos: number;
  readonly isFull: boolean;
}

export function createGraphTable(): SharedArrayBuffer {
  return new SharedArrayBuffer(COUNTS_BYTES + 4 * Slot.Size * SLOT_COUNT);
}

/**
 * Keeps the graphs within their share of the page cache. A search reserves a graph's whole size before it reads a page,
 * and those that were used longest ago make room. The threads share one table, and take no lock on it.
 */
export class GraphMemory {
  private readonly counts: BigInt64Array;
  private readonly slots: Int32Array;
  private readonly lastSlots = new WeakMap<PagedFile, number>();
  private limit = Infinity;
  private unsetShare = 1;
  private expiry: NodeJS.Timeout | undefined;

  constructor(
    table: SharedArrayBuffer,
    private readonly cache: PageCache,
    private readonly cacheBytes: number,
  ) {
    this.counts = new BigInt64Array(table, 0, Count.End);
    this.slots = new Int32Array(table, COUNTS_BYTES);
  }

  configure(settings: Settings): void {
    const limits = [
      readSetting(settings, 'native.cache.circuit_breaker.cpu.limit'),
      readSetting(settings, 'knn.memory.circuit_breaker.limit'),
      readSetting(settings, 'bpack.knn.memory.circuit_breaker.limit'),
    ];
    const isOn =
      readSetting(settings, 'native.cache.circuit_breaker.enabled') &&
      readSetting(settings, 'knn.memory.circuit_breaker.enabled');
    this.limit = Math.min(...limits.map((bytesOf) => (isOn && bytesOf ? bytesOf(this.cacheBytes) : Infinity)));
    const percent =
      readSetting(settings, 'bpack.knn.circuit_breaker.unset.percentage') ??
      readSetting(settings, 'knn.circuit_breaker.unset.percentage');
    this.unsetShare = percent / 100;
    if (this.limit < Infinity) this.makeRoom(0);
    const idleMillis = Math.min(
      readSetting(settings, 'native.cache.expiry.enabled')
        ? readSetting(settings, 'native.cache.expiry.time')
        : Infinity,
      readSetting(settings, 'knn.cache.item.expiry.enabled')
        ? readSetting(settings, 'knn.cache.item.expiry.minutes')
        : Infinity,
      readSetting(settings, 'bpack.knn.cache.item.expiry.time') ?? Infinity,
    );
    clearInterval(this.expiry);
    if (idleMillis < Infinity)
      this.expiry = setInterval(() => this.expire(idleMillis / 1000), EXPIRY_LOOK_MILLIS).unref();
  }

  /** Throws if the graph alone passes the limit. Its footer must have been read. */
  reserve(graph: PagedFile): void {
    let slot = this.lastSlots.get(graph) ?? -1;
    if (this.slots[slot + Slot.Key] !== graph.cacheKey) this.lastSlots.set(graph, (slot = this.find(graph.cacheKey)));
    Atomics.add(this.counts, slot < 0 ? Count.Misses : Count.Hits, 1n);
    if (slot < 0) slot = this.add(graph);
    this.slots[slot + Slot.LastUse] = seconds();
  }

  /** Counts what this thread has spent on a graph's pages since the last call. */
  countLoads(graph: PagedFile): void {
    if (graph.loadMillis === 0) return;
    Atomics.add(this.counts, Count.LoadNanos, BigInt(Math.round(1e6 * graph.loadMillis)));
    Atomics.add(this.counts, Count.FailedLoads, BigInt(graph.failedLoads));
    graph.loadMillis = graph.failedLoads = 0;
  }

  release(graph: PagedFile): void {
    const slot = this.find(graph.cacheKey);
    if (slot >= 0) this.free(slot);
    graph.dropFromCache();
    this.counts[Count.RefusedBytes] = 0n;
  }

  figures(): GraphFigures {
    const reserved = this.bytesOf(this.taken());
    if (reserved < this.unsetShare * this.limit) this.counts[Count.WasFull] = 0n;
    const [hits, misses, evictions, failedLoads, loadNanos, wasFull, refused] = Array.from(this.counts, Number);
    return {
      hits,
      misses,
      evictions,
      failedLoads,
      loadNanos,
      isFull: wasFull > 0 || refused > this.limit || reserved > this.cacheBytes,
    };
  }

  private add(graph: PagedFile): number {
    const { slots, limit } = this;
    const bytes = graph.pageCount * PAGE_SIZE;
    if (bytes > limit) {
      this.counts[Count.RefusedBytes] = BigInt(bytes);
      Atomics.add(this.counts, Count.FailedLoads, 1n);
      throw new ApiError(
        'circuit_breaking_exception',
        `[vector] Data too large: a graph of [${formatBytes(bytes)}] does not fit the limit of [${formatBytes(limit)}]; ` +
          'see [native.cache.circuit_breaker.cpu.limit]',
        { details: { bytes_wanted: bytes, bytes_limit: Math.floor(limit), durability: 'PERMANENT' } },
      );
    }
    for (;;) {
      this.makeRoom(bytes);
      // Two threads that want one graph try the same slot, and the second then finds it.
      const slot = this.find(0);
      const holder = slot < 0 ? -1 : Atomics.compareExchange(slots, slot + Slot.Key, 0, graph.cacheKey);
      if (holder !== 0 && holder !== graph.cacheKey) continue;
      slots.set([this.cache.arenas.indexOf(graph.arena), graph.pageCount, seconds()], slot + Slot.Arena);
      return slot;
    }
  }

  private makeRoom(bytes: number): void {
    const taken = this.taken();
    if (taken.length === SLOT_COUNT) this.free(taken.shift() as number);
    while (taken.length > 0 && this.bytesOf(taken) + bytes > this.limit) {
      this.counts[Count.WasFull] = 1n;
      this.evict(taken.shift() as number);
    }
  }

  private expire(idleSeconds: number): void {
    for (const slot of this.taken()) if (seconds() - this.slots[slot + Slot.LastUse] > idleSeconds) this.evict(slot);
  }

  /** The reservations, the one that was used longest ago first. */
  private taken(): number[] {
    const { slots, cache } = this;
    const taken: number[] = [];
    for (let slot = 0; slot < slots.length; slot += Slot.Size) {
      const key = slots[slot + Slot.Key];
      if (key === 0) continue;
      const isOld = seconds() - slots[slot + Slot.LastUse] > STALE_SECONDS;
      const { kernels } = cache.arenas[slots[slot + Slot.Arena]];
      if (isOld && kernels.countCached(key, 0, slots[slot + Slot.Pages]) === 0) this.free(slot);
      else taken.push(slot);
    }
    return taken.sort((a, b) => slots[a + Slot.LastUse] - slots[b + Slot.LastUse]);
  }

  private evict(slot: number): void {
    const [key, arena, pages] = this.slots.slice(slot, slot + Slot.Size);
    if (!this.free(slot)) return;
    this.cache.arenas[arena].kernels.dropPages(key, 0, pages);
    Atomics.add(this.counts, Count.Evictions, 1n);
  }

  private free(slot: number): boolean {
    return Atomics.exchange(this.slots, slot + Slot.Key, 0) !== 0;
  }

  private find(key: number): number {
    for (let slot = 0; slot < this.slots.length; slot += Slot.Size)
      if (this.slots[slot + Slot.Key] === key) return slot;
    return -1;
  }

  private bytesOf(taken: readonly number[]): number {
    return taken.reduce((sum, slot) => sum + PAGE_SIZE * this.slots[slot + Slot.Pages], 0);
  }
}

/** The same clock on every thread. */
function seconds(): number {
  return Math.floor(process.uptime());
}
