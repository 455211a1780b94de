import { compareBytes } from '../common/bytes.ts';
import { allocate, type Meter } from '../runtime/memory.ts';
import { ByteWriter } from './byte-writer.ts';
import { hashBytes } from './hash.ts';
import { IntList } from './lists.ts';

/** Differs between runs, so that nobody can prepare keys that collide. */
const SEED = (Math.random() * 2 ** 32) | 0;

/** Numbers distinct byte strings from 0 in order of arrival, in flat arrays with no object for each. */
export class BytesTable {
  private readonly data: ByteWriter;
  private readonly bounds: IntList;
  /** Open addressing. A slot is a hash and then an id plus one. */
  private slots: Int32Array;

  constructor(private readonly meter: Meter) {
    this.data = new ByteWriter(64, meter);
    this.bounds = new IntList(meter);
    this.bounds.push(0);
    this.slots = allocate(meter, Int32Array, 16);
  }

  get size(): number {
    return this.bounds.length - 1;
  }

  /** Holds every string. Entry `id` is `[start(id), end(id))` of it. */
  get bytes(): Buffer {
    return this.data.bytes;
  }

  start(id: number): number {
    return this.bounds.values[id];
  }

  end(id: number): number {
    return this.bounds.values[id + 1];
  }

  text(id: number): string {
    return this.bytes.toString('utf8', this.start(id), this.end(id));
  }

  /** The id of a string, or -1. */
  find(bytes: Uint8Array, start: number, end: number): number {
    return this.slots[this.slotOf(hashBytes(bytes, start, end, SEED), bytes, start, end) + 1] - 1;
  }

  /** The id of a string, which is added if it is new. */
  intern(bytes: Uint8Array, start: number, end: number): number {
    const hash = hashBytes(bytes, start, end, SEED);
    const slot = this.slotOf(hash, bytes, start, end);
    if (this.slots[slot + 1] !== 0) return this.slots[slot + 1] - 1;
    this.data.range(bytes, start, end);
    this.bounds.push(this.data.length);
    this.slots[slot] = hash;
    this.slots[slot + 1] = this.size;
    if (3 * this.size > this.slots.length) this.grow();
    return this.size - 1;
  }

  compare(a: number, b: number): number {
    return compareBytes(this.bytes, this.start(a), this.end(a), this.bytes, this.start(b), this.end(b));
  }

  /** Every id, in the byte order of the strings. */
  sortedIds(): Int32Array {
    const ids = allocate(this.meter, Int32Array, this.size);
    let isSorted = true;
    for (let id = 0; id < ids.length; id++) {
      ids[id] = id;
      isSorted &&= id === 0 || this.compare(id - 1, id) < 0;
    }
    if (!isSorted) radixSort(ids, this.bytes, this.bounds.values);
    return ids;
  }

  private slotOf(hash: number, bytes: Uint8Array, start: number, end: number): number {
    const { slots } = this;
    const mask = slots.length - 2;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const id = slots[slot + 1] - 1;
      if (id < 0) return slot;
      if (slots[slot] === hash && compareBytes(this.bytes, this.start(id), this.end(id), bytes, start, end) === 0) {
        return slot;
      }
    }
  }

  private grow(): void {
    const old = this.slots;
    const slots = allocate(this.meter, Int32Array, 2 * old.length);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
    this.meter.charge(-old.byteLength);
  }
}

const INSERTION_SORT_LIMIT = 24;

/** Most significant byte first, with a work list instead of recursion because strings may share long prefixes. */
function radixSort(ids: Int32Array, bytes: Uint8Array, bounds: Int32Array): void {
  const spare = new Int32Array(ids.length);
  const digits = new Uint16Array(ids.length);
  const ends = new Int32Array(257);
  const work = [0, ids.length, 0];
  while (work.length > 0) {
    const depth = work.pop() as number;
    const to = work.pop() as number;
    const from = work.pop() as number;
    if (to - from <= INSERTION_SORT_LIMIT) {
      insertionSort(ids, from, to, depth, bytes, bounds);
      continue;
    }
    ends.fill(0);
    for (let i = from; i < to; i++) {
      const at = bounds[ids[i]] + depth;
      digits[i] = at < bounds[ids[i] + 1] ? bytes[at] + 1 : 0;
      ends[digits[i]]++;
    }
    for (let digit = 0, start = from; digit < ends.length; digit++) {
      if (digit > 0 && ends[digit] > 1) work.push(start, start + ends[digit], depth + 1);
      ends[digit] = start += ends[digit];
    }
    for (let i = from; i < to; i++) spare[--ends[digits[i]]] = ids[i];
    for (let i = from; i < to; i++) ids[i] = spare[i];
  }
}

function insertionSort(
  ids: Int32Array,
  from: number,
  to: number,
  depth: number,
  bytes: Uint8Array,
  bounds: Int32Array,
): void {
  for (let i = from + 1; i < to; i++) {
    const id = ids[i];
    let at = i;
    for (; at > from; at--) {
      const other = ids[at - 1];
      if (compareBytes(bytes, bounds[other] + depth, bounds[other + 1], bytes, bounds[id] + depth, bounds[id + 1]) < 0)
        break;
      ids[at] = other;
    }
    ids[at] = id;
  }
}
