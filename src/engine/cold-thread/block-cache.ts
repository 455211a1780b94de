import { closeSync, mkdirSync, openSync, readSync } from 'node:fs';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import { writeFully } from '../../store/files.ts';
import type { CachePlan } from '../cold/cache-plan.ts';
import type { BlockCacheStats } from '../cold/protocol.ts';

/** Numbered places for blocks. */
interface Shelf {
  put(slot: number, block: Buffer): void;
  /** Undefined if it has been lost. */
  get(slot: number): Buffer | undefined;
  close(): void;
}

/** Keeps the blocks that were used last. It never holds more than its capacity, and a file cache has one descriptor. */
export class BlockCache {
  private readonly counts = { hits: 0, misses: 0, evictions: 0, failures: 0 };
  /** The slot of each block, least recently used first. */
  private readonly slots = new Map<string, number>();
  private readonly freeSlots: number[] = [];
  private readonly underWay = new Map<string, Promise<Buffer>>();
  private readonly shelf: Shelf;
  private isClosed = false;

  constructor(
    readonly plan: CachePlan,
    path: string,
  ) {
    this.shelf = plan.type === 'file' ? new FileShelf(path, plan.blockSize) : new MemoryShelf();
  }

  get stats(): BlockCacheStats {
    return { ...this.plan, ...this.counts, size: this.slots.size };
  }

  /** The block, or its download if somebody has begun that. */
  find(key: string): Buffer | Promise<Buffer> | undefined {
    const found = this.read(key) ?? this.underWay.get(key);
    this.counts[found ? 'hits' : 'misses']++;
    return found;
  }

  expect(key: string, download: Promise<Buffer>): void {
    this.underWay.set(key, download);
    download
      .then((block) => this.write(key, block))
      .catch(() => undefined)
      .finally(() => this.underWay.delete(key));
  }

  close(): void {
    this.isClosed = true;
    this.slots.clear();
    this.shelf.close();
  }

  private read(key: string): Buffer | undefined {
    const slot = this.slots.get(key);
    if (slot === undefined) return undefined;
    this.slots.delete(key);
    const block = this.shelf.get(slot);
    if (block) this.slots.set(key, slot);
    else this.freeSlots.push(slot);
    return block;
  }

  private write(key: string, block: Buffer): void {
    if (this.isClosed || this.plan.capacity === 0) return;
    const slot = this.freeSlots.pop() ?? (this.slots.size < this.plan.capacity ? this.slots.size : this.evict());
    try {
      this.shelf.put(slot, block);
      this.slots.set(key, slot);
    } catch {
      // A full disk makes searches slower, and no more than that.
      this.counts.failures++;
      this.freeSlots.push(slot);
    }
  }

  private evict(): number {
    const [[key, slot]] = this.slots;
    this.slots.delete(key);
    this.counts.evictions++;
    return slot;
  }
}

class MemoryShelf implements Shelf {
  private blocks: Buffer[] = [];

  /** It is copied, or it would keep the whole of its download. */
  put(slot: number, block: Buffer): void {
    block.copy((this.blocks[slot] = Buffer.allocUnsafeSlow(block.length)));
  }

  get(slot: number): Buffer {
    return this.blocks[slot];
  }

  close(): void {
    this.blocks = [];
  }
}

/** Starts empty each time, since what it holds is known only in memory. */
class FileShelf implements Shelf {
  private descriptor: number | undefined;
  private readonly lengths: number[] = [];
  private readonly checksums: number[] = [];

  constructor(
    private readonly path: string,
    private readonly blockSize: number,
  ) {}

  put(slot: number, block: Buffer): void {
    if (this.descriptor === undefined) mkdirSync(dirname(this.path), { recursive: true });
    writeFully((this.descriptor ??= openSync(this.path, 'w+')), block, slot * this.blockSize);
    this.lengths[slot] = block.length;
    this.checksums[slot] = crc32(block);
  }

  get(slot: number): Buffer | undefined {
    const block = Buffer.allocUnsafe(this.lengths[slot]);
    try {
      const count = readSync(this.descriptor as number, block, 0, block.length, slot * this.blockSize);
      return count === block.length && crc32(block) === this.checksums[slot] ? block : undefined;
    } catch {
      return undefined;
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }
}
