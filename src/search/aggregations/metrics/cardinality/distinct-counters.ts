import { allocate, withRoom, type Meter } from '../../../../runtime/memory.ts';
import { NO_BUCKET } from '../../aggregator.ts';
import { NO_DOUBLES } from '../../values/no-values.ts';

/** An open-addressed set of hashes, each in two cells, or else the registers of a HyperLogLog. */
export type Sketch = Int32Array | Uint8Array;

const LEAST_PRECISION = 10;
const MOST_PRECISION = 18;
const FIRST_SLOTS = 8;
const MOST_LOAD = 0.75;
const BYTES_PER_OWNER = 8;
/** What the heap spends on a typed array, beside its cells. */
const BYTES_PER_SKETCH = 192;
const WEIGHT_OF_RANK = Float64Array.from({ length: 34 }, (_, rank) => 2 ** -rank);

/** The bits that choose a register, so that `threshold` values are counted exactly. These are OpenSearch's steps. */
export function precisionFor(threshold: number): number {
  const bits = Math.floor(Math.log2(4 * Math.ceil(threshold / MOST_LOAD))) + 1;
  return Math.min(Math.max(bits, LEAST_PRECISION), MOST_PRECISION);
}

/** Counts each owner's distinct hashes. The count does not depend on their order, or on how they were shared out. */
export class DistinctCounters {
  readonly sketches: (Sketch | undefined)[] = [];
  /** How many hashes each set has. Of registers, the estimate once it has been made, and 0 until then. */
  private sizes = NO_DOUBLES;
  private readonly mostSlots: number;

  constructor(
    private readonly precision: number,
    private readonly meter: Meter,
  ) {
    this.mostSlots = 2 ** precision / 4;
  }

  reserve(ownerCount: number): void {
    const { sketches, meter } = this;
    if (ownerCount <= sketches.length) return;
    meter.charge(BYTES_PER_OWNER * (ownerCount - sketches.length));
    this.sizes = withRoom(meter, this.sizes, ownerCount);
    while (sketches.length < ownerCount) sketches.push(undefined);
  }

  /** Takes the halves of a fingerprint. */
  add(owner: number, first: number, second: number): void {
    const sketch = this.sketches[owner] ?? this.convert(owner, Int32Array, 2 * FIRST_SLOTS);
    if (sketch instanceof Uint8Array) {
      const register = first & (sketch.length - 1);
      const rank = Math.clz32(second) + 1;
      if (rank > sketch[register]) sketch[register] = rank;
      return;
    }
    const mask = sketch.length - 2;
    let at = first & mask;
    for (; sketch[at] !== 0; at = (at + 2) & mask) if (sketch[at] === first && sketch[at + 1] === second) return;
    sketch[at] = first;
    sketch[at + 1] = second;
    if (2 * ++this.sizes[owner] <= MOST_LOAD * sketch.length) return;
    if (sketch.length < 2 * this.mostSlots) this.convert(owner, Int32Array, 2 * sketch.length);
    else this.convert(owner, Uint8Array, 2 ** this.precision);
  }

  merge(owner: number, other: Sketch): void {
    const own = this.sketches[owner];
    if (own instanceof Uint8Array) this.sizes[owner] = 0;
    if (other instanceof Uint8Array) {
      const registers = own instanceof Uint8Array ? own : this.convert(owner, Uint8Array, other.length);
      for (let i = 0; i < other.length; i++) if (other[i] > registers[i]) registers[i] = other[i];
      return;
    }
    // Hashes that come in the order of a larger set would crowd together in a smaller one.
    if (!(own instanceof Uint8Array) && (own?.length ?? 0) < other.length)
      this.convert(owner, Int32Array, other.length);
    this.addAll(owner, other);
  }

  count(owner: number): number {
    const sketch = owner === NO_BUCKET ? undefined : this.sketches.at(owner);
    if (!sketch) return 0;
    if (sketch instanceof Int32Array) return this.sizes[owner];
    // Its set has overflowed, so there are more than that held.
    return (this.sizes[owner] ||= Math.max(Math.round(estimate(sketch)), MOST_LOAD * this.mostSlots + 1));
  }

  private addAll(owner: number, set: Sketch): void {
    for (let at = 0; at < set.length; at += 2) if (set[at] !== 0) this.add(owner, set[at], set[at + 1]);
  }

  /** Moves an owner's set, if it has one, to a new sketch. */
  private convert(owner: number, type: typeof Int32Array | typeof Uint8Array, length: number): Sketch {
    const old = this.sketches[owner];
    this.meter.charge(BYTES_PER_SKETCH);
    const sketch = (this.sketches[owner] = allocate<Sketch>(this.meter, type, length));
    this.sizes[owner] = 0;
    if (!old) return sketch;
    this.addAll(owner, old);
    this.meter.charge(-BYTES_PER_SKETCH - old.byteLength);
    return sketch;
  }
}

/** Ertl's estimator, which needs no table of biases. Its term for full registers matters only past 2^40 values. */
function estimate(registers: Uint8Array): number {
  const size = registers.length;
  let empty = 0;
  let sum = 0;
  for (let i = 0; i < size; i++) {
    if (registers[i] === 0) empty++;
    else sum += WEIGHT_OF_RANK[registers[i]];
  }
  let share = empty / size;
  let forEmpty = share;
  for (let factor = 1; share > Number.EPSILON ** 2 && share < 1; factor *= 2) forEmpty += (share *= share) * factor;
  return (size * size) / (2 * Math.LN2 * (sum + size * forEmpty));
}
