import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, type ApiError } from '../../common/errors.ts';
import { filesOf, type SegmentEntry } from '../../segment/format.ts';
import { SegmentOpener } from '../../segment/segment-opener.ts';
import type { Segment } from '../../segment/segment.ts';
import type { FileRef } from '../../store/page-format.ts';
import { PagedFile } from '../../store/paged-file.ts';
import type { Store } from '../../store/store.ts';
import type { Home, WriterHost } from './writer-host.ts';

interface Tracked {
  readonly ref: FileRef;
  readonly cacheKey: number;
  holders: number;
  isSynced: boolean;
}

/**
 * Counts who needs each write-once file that an index has in one place (the writer, commits, snapshots, merges), and
 * deletes the rest. Of a frozen file it deletes only the footer.
 */
export class IndexFiles {
  readonly folder: string;
  private readonly tracked = new Map<string, Tracked>();
  private readonly opener: SegmentOpener;
  private keepsEverything = false;
  private readonly waiting: (() => void)[] = [];

  constructor(
    readonly home: Home,
    readonly store: Store,
    private readonly host: Pick<WriterHost, 'cache' | 'log' | 'nextCacheKey'>,
  ) {
    this.folder = home.folder;
    this.opener = new SegmentOpener(store, host.cache);
  }

  /** Resolves when no file is held. */
  released(): Promise<void> {
    return new Promise((resolve) => (this.tracked.size === 0 ? resolve() : this.waiting.push(resolve)));
  }

  has(name: string): boolean {
    return this.tracked.has(name);
  }

  /**
   * Whether the damage that an error names is in a file here. An index that was restored under another name has files
   * of the same names, so the footer and the page in question are read again. Frozen files are taken at their name.
   */
  hasDamage({ details, message }: ApiError): boolean {
    const tracked = this.tracked.get(details.file as string);
    if (!tracked || !this.store.isLocal) return tracked !== undefined;
    const file = new PagedFile(tracked.ref, tracked.cacheKey, this.host.cache.arenaFor(tracked.cacheKey), this.store);
    const page = / page (\d+)/.exec(message)?.[1];
    // An open descriptor would hide that the file is gone.
    file.close();
    try {
      void file.contents;
      if (page !== undefined) file.storedPage(Number(page));
      return false;
    } catch {
      return true;
    }
  }

  /** Keeps the segments' files until the returned function is called, once. */
  hold(segments: readonly SegmentEntry[]): () => void {
    for (const ref of segments.flatMap(filesOf)) {
      const file = this.tracked.get(ref.name) ?? {
        ref,
        cacheKey: this.host.nextCacheKey(),
        holders: 0,
        isSynced: false,
      };
      file.holders++;
      this.tracked.set(ref.name, file);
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
  remove(name: string, folder = this.folder): void {
    try {
      if (!this.keepsEverything) rmSync(join(folder, name), { force: true });
    } catch (error) {
      this.host.log.warn({ reason: messageOf(error) }, 'a file could not be removed');
    }
  }

  private release(segment: SegmentEntry): void {
    const unwanted = filesOf(segment).filter(({ name }) => --this.get(name).holders === 0);
    for (const file of unwanted) this.opener.forget(file, segment.file, this.cacheKeysOf([segment]));
    for (const { name } of unwanted) {
      this.tracked.delete(name);
      this.remove(name);
    }
    if (this.tracked.size === 0) for (const wake of this.waiting.splice(0)) wake();
  }

  private get(name: string): Tracked {
    const file = this.tracked.get(name);
    if (!file) throw new Error(`the file [${name}] is used without being held`);
    return file;
  }
}
