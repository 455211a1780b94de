import { mixBits } from '../../../../codec/hash.ts';
import { illegalArgument } from '../../../../common/errors.ts';
import { allocate, withRoom, type Meter } from '../../../../runtime/memory.ts';
import { NO_DOUBLES } from '../../values/no-values.ts';

/** Differs between runs, so that nobody can prepare keys that collide. */
const SEED = (Math.random() * 2 ** 32) | 0;

const MOST_PARTS = 64;

export function checkWidth(width: number): void {
  if (width > MOST_PARTS) throw illegalArgument(`A key may have at most [${MOST_PARTS}] sources. Found [${width}]`);
}

/** Numbers distinct tuples of keys from 0 in order of arrival. Each key takes two cells: itself and its residual. */
export class TupleTable {
  size = 0;
  /** How many cells a tuple takes. */
  readonly stride: number;
  cells = NO_DOUBLES;
  /** The tuple that `find` and `intern` are about. */
  readonly probe: Float64Array;
  /** Tuples are compared by their bits, which tells -0 from 0. */
  private readonly probeBits: Int32Array;
  private bits: Int32Array = new Int32Array(0);
  /** Open addressing. A slot is a tuple's number plus one. */
  private slots: Int32Array;

  constructor(
    width: number,
    private readonly meter: Meter,
  ) {
    this.stride = 2 * width;
    this.probe = allocate(meter, Float64Array, this.stride);
    this.probeBits = new Int32Array(this.probe.buffer);
    this.slots = allocate(meter, Int32Array, 16);
  }

  /** The probe's number, or -1. */
  find(): number {
    return this.slots[this.slotOfProbe()] - 1;
  }

  /** The probe's number. It is added if it is new. */
  intern(): number {
    const slot = this.slotOfProbe();
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    const { stride, probe } = this;
    const start = stride * this.size;
    if (start + stride > this.cells.length) {
      this.cells = withRoom(this.meter, this.cells, start + stride);
      this.bits = new Int32Array(this.cells.buffer);
    }
    for (let i = 0; i < stride; i++) this.cells[start + i] = probe[i];
    this.slots[slot] = ++this.size;
    if (2 * this.size > this.slots.length) {
      this.slots = withRoom(this.meter, this.slots, 2 * this.slots.length);
      this.rehash();
    }
    return this.size - 1;
  }

  /** Keeps only some tuples, which must ascend, and numbers them anew. */
  keep(kept: Int32Array): void {
    const { stride, cells } = this;
    for (const [to, from] of kept.entries()) cells.copyWithin(stride * to, stride * from, stride * (from + 1));
    this.size = kept.length;
    this.rehash();
  }

  private slotOfProbe(): number {
    const { slots, bits, probeBits } = this;
    const words = probeBits.length;
    const mask = slots.length - 1;
    for (let slot = hashOf(probeBits, 0, words) & mask; ; slot = (slot + 1) & mask) {
      const start = words * (slots[slot] - 1);
      if (start < 0) return slot;
      let same = 0;
      while (same < words && bits[start + same] === probeBits[same]) same++;
      if (same === words) return slot;
    }
  }

  private rehash(): void {
    const { slots, bits } = this;
    const words = this.probeBits.length;
    const mask = slots.length - 1;
    slots.fill(0);
    for (let tuple = 0; tuple < this.size; tuple++) {
      let slot = hashOf(bits, words * tuple, words) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = tuple + 1;
    }
  }
}

function hashOf(bits: Int32Array, start: number, words: number): number {
  let hash = SEED;
  for (let at = start; at < start + words; at += 2) {
    hash = Math.imul(hash ^ bits[at + 1], 0x9e3779b1);
    hash ^= (hash >>> 15) ^ bits[at];
    hash = Math.imul(hash, 0x27d4eb2f);
  }
  return mixBits(hash);
}
