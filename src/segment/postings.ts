import { packedLength, unpackOne } from '../codec/bit-packing.ts';
import { ByteReader } from '../codec/byte-reader.ts';
import type { Arena } from '../store/arena.ts';
import type { PagedFile } from '../store/paged-file.ts';
import { NO_MORE_DOCS } from './format.ts';
import { Records } from './records.ts';

export const POSTINGS_BLOCK = 128;
export const SATURATED = 0xffff;
/** Spacings are stored in eighths. */
export const SPACING_SCALE = 8;

/**
 * Where each part of a block's skip record is. BM25 rises with a term's frequency and falls with its spacing (length
 * over frequency), so the block's extremes of the two bound its scores whatever the average length turns out to be.
 */
export const enum SkipRecord {
  LastDoc = 0,
  BlockOffset = 4,
  MaxFreq = 8,
  MinSpacing = 10,
  Size = 12,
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

const reader = new ByteReader();

/** Random access to one term's blocks of postings. Its place in them is only a hint, so any call can be repeated. */
export class Postings {
  readonly docFreq: number;
  readonly blockCount: number;
  /** The block decoded last. All postings in an arena share these buffers. */
  readonly docs: Int32Array;
  readonly freqs: Int32Array;
  private readonly arena: Arena;
  private readonly onlyDoc: number;
  private readonly base: number;
  private readonly entry: number;
  private readonly skips: Records | undefined;
  private hint = 0;
  private positionsAddress = 0;
  private positionBits = 0;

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
    const skips = { address: this.entry, count: this.blockCount, size: SkipRecord.Size };
    this.skips = this.blockCount > 1 ? new Records(file, skips) : undefined;
  }

  prefetch(): void {
    if (this.onlyDoc < 0) this.file.prefetch(this.base, this.entry - this.base + this.blockCount * SkipRecord.Size);
  }

  /** The first block that may hold `doc` or a later one, or `blockCount`. */
  findBlock(doc: number): number {
    const { skips, hint } = this;
    if (!skips) return 0;
    let block = hint > 0 && skips.int(hint - 1) >= doc ? 0 : hint;
    for (let steps = 0; block < this.blockCount && skips.int(block) < doc; steps++) {
      block = steps < 4 ? block + 1 : skips.search(doc, block + 1);
    }
    return (this.hint = block);
  }

  /** No document of the block is later than this. */
  lastDoc(block: number): number {
    return this.skips ? this.skips.int(block) : NO_MORE_DOCS;
  }

  maxFreq(block: number): number {
    const maxFreq = this.skips
      ? this.arena.view.getUint16(this.skips.pin(block) + SkipRecord.MaxFreq, true)
      : SATURATED;
    return maxFreq === SATURATED ? Infinity : maxFreq;
  }

  minSpacing(block: number): number {
    if (!this.skips) return 0;
    return this.arena.view.getUint16(this.skips.pin(block) + SkipRecord.MinSpacing, true) / SPACING_SCALE;
  }

  /** Decodes a block into `docs`, and into `freqs` if asked and the field has them. Returns its length. */
  decode(block: number, withFreqs: boolean): number {
    if (this.onlyDoc >= 0) {
      this.docs[0] = this.onlyDoc;
      return 1;
    }
    const { skips } = this;
    const { bytes, view, kernels, intsAddress, moreIntsAddress } = this.arena;
    const count = Math.min(POSTINGS_BLOCK, this.docFreq - block * POSTINGS_BLOCK);
    const previous = skips && block > 0 ? skips.int(block - 1) : -1;
    const start = this.file.pin(
      skips ? this.base + view.getUint32(skips.pin(block) + SkipRecord.BlockOffset, true) : this.entry,
    );
    const gapBits = bytes[start];
    let gaps = start + 1;
    if (this.hasPositions) {
      this.positionBits = bytes[start + 2];
      this.positionsAddress = this.base + reader.reset(bytes, start + 3).varint();
      gaps = reader.position;
      if (withFreqs)
        kernels.unpackInts(gaps + packedLength(count, gapBits), bytes[start + 1], count, 1, moreIntsAddress);
    }
    kernels.unpackAscending(gaps, gapBits, count, previous, intsAddress);
    return count;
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
