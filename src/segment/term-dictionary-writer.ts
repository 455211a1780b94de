import { ByteWriter } from '../codec/byte-writer.ts';
import { DoubleList, IntList } from '../codec/lists.ts';
import type { PagedFileWriter } from '../store/paged-file-writer.ts';
import type { TermsInfo } from './format.ts';
import type { PostingsLocation } from './postings.ts';
import { writeRecords } from './records.ts';
import { LEAF_RECORD_SIZE, TERMS_PER_LEAF } from './term-dictionary.ts';

const CHILDREN_PER_NODE = 128;
/** Leaves are held back and written in runs of this size, so that they fill pages of their own between postings. */
const LEAF_RUN_BYTES = 256 * 1024;

/** The leaves, or the nodes of one height, each with a key that is above all that precede it and none of its own. */
class Level {
  readonly keys = new ByteWriter();
  readonly keyEnds = new IntList();
  readonly addresses = new DoubleList();
  readonly lengths = new IntList();

  addKey(bytes: Uint8Array, start: number, end: number): void {
    this.keys.range(bytes, start, end);
    this.keyEnds.push(this.keys.length);
  }

  keyStart(child: number): number {
    return child === 0 ? 0 : this.keyEnds.values[child - 1];
  }
}

/**
 * Writes sorted terms as a B-tree, so that a lookup reads a few pages however many terms there are.
 *
 *   leaf   its number | for each term: shared prefix length, suffix length * 2 + occurs once, suffix, and then either
 *          the change in `onlyDoc`, or `docFreq`, the change in `base` and `entryOffset`
 *   node   child count u32 | where each child's entry starts, u32 | for each child: key, address, length
 *
 * A record for each leaf (address f64, length u32) leads from an ordinal to its term.
 */
export class TermDictionaryWriter {
  termCount = 0;
  private readonly leaves = new Level();
  private readonly run = new ByteWriter();
  private leafStart = 0;
  private readonly previousTerm = new ByteWriter();
  private previousDoc = 0;
  private previousBase = 0;

  constructor(private readonly out: PagedFileWriter) {}

  add(bytes: Uint8Array, start: number, end: number, postings: PostingsLocation): void {
    const { run, previousTerm } = this;
    const longest = Math.min(previousTerm.length, end - start);
    let shared = 0;
    while (shared < longest && previousTerm.bytes[shared] === bytes[start + shared]) shared++;
    previousTerm.length = shared;
    previousTerm.range(bytes, start + shared, end);
    if (this.termCount % TERMS_PER_LEAF === 0) {
      this.startLeaf();
      this.leaves.addKey(bytes, start, Math.min(start + shared + 1, end));
      shared = 0;
    }
    this.termCount++;
    run.varint(shared);
    run.varint((end - start - shared) * 2 + (postings.onlyDoc >= 0 ? 1 : 0));
    run.range(bytes, start + shared, end);
    if (postings.onlyDoc >= 0) {
      run.signedVarint(postings.onlyDoc - this.previousDoc);
      this.previousDoc = postings.onlyDoc;
      return;
    }
    run.varint(postings.docFreq);
    run.varint(postings.base - this.previousBase);
    run.varint(postings.entryOffset);
    this.previousBase = postings.base;
  }

  finish(): Pick<TermsInfo, 'termCount' | 'leaves' | 'root'> {
    this.endLeaf();
    this.writeRun();
    const records = new ByteWriter();
    const { addresses, lengths } = this.leaves;
    for (let leaf = 0; leaf < addresses.length; leaf++) {
      records.float64(addresses.values[leaf]);
      records.uint32(lengths.values[leaf]);
    }
    const leaves = writeRecords(this.out, records.bytes, addresses.length, LEAF_RECORD_SIZE);
    let level = this.leaves;
    let height = 0;
    for (; level.addresses.length > 1; height++) level = this.writeParents(level);
    const root = { address: level.addresses.values[0] ?? 0, length: level.lengths.values[0] ?? 0, height };
    return { termCount: this.termCount, leaves, root };
  }

  private startLeaf(): void {
    this.endLeaf();
    if (this.run.length >= LEAF_RUN_BYTES) this.writeRun();
    this.leafStart = this.run.length;
    this.run.varint(this.termCount / TERMS_PER_LEAF);
    this.previousDoc = this.previousBase = 0;
  }

  private endLeaf(): void {
    if (this.termCount > 0) this.leaves.lengths.push(this.run.length - this.leafStart);
  }

  private writeRun(): void {
    const { addresses, lengths } = this.leaves;
    for (let start = 0; addresses.length < lengths.length;) {
      addresses.push(this.out.append(this.run.bytes, start, (start += lengths.values[addresses.length])));
    }
    this.run.length = 0;
  }

  private writeParents(children: Level): Level {
    const parents = new Level();
    const node = new ByteWriter();
    for (let first = 0; first < children.addresses.length; first += CHILDREN_PER_NODE) {
      const count = Math.min(CHILDREN_PER_NODE, children.addresses.length - first);
      node.uint32(count);
      for (let i = 0; i < count; i++) node.uint32(0);
      for (let i = 0, child = first; i < count; i++, child++) {
        node.bytes.writeUInt32LE(node.length, 4 + 4 * i);
        node.sized(children.keys.bytes, children.keyStart(child), children.keyStart(child + 1));
        node.varint(children.addresses.values[child]);
        node.varint(children.lengths.values[child]);
      }
      parents.addKey(children.keys.bytes, children.keyStart(first), children.keyStart(first + 1));
      parents.lengths.push(node.length);
      parents.addresses.push(this.out.drain(node));
    }
    return parents;
  }
}
