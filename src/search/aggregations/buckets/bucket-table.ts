import { mixBits } from '../../../codec/hash.ts';
import { allocate, withRoom, type Meter } from '../../../runtime/memory.ts';
import { NO_BUCKET } from '../aggregator.ts';
import { tooManyBuckets } from '../output.ts';
import { NO_DOUBLES, NO_INTS } from '../values/no-values.ts';

/** Differs between runs, so that nobody can prepare keys that collide. */
const SEED = (Math.random() * 2 ** 32) | 0;
const keyCell = new Float64Array(1);
const keyHalves = new Int32Array(keyCell.buffer);

/** Numbers buckets from 0 in order of arrival, by their owner and key. */
export class BucketTable {
  size = 0;
  owners = NO_INTS;
  keys = NO_DOUBLES;
  /** Empty until some key has one. */
  residuals = NO_DOUBLES;
  /** Open addressing. A slot is a bucket's number plus one. */
  private slots: Int32Array;

  /** More buckets than `limit` are too many for a response. */
  constructor(
    private readonly meter: Meter,
    private readonly limit: number,
  ) {
    this.slots = allocate(meter, Int32Array, 16);
  }

  residualOf(bucket: number): number {
    return bucket < this.residuals.length ? this.residuals[bucket] : 0;
  }

  has(owner: number, key: number, residual: number): boolean {
    return this.slots[this.slotOf(owner, key, residual)] !== 0;
  }

  /** The number of a bucket, which is added if it is new. */
  intern(owner: number, key: number, residual: number): number {
    const slot = this.slotOf(owner, key, residual);
    const bucket = this.slots[slot] - 1;
    return bucket === NO_BUCKET ? this.add(slot, owner, key, residual) : bucket;
  }

  private slotOf(owner: number, key: number, residual: number): number {
    const { slots, owners, keys } = this;
    const mask = slots.length - 1;
    for (let slot = hashOf(owner, key, residual) & mask; ; slot = (slot + 1) & mask) {
      const bucket = slots[slot] - 1;
      if (bucket === NO_BUCKET) return slot;
      if (Object.is(keys[bucket], key) && owners[bucket] === owner && this.residualOf(bucket) === residual) return slot;
    }
  }

  private add(slot: number, owner: number, key: number, residual: number): number {
    const { meter, size: bucket } = this;
    if (bucket >= this.limit) throw tooManyBuckets(this.limit, bucket + 1);
    (this.owners = withRoom(meter, this.owners, bucket + 1))[bucket] = owner;
    (this.keys = withRoom(meter, this.keys, bucket + 1))[bucket] = key;
    if (residual !== 0) (this.residuals = withRoom(meter, this.residuals, bucket + 1))[bucket] = residual;
    this.slots[slot] = ++this.size;
    if (2 * this.size > this.slots.length) this.grow();
    return bucket;
  }

  private grow(): void {
    const slots = allocate(this.meter, Int32Array, 2 * this.slots.length);
    const mask = slots.length - 1;
    for (let bucket = 0; bucket < this.size; bucket++) {
      let slot = hashOf(this.owners[bucket], this.keys[bucket], this.residualOf(bucket)) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = bucket + 1;
    }
    this.meter.charge(-this.slots.byteLength);
    this.slots = slots;
  }
}

function hashOf(owner: number, key: number, residual: number): number {
  keyCell[0] = key;
  const high = Math.imul(keyHalves[1] ^ SEED, 0x9e3779b1);
  return mixBits(
    (high ^ (high >>> 15) ^ keyHalves[0]) + Math.imul((owner << 12) + (owner >>> 20) + residual, 0x27d4eb2f),
  );
}
