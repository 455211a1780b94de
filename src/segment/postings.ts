import { packedLength, unpackOne } from '../codec/bit-packing.ts';
import { ByteReader } from '../codec/byte-reader.ts';
import type { Arena } from '../store/arena.ts';
import { PAGE_SIZE } from '../store/page-format.ts';
import type { PagedFile } from '../store/paged-file.ts';
import { NO_MORE_DOCS } from './format.ts';
import { Records } from './records.ts';

export const POSTINGS_BLOCK = 128;

/** Where each part of a block's skip record is. Only text has impacts. */
export const enum SkipRecord {
  LastDoc = 0,
  BlockOffset = 4,
  Impacts = 8,
}

export function skipRecordSize(hasPositions: boolean): number {
  return hasPositions ? 16 : 8;
}

/** What the term dictionary keeps of a term's postings. */
export interface PostingsLocation {
  readonly docFreq: number;
  /** The document of a keyword that occurs once, which needs no postings; otherwise -1. */
  readonly onlyDoc: number;
  readonly base: number;
  /** From `base` to the skip records, or to the only block. */
  readonly entryOffset: number;
}

/** What `decode` puts in `freqs`. */
export const enum Freqs {
  None,
  Each,
  RunningSums,
}

const reader = new ByteReader();

/** Random access to one term's blocks of postings. Its place in them is only a hint, so any call can be repeated. */
export class Postings {
  readonly docFreq: number;
  readonly blockCount: number;
  /** The block decoded last. All postings in an arena share these buffers. */
  readonly docs: Int32Array;
  readonly freqs: Int32Array;
  /** The block found last holds only documents after the first of these and up to the second. */
  private previousDoc = -1;
  lastDoc = NO_MORE_DOCS;
  /** The width of the position gaps of the block decoded last. */
  positionBits = 0;
  readonly arena: Arena;
  private readonly onlyDoc: number;
  private readonly base: number;
  private readonly entry: number;
  private readonly skips: Records | undefined;
  private found = -1;
  private positionsAddress = 0;

  constructor(
    private readonly file: PagedFile,
    { docFreq, onlyDoc, base, entryOffset }: PostingsLocation,
    readonly hasPositions: boolean,
  ) {
    this.docFreq = docFreq;
    this.blockCount = Math.ceil(docFreq / POSTINGS_BLOCK);
    this.arena = file.arena;
    this.docs = file.arena.ints;
    this.freqs = file.arena.moreInts;
    this.onlyDoc = onlyDoc;
    this.base = base;
    this.entry = base + entryOffset;
    const skips = { address: this.entry, count: this.blockCount, size: skipRecordSize(hasPositions) };
    this.skips = this.blockCount > 1 ? new Records(file, skips) : undefined;
  }

  prefetch(): void {
    if (this.onlyDoc < 0)
      this.file.prefetch(this.base, this.entry - this.base + this.blockCount * skipRecordSize(this.hasPositions));
  }

  /** The first block that may hold `doc` or a later one, or `blockCount`. */
  findBlock(doc: number): number {
    const { skips, found, blockCount } = this;
    if (!skips) return 0;
    if (doc > this.previousDoc && doc <= this.lastDoc && found >= 0) return found;
    let previous = this.lastDoc;
    let block = found + 1;
    let last = doc > previous && block < blockCount ? skips.int(block) : -1;
    if (last < doc) {
      block = skips.search(doc, doc > previous ? block : 0);
      previous = block > 0 ? skips.int(block - 1) : -1;
      last = block < blockCount ? skips.int(block) : NO_MORE_DOCS;
    }
    this.previousDoc = previous;
    this.lastDoc = last;
    return (this.found = block);
  }

  /** The arena address of a block's impacts, or 0 for a term's only block, which has none. */
  pinImpacts(block: number): number {
    return this.skips ? this.skips.pin(block) + SkipRecord.Impacts : 0;
  }

  /** Decodes a block into `docs`, and into `freqs` if asked and the field has them. Returns its length. */
  decode(block: number, freqs: Freqs): number {
    if (this.onlyDoc >= 0) {
      this.docs[0] = this.onlyDoc;
      return 1;
    }
    const { skips } = this;
    const { bytes, view, kernels, intsAddress, moreIntsAddress } = this.arena;
    const count = Math.min(POSTINGS_BLOCK, this.docFreq - block * POSTINGS_BLOCK);
    const previous = block === this.found ? this.previousDoc : skips && block > 0 ? skips.int(block - 1) : -1;
    const start = this.file.pin(
      skips ? this.base + view.getUint32(skips.pin(block) + SkipRecord.BlockOffset, true) : this.entry,
    );
    const gapBits = bytes[start];
    let gaps = start + 1;
    if (this.hasPositions) {
      this.positionBits = bytes[start + 2];
      this.positionsAddress = this.base + reader.reset(bytes, start + 3).varint();
      gaps = reader.position;
      const packedFreqs = gaps + ((count * gapBits + 7) >> 3);
      if (freqs === Freqs.Each) kernels.unpackInts(packedFreqs, bytes[start + 1], count, 1, moreIntsAddress);
      else if (freqs === Freqs.RunningSums)
        kernels.unpackAscending(packedFreqs, bytes[start + 1], count, 0, moreIntsAddress);
    }
    kernels.unpackAscending(gaps, gapBits, count, previous, intsAddress);
    return count;
  }

  /** The arena address of all `count` position gaps of the block decoded last, or 0 if they span pages. */
  pinPositionGaps(count: number): number {
    if (this.positionBits === 0) return this.arena.scratchAddress;
    return packedLength(count, this.positionBits) > PAGE_SIZE ? 0 : this.file.pin(this.positionsAddress);
  }

  /** Reads `count` position gaps of the block decoded last, from its `first`, which is the sum of earlier `freqs`. */
  readPositionGaps(first: number, count: number, target: Int32Array, at: number): void {
    const bits = this.positionBits;
    const firstByte = Math.floor((first * bits) / 8);
    const length = packedLength(first + count, bits) - firstByte;
    const { bytes, position } = this.file.read(this.positionsAddress + firstByte, length, reader);
    for (let i = 0, bit = (first * bits) & 7; i < count; i++, bit += bits) {
      target[at + i] = unpackOne(bytes, position, bit, bits);
    }
  }
}
