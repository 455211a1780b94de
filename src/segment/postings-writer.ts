import { bitsNeeded, pack } from '../codec/bit-packing.ts';
import { ByteWriter } from '../codec/byte-writer.ts';
import { IntList } from '../codec/lists.ts';
import type { Meter } from '../runtime/memory.ts';
import type { PagedFileWriter } from '../store/paged-file-writer.ts';
import { writeImpacts } from './impacts.ts';
import { POSTINGS_BLOCK, skipRecordSize, type PostingsLocation } from './postings.ts';
import { writeRecords } from './records.ts';

/** One term's postings, while they are being gathered. Only text fields fill `freqs` and `positionGaps`. */
export class PostingList {
  readonly docs: IntList;
  readonly freqs: IntList;
  /** For each document, its first position and then the distance to each next one. */
  readonly positionGaps: IntList;

  constructor(meter: Meter) {
    this.docs = new IntList(meter);
    this.freqs = new IntList(meter);
    this.positionGaps = new IntList(meter);
  }

  clear(): void {
    this.docs.length = this.freqs.length = this.positionGaps.length = 0;
  }

  /** Puts the documents in ascending order, after they were gathered in another. */
  sort(): void {
    const docs = this.docs.values.subarray(0, this.docs.length);
    if (this.freqs.length === 0) {
      docs.sort();
      return;
    }
    const order = docs.map((_, i) => i).sort((a, b) => docs[a] - docs[b]);
    const freqs = this.freqs.values.slice(0, docs.length);
    const gaps = this.positionGaps.values.slice(0, this.positionGaps.length);
    let end = 0;
    const ends = freqs.map((freq) => (end += freq));
    docs.sort();
    this.freqs.length = this.positionGaps.length = 0;
    for (const i of order) {
      this.freqs.push(freqs[i]);
      for (let at = ends[i] - freqs[i]; at < ends[i]; at++) this.positionGaps.push(gaps[at]);
    }
  }
}

/**
 * Writes postings in blocks of `POSTINGS_BLOCK` documents. A term's parts, from its `base` address on:
 *
 *   for each block   its position gaps, packed (text only)
 *   for each block   gap bits u8 | text only: frequency bits u8, position bits u8, offset of the positions
 *                    | document gaps, packed | text only: frequencies less one, packed
 *   a `SkipRecord` for each block, if there are several
 */
export class PostingsWriter implements PostingsLocation {
  docFreq = 0;
  onlyDoc = -1;
  base = 0;
  entryOffset = 0;
  private readonly block = new ByteWriter();
  private readonly skips = new ByteWriter();
  private readonly positionOffsets = new IntList();
  private readonly positionBits = new IntList();
  private readonly scratch = new Int32Array(POSTINGS_BLOCK);

  /** `norms` are those of a text field, by document. Without them only documents are written. */
  constructor(
    private readonly out: PagedFileWriter,
    private readonly norms: Uint8Array | undefined,
  ) {}

  /** Writes a list and returns where it went, which holds until the next call. */
  write(list: PostingList): PostingsLocation {
    const docFreq = (this.docFreq = list.docs.length);
    this.onlyDoc = docFreq === 1 && !this.norms ? list.docs.values[0] : -1;
    if (this.onlyDoc >= 0) return this;
    this.base = this.out.address;
    this.skips.length = 0;
    if (this.norms) this.writePositions(list);
    for (let from = 0; from < docFreq; from += POSTINGS_BLOCK) {
      const to = Math.min(from + POSTINGS_BLOCK, docFreq);
      this.entryOffset = this.writeBlock(list, from, to) - this.base;
      if (docFreq > POSTINGS_BLOCK) this.addSkip(list, from, to);
    }
    if (docFreq > POSTINGS_BLOCK) {
      const size = skipRecordSize(this.norms !== undefined);
      this.entryOffset = writeRecords(this.out, this.skips.bytes, this.skips.length / size, size).address - this.base;
    }
    return this;
  }

  private writePositions({ freqs, positionGaps }: PostingList): void {
    this.positionOffsets.length = this.positionBits.length = 0;
    for (let doc = 0, start = 0; doc < freqs.length;) {
      let end = start;
      for (const last = Math.min(doc + POSTINGS_BLOCK, freqs.length); doc < last; doc++) end += freqs.values[doc];
      const bits = bitsNeeded(positionGaps.values, start, end);
      pack(positionGaps.values, start, end, bits, this.block);
      this.positionBits.push(bits);
      this.positionOffsets.push(this.out.drain(this.block) - this.base);
      start = end;
    }
  }

  private writeBlock({ docs, freqs }: PostingList, from: number, to: number): number {
    const { block, scratch, norms } = this;
    const count = to - from;
    for (let i = from, previous = from === 0 ? -1 : docs.values[from - 1]; i < to; previous = docs.values[i++]) {
      scratch[i - from] = docs.values[i] - previous - 1;
    }
    const gapBits = bitsNeeded(scratch, 0, count);
    block.byte(gapBits);
    if (norms) {
      block.byte(0);
      block.byte(this.positionBits.values[from / POSTINGS_BLOCK]);
      block.varint(this.positionOffsets.values[from / POSTINGS_BLOCK]);
    }
    pack(scratch, 0, count, gapBits, block);
    if (norms) {
      for (let i = from; i < to; i++) scratch[i - from] = freqs.values[i] - 1;
      block.bytes[1] = bitsNeeded(scratch, 0, count);
      pack(scratch, 0, count, block.bytes[1], block);
    }
    return this.out.drain(block);
  }

  private addSkip({ docs, freqs }: PostingList, from: number, to: number): void {
    const { norms, skips } = this;
    skips.uint32(docs.values[to - 1]);
    skips.uint32(this.entryOffset);
    if (norms) writeImpacts(docs.values, freqs.values, from, to, norms, skips);
  }
}
