import type { PageCache } from '../store/page-cache.ts';
import type { FileRef } from '../store/page-format.ts';
import { PagedFile } from '../store/paged-file.ts';
import type { Store } from '../store/store.ts';
import type { SegmentEntry } from './format.ts';
import { Segment } from './segment.ts';

/** The number that stands for each file in the cache, by name. */
export type CacheKeys = ReadonlyMap<string, number>;

/** Opens the segments of one index on one thread. A file that several states share is opened once. */
export class SegmentOpener {
  private readonly files = new Map<string, PagedFile>();

  constructor(
    private readonly store: Store,
    private readonly cache: PageCache,
  ) {}

  open(entry: SegmentEntry, keys: CacheKeys): Segment {
    return new Segment(entry, <Contents>(file: FileRef) => this.fileOf(file, entry.file, keys) as PagedFile<Contents>);
  }

  /** Closes every file for which `isNeeded` says no. */
  closeUnless(isNeeded: (name: string) => boolean): void {
    for (const [name, file] of this.files) {
      if (isNeeded(name)) continue;
      file.close();
      this.files.delete(name);
    }
  }

  /** Closes a file that no thread will read again, and frees its pages. */
  forget(ref: FileRef, segmentFile: FileRef, keys: CacheKeys): void {
    const file = this.fileOf(ref, segmentFile, keys);
    file.dropFromCache();
    file.close();
    this.files.delete(ref.name);
  }

  /** All of a segment's files go to one arena, since a kernel sees no other. */
  private fileOf(ref: FileRef, segmentFile: FileRef, keys: CacheKeys): PagedFile {
    let file = this.files.get(ref.name);
    if (!file) {
      const arena = this.cache.arenaFor(keys.get(segmentFile.name) as number);
      this.files.set(ref.name, (file = new PagedFile(ref, keys.get(ref.name) as number, arena, this.store)));
    }
    return file;
  }
}
