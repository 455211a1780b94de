import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { filesOf, type SegmentEntry } from '../../segment/format.ts';
import { SegmentOpener } from '../../segment/segment-opener.ts';
import type { Segment } from '../../segment/segment.ts';
import { FolderStore } from '../../store/folder-store.ts';
import type { PageCache } from '../../store/page-cache.ts';

interface Tracked {
  readonly cacheKey: number;
  holders: number;
  isSynced: boolean;
}

/** Counts who needs each write-once file of an index (the writer, commits, snapshots, merges) and deletes the rest. */
export class IndexFiles {
  private readonly tracked = new Map<string, Tracked>();
  private readonly opener: SegmentOpener;
  private keepsEverything = false;

  constructor(
    readonly folder: string,
    cache: PageCache,
    private readonly nextCacheKey: () => number,
    private readonly onLeftBehind: (error: unknown) => void,
  ) {
    this.opener = new SegmentOpener(new FolderStore(folder), cache);
  }

  has(name: string): boolean {
    return this.tracked.has(name);
  }

  /** Keeps the segments' files until the returned function is called, once. */
  hold(segments: readonly SegmentEntry[]): () => void {
    for (const { name } of segments.flatMap(filesOf)) {
      const file = this.tracked.get(name) ?? { cacheKey: this.nextCacheKey(), holders: 0, isSynced: false };
      file.holders++;
      this.tracked.set(name, file);
    }
    return () => segments.forEach((segment) => this.release(segment));
  }

  /** The segments' files must be held. */
  cacheKeysOf(segments: readonly SegmentEntry[]): Map<string, number> {
    return new Map(segments.flatMap(filesOf).map(({ name }) => [name, this.get(name).cacheKey]));
  }

  open(entry: SegmentEntry): Segment {
    return this.opener.open(entry, this.cacheKeysOf([entry]));
  }

  unsyncedOf(segments: readonly SegmentEntry[]): string[] {
    return segments.flatMap(filesOf).flatMap(({ name }) => (this.get(name).isSynced ? [] : [name]));
  }

  markSynced(names: readonly string[]): void {
    for (const name of names) this.get(name).isSynced = true;
  }

  /** From now on nothing is deleted. A failed index is left as it is, for whoever repairs it. */
  keepEverything(): void {
    this.keepsEverything = true;
  }

  /** Removes a file that no state needs. One that cannot be removed now goes when the index is next opened. */
  remove(name: string): void {
    try {
      if (!this.keepsEverything) rmSync(join(this.folder, name), { force: true });
    } catch (error) {
      this.onLeftBehind(error);
    }
  }

  private release(segment: SegmentEntry): void {
    const unwanted = filesOf(segment).filter(({ name }) => --this.get(name).holders === 0);
    for (const file of unwanted) this.opener.forget(file, segment.file, this.cacheKeysOf([segment]));
    for (const { name } of unwanted) {
      this.tracked.delete(name);
      this.remove(name);
    }
  }

  private get(name: string): Tracked {
    const file = this.tracked.get(name);
    if (!file) throw new Error(`the file [${name}] is used without being held`);
    return file;
  }
}
