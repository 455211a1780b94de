import type { Task } from '../../runtime/job.ts';
import { filesOf, type SegmentEntry } from '../../segment/format.ts';
import { SegmentOpener } from '../../segment/segment-opener.ts';
import type { Segment } from '../../segment/segment.ts';
import { FolderStore } from '../../store/folder-store.ts';
import type { PageCache } from '../../store/page-cache.ts';

// Background work runs on a thread with a cache of its own, so that it does not push out what searches need.

let lastCacheKey = 0;

export function newCacheKey(): number {
  return ++lastCacheKey;
}

/** Opens an order's segments for `work`, which may open more of that folder, and closes them all afterwards. */
export function* withSegments<T>(
  { folder, segments }: { readonly folder: string; readonly segments: readonly SegmentEntry[] },
  cache: PageCache,
  work: (segments: Segment[], open: (entry: SegmentEntry) => Segment) => Task<T>,
): Task<T> {
  const opener = new SegmentOpener(new FolderStore(folder), cache);
  const open = (entry: SegmentEntry): Segment =>
    opener.open(entry, new Map(filesOf(entry).map(({ name }) => [name, newCacheKey()])));
  try {
    return yield* work(segments.map(open), open);
  } finally {
    opener.closeUnless(() => false);
  }
}
