import { hashBytes } from '../../codec/hash.ts';
import type { ByteRange } from '../../common/bytes.ts';
import { Job, runNow } from '../../runtime/job.ts';
import { DocBits, writeDeletions } from '../../segment/deletions.ts';
import type { Layout, SegmentEntry } from '../../segment/format.ts';
import type { Segment } from '../../segment/segment.ts';
import { writeSegment } from '../../segment/write-segment.ts';
import { numberedFileName } from '../../store/paged-file-writer.ts';
import { DocStatus, type WriteBuffer } from '../buffer/write-buffer.ts';
import type { Homes } from './homes.ts';

/** A segment as the writer sees it: with the deletions that are not in a file yet. */
export class LiveSegment {
  entry!: SegmentEntry;
  reader!: Segment;
  deletedCount: number;
  private bits: DocBits | undefined;
  private releaseFiles: (() => void) | undefined;

  constructor(
    entry: SegmentEntry,
    private readonly homes: Homes,
  ) {
    this.deletedCount = entry.deletions?.count ?? 0;
    this.setEntry(entry);
  }

  get liveCount(): number {
    return this.entry.docCount - this.deletedCount;
  }

  setEntry(entry: SegmentEntry): void {
    const releaseOld = this.releaseFiles;
    this.releaseFiles = this.homes.current.hold([entry]);
    this.entry = entry;
    this.reader = this.homes.current.open(entry);
    releaseOld?.();
  }

  isDeleted(doc: number): boolean {
    return this.deletedCount > 0 && this.loadBits().has(doc);
  }

  delete(doc: number): void {
    this.loadBits().add(doc);
    this.deletedCount++;
  }

  undelete(doc: number): void {
    this.loadBits().remove(doc);
    this.deletedCount--;
  }

  saveDeletions(): void {
    const { entry, deletedCount: count } = this;
    if (count === (entry.deletions?.count ?? 0)) return;
    const file = runNow(
      writeDeletions(this.homes.current.folder, numberedFileName(entry.file.name, count, 'del'), this.loadBits()),
    );
    this.setEntry({ ...entry, deletions: { file, count } });
  }

  release(): void {
    this.releaseFiles?.();
    this.releaseFiles = undefined;
  }

  private loadBits(): DocBits {
    if (this.bits) return this.bits;
    const bits = new DocBits(this.entry.docCount);
    this.reader.deletions?.copyTo(bits);
    return (this.bits = bits);
  }
}

/** An index's segments, oldest first. Merges take neighbours, so the order of documents with one id is that of arrival. */
export class SegmentList {
  segments: readonly LiveSegment[];

  constructor(
    entries: readonly SegmentEntry[],
    private readonly homes: Homes,
  ) {
    this.segments = entries.map((entry) => new LiveSegment(entry, homes));
  }

  /** Where the live document with an id is. */
  find({ bytes, start, end }: ByteRange): { segment: LiveSegment; doc: number } | undefined {
    const hash = hashBytes(bytes, start, end);
    for (let i = this.segments.length - 1; i >= 0; i--) {
      const segment = this.segments[i];
      const doc = segment.reader.findId(bytes, start, end, hash);
      // An id's older documents are all deleted, so its newest settles the matter.
      if (doc >= 0) return segment.isDeleted(doc) ? undefined : { segment, doc };
    }
    return undefined;
  }

  /** Writes a buffer as the newest segment. If that fails, both are as they were. */
  addBuffer(buffer: WriteBuffer, layout: Layout): void {
    const { values: statuses, length } = buffer.statuses;
    if (!statuses.subarray(0, length).includes(DocStatus.Live)) return;
    const order = buffer.flushOrder(layout);
    const segment = new LiveSegment(
      runNow(writeSegment(this.homes.current.folder, [buffer], order, new Job(), layout)),
      this.homes,
    );
    for (let doc = 0; doc < length; doc++)
      if (statuses[doc] === (DocStatus.Deleted as number) && order.docMaps[0][doc] >= 0)
        segment.delete(order.docMaps[0][doc]);
    this.segments = [...this.segments, segment];
  }

  /** Puts a merge's result in place of its inputs, with the deletions that came while it ran. */
  replace(inputs: readonly LiveSegment[], merged: SegmentEntry | undefined, docMaps: readonly Int32Array[]): void {
    const result = merged && new LiveSegment(merged, this.homes);
    for (const [i, input] of inputs.entries()) {
      for (let doc = 0; input.deletedCount > 0 && doc < input.entry.docCount; doc++) {
        if (docMaps[i][doc] >= 0 && input.isDeleted(doc)) result?.delete(docMaps[i][doc]);
      }
    }
    this.segments = this.segments.toSpliced(
      this.segments.indexOf(inputs[0]),
      inputs.length,
      ...(result ? [result] : []),
    );
    for (const input of inputs) input.release();
  }

  replaceAll(entries: readonly SegmentEntry[]): void {
    const replaced = this.segments;
    this.segments = entries.map((entry) => new LiveSegment(entry, this.homes));
    for (const segment of replaced) segment.release();
  }

  /** Drops the segments that have no live document, unless they are busy. */
  dropEmpty(isBusy: (segment: LiveSegment) => boolean): void {
    const empty = this.segments.filter((segment) => segment.liveCount === 0 && !isBusy(segment));
    this.segments = this.segments.filter((segment) => !empty.includes(segment));
    for (const segment of empty) segment.release();
  }

  /** Writes the deletions that are only in memory, and returns what a manifest says of the segments. */
  save(): SegmentEntry[] {
    for (const segment of this.segments) segment.saveDeletions();
    return this.segments.filter(({ liveCount }) => liveCount > 0).map(({ entry }) => entry);
  }
}
