import { ApiError } from '../common/errors.ts';
import { formatBytes } from '../common/units.ts';

/** Is told of an allocation before it is made, and may refuse it by throwing. Negative amounts give memory back. */
export interface Meter {
  charge(bytes: number): void;
}

/** For buffers whose size is bounded by something other than the data. */
export const UNMETERED: Meter = { charge: () => undefined };

/** Counts and never refuses. */
export class Tally implements Meter {
  bytes = 0;

  charge(bytes: number): void {
    this.bytes += bytes;
  }
}

/** A limit that several threads draw on. Each thread has a counter, so that a dead thread's share can be cleared. */
export interface MemoryPool {
  readonly name: string;
  readonly limit: number;
  /** The end of the limit, which only small jobs may use. */
  readonly reserve: number;
  readonly grantsByThread: Int32Array;
  /** One counter, of the charges that were refused. */
  readonly refusals: Int32Array;
}

/** Memory is drawn from a pool in grants of this size, so that most charges touch no shared counter. */
const GRANT_BYTES = 128 * 1024;
const GRANTS_OF_SMALL_JOB = 8;

export function createMemoryPool(name: string, limit: number, threadCount: number, reserve = 0): MemoryPool {
  const counters = new Int32Array(new SharedArrayBuffer(4 * (1 + threadCount)));
  return { name, limit, reserve, grantsByThread: counters.subarray(1), refusals: counters.subarray(0, 1) };
}

export function bytesDrawnFrom({ grantsByThread }: MemoryPool): number {
  return GRANT_BYTES * grantsByThread.reduce((sum, grants) => sum + grants, 0);
}

/** What one job has taken from a pool. */
export class MemoryAccount implements Meter {
  bytes = 0;
  private grants = 0;

  constructor(
    private readonly pool: MemoryPool,
    private readonly thread: number,
    /** Is called before it grows past what a small job takes, and may throw. */
    private readonly onLargeCharge?: () => void,
  ) {}

  charge(bytes: number): void {
    const wanted = this.bytes + bytes;
    if (wanted > this.grants * GRANT_BYTES) this.draw(Math.ceil(wanted / GRANT_BYTES) - this.grants, bytes);
    else if (bytes < -GRANT_BYTES) this.adjust(Math.ceil(wanted / GRANT_BYTES) - this.grants);
    this.bytes = wanted;
  }

  close(): void {
    if (this.grants > 0) this.adjust(-this.grants);
    this.bytes = 0;
  }

  private draw(grants: number, bytes: number): void {
    const { name, reserve, grantsByThread } = this.pool;
    const isLarge = this.grants + grants > GRANTS_OF_SMALL_JOB;
    if (isLarge) this.onLargeCharge?.();
    const limit = this.pool.limit - (isLarge ? reserve : 0);
    const fitsAlone = grants * GRANT_BYTES <= limit;
    if (fitsAlone) this.adjust(grants);
    let total = fitsAlone ? 0 : grants;
    for (let thread = 0; thread < grantsByThread.length; thread++) total += Atomics.load(grantsByThread, thread);
    if (total * GRANT_BYTES <= limit) return;
    if (fitsAlone) this.adjust(-grants);
    Atomics.add(this.pool.refusals, 0, 1);
    throw new ApiError(
      'circuit_breaking_exception',
      `[${name}] Data too large: this job holds [${formatBytes(this.bytes)}] and needs [${formatBytes(bytes)}] more, ` +
        `which would take all of them past the limit of [${formatBytes(limit)}]`,
      { details: { bytes_wanted: total * GRANT_BYTES, bytes_limit: limit, durability: 'TRANSIENT' } },
    );
  }

  private adjust(grants: number): void {
    this.grants += grants;
    Atomics.add(this.pool.grantsByThread, this.thread, grants);
  }
}

type NumberArray = Uint8Array | Int32Array | Float32Array | Float64Array;

interface NumberArrayType<T> {
  new (length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** A zeroed array, charged before it is made. */
export function allocate<T extends NumberArray>(meter: Meter, type: NumberArrayType<T>, length: number): T {
  meter.charge(length * type.BYTES_PER_ELEMENT);
  return new type(length);
}

/** `array` if it has room for `length` values, or else a copy that has, with zeroes after the old values. */
export function withRoom<T extends NumberArray>(meter: Meter, array: T, length: number): T {
  if (length <= array.length) return array;
  const grown = allocate(meter, array.constructor as NumberArrayType<T>, Math.max(length, 2 * array.length, 16));
  grown.set(array);
  meter.charge(-array.byteLength);
  return grown;
}
