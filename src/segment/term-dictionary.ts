import { ByteReader } from '../codec/byte-reader.ts';
import { compareBytes, copyBytes } from '../common/bytes.ts';
import type { PagedFile } from '../store/paged-file.ts';
import type { TermsInfo } from './format.ts';
import { Postings, type PostingsLocation } from './postings.ts';
import { Records } from './records.ts';

export const TERMS_PER_LEAF = 16;
export const LEAF_RECORD_SIZE = 12;

/** About what a short term takes in its leaf and above it. */
const BYTES_PER_TERM = 16;
const SMALL_DICTIONARY = 128 * 1024;
const TOP_OF_LARGE_DICTIONARY = 16 * 1024;

const reader = new ByteReader();

/** A field's terms in byte order. A term's ordinal is its rank among them. */
export class TermDictionary {
  readonly leaves: Records;
  /** For lookups whose result is used at once. */
  private readonly sharedCursor: TermCursor;

  constructor(
    readonly file: PagedFile,
    readonly info: TermsInfo,
  ) {
    this.leaves = new Records(file, info.leaves);
    this.sharedCursor = this.cursor();
  }

  /** A cursor that stands before the first term. */
  cursor(): TermCursor {
    return new TermCursor(this);
  }

  /** Starts to fetch all of a small dictionary, or the top of a large one's tree. Both lie just before the root's end. */
  prefetch(): void {
    if (this.file.isLocal) return;
    const { termCount, root, leaves } = this.info;
    const end = Math.max(root.address + root.length, leaves.address + leaves.count * leaves.size);
    const size = termCount * BYTES_PER_TERM;
    const length = Math.min(end, size <= SMALL_DICTIONARY ? size : TOP_OF_LARGE_DICTIONARY);
    this.file.prefetch(end - length, length);
  }

  postingsOf(bytes: Uint8Array, start = 0, end = bytes.length): Postings | undefined {
    return this.sharedCursor.seekExact(bytes, start, end) ? this.sharedCursor.postings() : undefined;
  }

  textOf(ordinal: number): string {
    this.sharedCursor.seekOrdinal(ordinal);
    return this.sharedCursor.text();
  }
}

/** Stands on a term, before the first (`ordinal` -1) or after the last. A call that misses its data can be repeated. */
export class TermCursor implements PostingsLocation {
  ordinal = -1;
  /** The term is `[0, termLength)` of this. */
  term: Buffer = Buffer.allocUnsafe(32);
  termLength = 0;
  docFreq = 0;
  onlyDoc = -1;
  base = 0;
  entryOffset = 0;
  private previousDoc = 0;
  /** The file addresses of the rest of the current leaf, and that rest itself if the leaf spans pages. */
  private unread = 0;
  private leafEnd = 0;
  private longLeaf: Buffer | undefined = undefined;

  constructor(private readonly dictionary: TermDictionary) {}

  text(): string {
    return this.term.toString('utf8', 0, this.termLength);
  }

  postings(): Postings {
    return new Postings(this.dictionary.file, this, this.dictionary.info.hasPositions);
  }

  next(): boolean {
    const { termCount } = this.dictionary.info;
    if (this.ordinal + 1 >= termCount) {
      this.ordinal = termCount;
      return false;
    }
    if ((this.ordinal + 1) % TERMS_PER_LEAF === 0) this.enterLeafNumber((this.ordinal + 1) / TERMS_PER_LEAF);
    else this.resumeLeaf();
    this.readTerm();
    return true;
  }

  /** Moves to the first term that is not below the given one, and says whether they are equal. */
  seekExact(bytes: Uint8Array, start: number, end: number): boolean {
    const { termCount } = this.dictionary.info;
    if (termCount === 0) return this.next();
    this.descend(bytes, start, end);
    for (const last = Math.min(this.ordinal + TERMS_PER_LEAF, termCount - 1); this.ordinal < last;) {
      this.readTerm();
      const order = compareBytes(this.term, 0, this.termLength, bytes, start, end);
      if (order >= 0) return order === 0;
    }
    this.next();
    return false;
  }

  /** Ascending ordinals are the cheapest to visit. */
  seekOrdinal(ordinal: number): void {
    if (ordinal === this.ordinal) return;
    const leaf = Math.floor(ordinal / TERMS_PER_LEAF);
    if (ordinal < this.ordinal || this.ordinal < leaf * TERMS_PER_LEAF) this.enterLeafNumber(leaf);
    else this.resumeLeaf();
    while (this.ordinal < ordinal) this.readTerm();
  }

  /** Enters the last leaf whose key is not above the given term. */
  private descend(bytes: Uint8Array, start: number, end: number): void {
    const { file, info } = this.dictionary;
    let { address, length } = info.root;
    for (let height = info.root.height; height > 0; height--) {
      const { bytes: node, position: origin } = file.read(address, length, reader);
      let low = 0;
      for (let high = node.readInt32LE(origin) - 1; low < high;) {
        const middle = (low + high + 1) >> 1;
        reader.position = origin + node.readInt32LE(origin + 4 + 4 * middle);
        if (compareBytes(node, reader.skipSized(), reader.position, bytes, start, end) <= 0) low = middle;
        else high = middle - 1;
      }
      reader.position = origin + node.readInt32LE(origin + 4 + 4 * low);
      reader.skipSized();
      address = reader.varint();
      length = reader.varint();
    }
    this.enterLeaf(address, length);
  }

  private enterLeafNumber(leaf: number): void {
    const { view } = this.dictionary.file.arena;
    const record = this.dictionary.leaves.pin(leaf);
    this.enterLeaf(view.getFloat64(record, true), view.getInt32(record + 8, true));
  }

  private enterLeaf(address: number, length: number): void {
    const { file } = this.dictionary;
    file.read(address, length, reader);
    this.longLeaf = reader.bytes === file.arena.bytes ? undefined : reader.bytes;
    this.ordinal = reader.varint() * TERMS_PER_LEAF - 1;
    this.leafEnd = address + length;
    this.previousDoc = this.base = 0;
  }

  private resumeLeaf(): void {
    const length = this.leafEnd - this.unread;
    if (this.longLeaf) reader.reset(this.longLeaf, this.longLeaf.length - length);
    else this.dictionary.file.read(this.unread, length, reader);
  }

  private readTerm(): void {
    const shared = reader.varint();
    const header = reader.varint();
    this.termLength = shared + (header >> 1);
    if (this.termLength > this.term.length) this.term = Buffer.concat([this.term], 2 * this.termLength);
    copyBytes(reader.bytes, reader.position, (reader.position += header >> 1), this.term, shared);
    if (header & 1) {
      this.docFreq = 1;
      this.onlyDoc = this.previousDoc += reader.signedVarint();
    } else {
      this.docFreq = reader.varint();
      this.onlyDoc = -1;
      this.base += reader.varint();
      this.entryOffset = reader.varint();
    }
    this.ordinal++;
    this.unread = this.leafEnd - (reader.end - reader.position);
  }
}
