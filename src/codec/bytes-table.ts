import { compareBytes } from '../common/bytes.ts';
import { allocate, type Meter } from '../runtime/memory.ts';
import { ByteWriter } from './byte-writer.ts';
import { hashBytes, mixBits } from './hash.ts';
import { IntList } from './lists.ts';
import { radixSort } from './radix-sort.ts';

/** Differs between runs, so that nobody can prepare keys that collide. */
const SEED = (Math.random() * 2 ** 32) | 0;

/**
 * A string of up to seven bytes is its own key, with its length, so that most words are found without looking at
 * anything but their slot. A longer one has its hash as its key, and LONG.
 */
const enum Slot {
  Low = 0,
  High = 1,
  IdPlusOne = 2,
  Size = 3,
}

const LONGEST_INLINE = 7;
const LONG = -1;

/** Numbers distinct byte strings from 0 in order of arrival, in flat arrays with no object for each. */
export class BytesTable {
  private readonly data: ByteWriter;
  private readonly bounds: IntList;
  /** Open addressing, with the parts of `Slot`. */
  private slots: Int32Array;
  /** The key of the string that was looked up last. */
  private low = 0;
  private high = 0;

  constructor(private readonly meter: Meter) {
    this.data = new ByteWriter(64, meter);
    this.bounds = new IntList(meter);
    this.bounds.push(0);
    this.slots = allocate(meter, Int32Array, 8 * Slot.Size);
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
    return this.slots[this.slotOf(bytes, start, end) + Slot.IdPlusOne] - 1;
  }

  /** The id of a string, which is added if it is new. */
  intern(bytes: Uint8Array, start: number, end: number): number {
    const slot = this.slotOf(bytes, start, end);
    const id = this.slots[slot + Slot.IdPlusOne] - 1;
    return id >= 0 ? id : this.add(slot, bytes, start, end);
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

  private slotOf(bytes: Uint8Array, start: number, end: number): number {
    let low = 0;
    let high = (end - start) << 24;
    if (end - start > LONGEST_INLINE) {
      low = hashBytes(bytes, start, end, SEED);
      high = LONG;
    } else {
      for (let at = start, shift = 0; at < end; at++, shift += 8) {
        if (shift < 32) low |= bytes[at] << shift;
        else high |= bytes[at] << shift;
      }
    }
    this.low = low;
    this.high = high;
    const { slots } = this;
    for (let slot = firstSlot(low, high, slots); ; slot = nextSlot(slot, slots)) {
      const id = slots[slot + Slot.IdPlusOne] - 1;
      if (id < 0) return slot;
      if (slots[slot + Slot.Low] !== low || slots[slot + Slot.High] !== high) continue;
      if (high !== LONG || compareBytes(this.bytes, this.start(id), this.end(id), bytes, start, end) === 0) return slot;
    }
  }

  private add(slot: number, bytes: Uint8Array, start: number, end: number): number {
    const { slots } = this;
    this.data.range(bytes, start, end);
    this.bounds.push(this.data.length);
    slots[slot + Slot.Low] = this.low;
    slots[slot + Slot.High] = this.high;
    slots[slot + Slot.IdPlusOne] = this.size;
    if (3 * Slot.Size * this.size > 2 * slots.length) this.grow();
    return this.size - 1;
  }

  private grow(): void {
    const old = this.slots;
    const slots = allocate(this.meter, Int32Array, 2 * old.length);
    for (let from = 0; from < old.length; from += Slot.Size) {
      if (old[from + Slot.IdPlusOne] === 0) continue;
      let slot = firstSlot(old[from + Slot.Low], old[from + Slot.High], slots);
      while (slots[slot + Slot.IdPlusOne] !== 0) slot = nextSlot(slot, slots);
      slots[slot + Slot.Low] = old[from + Slot.Low];
      slots[slot + Slot.High] = old[from + Slot.High];
      slots[slot + Slot.IdPlusOne] = old[from + Slot.IdPlusOne];
    }
    this.slots = slots;
    this.meter.charge(-old.byteLength);
  }
}

function firstSlot(low: number, high: number, slots: Int32Array): number {
  return (mixBits(mixBits(low ^ SEED) ^ high) & (((slots.length / Slot.Size) | 0) - 1)) * Slot.Size;
}

function nextSlot(slot: number, slots: Int32Array): number {
  return slot + Slot.Size === slots.length ? 0 : slot + Slot.Size;
}
