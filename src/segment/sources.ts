import { ByteReader } from '../codec/byte-reader.ts';
import { ByteWriter } from '../codec/byte-writer.ts';
import { PAGE_SIZE } from '../store/page-format.ts';
import type { PagedFileWriter } from '../store/paged-file-writer.ts';
import type { PagedFile } from '../store/paged-file.ts';
import type { RecordsInfo } from './format.ts';
import { Records, writeRecords } from './records.ts';

/*
 * Sources are stored in groups: as many as fit in one deflated page, or one long source in several pages. A group is
 * the length of its lengths, each source's length, and then the sources. The cache holds pages inflated, so a warm fetch decompresses nothing.
 */
const enum GroupRecord {
  LastDoc = 0,
  Page = 4,
  Length = 8,
  Size = 12,
}

const LONGEST_VARINT = 5;
/** Emptier groups are repacked by a merge instead of being copied. */
const WORTH_COPYING = PAGE_SIZE / 2;

export class SourcesWriter {
  private docCount = 0;
  private readonly lengths = new ByteWriter();
  private readonly texts = new ByteWriter(PAGE_SIZE);
  private readonly group = new ByteWriter(PAGE_SIZE);
  private readonly records = new ByteWriter();

  constructor(private readonly out: PagedFileWriter) {
    out.compress(true);
  }

  add(bytes: Uint8Array, start: number, end: number): void {
    const { lengths, texts } = this;
    if (2 * LONGEST_VARINT + lengths.length + texts.length + end - start > PAGE_SIZE) this.endGroup();
    lengths.varint(end - start);
    texts.range(bytes, start, end);
    this.docCount++;
  }

  copyGroup(file: PagedFile, page: number, length: number, docCount: number): void {
    this.endGroup();
    const address = this.out.copyPage(file, page);
    for (let next = 1; next * PAGE_SIZE < length; next++) this.out.copyPage(file, page + next);
    this.docCount += docCount;
    this.addRecord(address, length);
  }

  finish(): RecordsInfo {
    this.endGroup();
    this.out.compress(false);
    return writeRecords(this.out, this.records.bytes, this.records.length / GroupRecord.Size, GroupRecord.Size);
  }

  private endGroup(): void {
    const { lengths, texts, group } = this;
    if (lengths.length === 0) return;
    group.sized(lengths.bytes, 0, lengths.length);
    group.range(texts.bytes, 0, texts.length);
    lengths.length = texts.length = 0;
    const { length } = group;
    this.addRecord(this.out.drain(group), length);
    this.out.endPage();
  }

  private addRecord(address: number, length: number): void {
    this.records.uint32(this.docCount - 1);
    this.records.uint32(address / PAGE_SIZE);
    this.records.uint32(length);
  }
}

const reader = new ByteReader();

export class Sources {
  private readonly groups: Records;

  constructor(
    private readonly file: PagedFile,
    groups: RecordsInfo,
  ) {
    this.groups = new Records(file, groups);
  }

  /** A document's source. It may lie in the cache, so it must be used or copied before the task yields. */
  read(doc: number): Buffer {
    const start = this.moveTo(this.groups.search(doc), doc);
    return reader.bytes.subarray(start, start + reader.varint());
  }

  prefetchDirectory(): void {
    this.groups.prefetchDirectory();
  }

  /** Adds documents `[from, to)` to `writer`. Groups that are wanted whole are copied without being inflated. */
  copyTo(writer: SourcesWriter, from: number, to: number): void {
    for (let doc = from, group = this.groups.search(from); doc < to; group++) {
      const end = this.firstDoc(group + 1);
      const length = this.part(group, GroupRecord.Length);
      if (doc === this.firstDoc(group) && end <= to && length >= WORTH_COPYING) {
        writer.copyGroup(this.file, this.part(group, GroupRecord.Page), length, end - doc);
        doc = end;
        continue;
      }
      for (let start = this.moveTo(group, doc); doc < Math.min(end, to); doc++) {
        writer.add(reader.bytes, start, (start += reader.varint()));
      }
    }
  }

  /** Leaves the reader before a document's length, and returns where its source starts. */
  private moveTo(group: number, doc: number): number {
    const first = this.firstDoc(group);
    this.file.read(this.part(group, GroupRecord.Page) * PAGE_SIZE, this.part(group, GroupRecord.Length), reader);
    return reader.varint() + reader.position + reader.sumVarints(doc - first);
  }

  private firstDoc(group: number): number {
    return group === 0 ? 0 : this.part(group - 1, GroupRecord.LastDoc) + 1;
  }

  private part(group: number, part: GroupRecord): number {
    return this.file.arena.view.getInt32(this.groups.pin(group) + part, true);
  }
}
