import { mixBits } from '../codec/hash.ts';
import { allocate, type Meter } from '../runtime/memory.ts';
import type { PagedFileWriter } from '../store/paged-file-writer.ts';
import type { RecordsInfo } from './format.ts';
import { writeRecords, type Records } from './records.ts';

/*
 * A Bloom filter over a segment's ids, which spares a write the dictionary lookup in nearly every segment that does
 * not hold its id. All of an id's bits lie in one pair of words, so a test costs one memory access.
 */
const IDS_PER_PAIR = 6;

export class IdFilterWriter {
  private readonly words: Int32Array;

  constructor(docCount: number, meter: Meter) {
    this.words = allocate(meter, Int32Array, 2 * Math.ceil(docCount / IDS_PER_PAIR));
  }

  /** `hash` is the id's `hashBytes`. */
  add(hash: number): void {
    const pair = pairOf(hash, this.words.length / 2);
    const bits = mixBits(hash + 1);
    this.words[2 * pair] |= maskOf(bits);
    this.words[2 * pair + 1] |= maskOf(bits >>> 15);
  }

  finish(out: PagedFileWriter): RecordsInfo {
    return writeRecords(out, new Uint8Array(this.words.buffer), this.words.length / 2, 8);
  }
}

export function mayHoldId(filter: Records, hash: number): boolean {
  const { view } = filter.file.arena;
  const pair = filter.pin(pairOf(hash, filter.count));
  const bits = mixBits(hash + 1);
  return ((maskOf(bits) & ~view.getInt32(pair, true)) | (maskOf(bits >>> 15) & ~view.getInt32(pair + 4, true))) === 0;
}

function pairOf(hash: number, pairCount: number): number {
  return ((hash >>> 0) * (pairCount / 2 ** 32)) | 0;
}

function maskOf(bits: number): number {
  return (1 << bits) | (1 << (bits >>> 5)) | (1 << (bits >>> 10));
}
