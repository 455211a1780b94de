import { unpackOne } from '../codec/bit-packing.ts';
import { lowerBound } from '../codec/lists.ts';
import type { Arena } from '../store/arena.ts';
import { PAGE_SIZE } from '../store/page-format.ts';
import type { PagedFile } from '../store/paged-file.ts';
import { WINDOW_SHIFT, WINDOW_SIZE, type StreamInfo } from './format.ts';
import { Records } from './records.ts';

/** Where each part of a block's record is. */
export const enum BlockRecord {
  Min = 0,
  Max = 8,
  Step = 16,
  Page = 24,
  Offset = 28,
  Bits = 30,
  Size = 32,
}

/** Widths that stand for plain floating-point values. Narrower ones are packed integers. */
export const FLOAT32_BITS = 32;
export const FLOAT64_BITS = 64;

/** Decoding a block costs about as much as reading this many of its values one by one. */
const WORTH_DECODING = 96;

/** Reads single values of one block quickly, for as long as no other page is read. */
export class PackedBlock {
  bytes: Uint8Array = new Uint8Array(0);
  data = 0;
  bits = 0;
  min = NaN;
  step = NaN;

  get(index: number): number {
    const { bits } = this;
    return this.min + this.step * unpackOne(this.bytes, this.data, (index & (WINDOW_SIZE - 1)) * bits, bits);
  }
}

const packed = new PackedBlock();

/** Reads what a `NumberStreamWriter` wrote. */
export class NumberStream {
  readonly count: number;
  readonly min: number;
  readonly max: number;
  readonly integral: boolean;
  private readonly blocks: Records;
  private readonly sums: Records | undefined;
  private readonly arena: Arena;

  constructor(
    private readonly file: PagedFile,
    info: StreamInfo,
  ) {
    this.count = info.count;
    this.min = info.min;
    this.max = info.max;
    this.integral = info.integral;
    this.blocks = new Records(file, info.blocks);
    this.sums = info.sums && new Records(file, info.sums);
    this.arena = file.arena;
  }

  blockLength(block: number): number {
    return Math.min(WINDOW_SIZE, this.count - block * WINDOW_SIZE);
  }

  blockMin(block: number): number {
    return this.arena.view.getFloat64(this.blocks.pin(block) + BlockRecord.Min, true);
  }

  blockMax(block: number): number {
    return this.arena.view.getFloat64(this.blocks.pin(block) + BlockRecord.Max, true);
  }

  /** Undefined if the segment was written without sums. */
  blockSum(block: number): number | undefined {
    return this.sums && this.arena.view.getFloat64(this.sums.pin(block), true);
  }

  /** One value: the plain twin of `decode` and `gather`. */
  get(index: number): number {
    const { view, bytes } = this.arena;
    const record = this.blocks.pin(Math.floor(index / WINDOW_SIZE));
    const bits = view.getUint16(record + BlockRecord.Bits, true);
    const min = view.getFloat64(record + BlockRecord.Min, true);
    if (bits === 0) return min;
    const data = this.pinData(record);
    const at = index & (WINDOW_SIZE - 1);
    if (bits === FLOAT64_BITS) return view.getFloat64(data + 8 * at, true);
    if (bits === FLOAT32_BITS) return view.getFloat32(data + 4 * at, true);
    return min + view.getFloat64(record + BlockRecord.Step, true) * unpackOne(bytes, data, at * bits, bits);
  }

  /** Points `target` at a block whose values are packed integers. Returns false if they are not. */
  openPacked(block: number, target: PackedBlock): boolean {
    const { view, bytes } = this.arena;
    const record = this.blocks.pin(block);
    const bits = view.getUint16(record + BlockRecord.Bits, true);
    if (bits >= FLOAT32_BITS) return false;
    const min = view.getFloat64(record + BlockRecord.Min, true);
    const step = view.getFloat64(record + BlockRecord.Step, true);
    target.data = bits === 0 ? 0 : this.pinData(record);
    target.bytes = bytes;
    target.bits = bits;
    target.min = min;
    target.step = step;
    return true;
  }

  /** Decodes a block into `arena.doubles`, which it returns. It also uses `arena.ints`. */
  decode(block: number): Float64Array {
    const { view, bytes, kernels, doubles, doublesAddress, intsAddress } = this.arena;
    const record = this.blocks.pin(block);
    const bits = view.getUint16(record + BlockRecord.Bits, true);
    const data = bits === 0 ? 0 : this.pinData(record);
    const length = this.blockLength(block);
    if (bits === FLOAT64_BITS) {
      bytes.copyWithin(doublesAddress, data, data + 8 * length);
    } else if (bits === FLOAT32_BITS) {
      for (let i = 0; i < length; i++) doubles[i] = view.getFloat32(data + 4 * i, true);
    } else {
      const min = view.getFloat64(record + BlockRecord.Min, true);
      kernels.unpackInts(data, bits, length, 0, intsAddress);
      kernels.scaleToDoubles(
        intsAddress,
        length,
        min,
        view.getFloat64(record + BlockRecord.Step, true),
        doublesAddress,
      );
    }
    return doubles;
  }

  /** Marks a block's values in `[low, high]`, if they are packed integers, and says whether. */
  markBetween(block: number, low: number, high: number, marks: number): boolean {
    if (!this.openPacked(block, packed) || packed.bits === 0) return false;
    const { kernels } = this.arena;
    const { data, bits, min, step } = packed;
    // A quotient may round to an integer that it does not reach.
    let [first, last] = [Math.ceil((low - min) / step), Math.floor((high - min) / step)];
    if (min + step * first < low) first++;
    if (min + step * last > high) last--;
    first = Math.max(first, 0);
    last = Math.min(last, 2 ** bits - 1);
    kernels.markPacked(data, bits, first <= last ? this.blockLength(block) : 0, first, last, marks);
    return true;
  }

  /** How many of a block's values are below `limit`. It uses `arena.ints` and `arena.doubles`. */
  countBelow(block: number, limit: number): number {
    const { kernels, intsAddress, doublesAddress } = this.arena;
    const length = this.blockLength(block);
    if (this.markBetween(block, limit, Infinity, intsAddress)) return length - kernels.countLiveMarks(intsAddress, 0);
    this.decode(block);
    return length - kernels.selectBetween(doublesAddress, length, limit, Infinity, 0, intsAddress);
  }

  /** Reads the values at `count` ascending indexes into `target`, which has room for a window at least. */
  gather(indexes: Int32Array, count: number, target: Float64Array): void {
    for (let from = 0, to; from < count; from = to) {
      const block = indexes[from] >> WINDOW_SHIFT;
      const first = block << WINDOW_SHIFT;
      to = indexes[count - 1] < first + WINDOW_SIZE ? count : lowerBound(indexes, from, count, first + WINDOW_SIZE);
      if (to - from < WORTH_DECODING) {
        for (let i = from; i < to; i++) target[i] = this.get(indexes[i]);
        continue;
      }
      const decoded = this.decode(block);
      if (to - from === WINDOW_SIZE) target.set(decoded, from);
      else for (let i = from; i < to; i++) target[i] = decoded[indexes[i] - first];
    }
  }

  prefetchDirectory(): void {
    this.blocks.prefetchDirectory();
  }

  /** Starts to fetch the blocks of the values `[from, to)`. */
  prefetch(from: number, to: number): void {
    const { view } = this.arena;
    for (let block = from >> WINDOW_SHIFT; block << WINDOW_SHIFT < to; block++) {
      const record = this.blocks.pin(block);
      if (view.getUint16(record + BlockRecord.Bits, true) > 0)
        this.file.prefetch(view.getInt32(record + BlockRecord.Page, true) * PAGE_SIZE, 1);
    }
  }

  private pinData(record: number): number {
    const { view } = this.arena;
    const page = view.getInt32(record + BlockRecord.Page, true);
    return this.file.pinPage(page) + view.getUint16(record + BlockRecord.Offset, true);
  }
}
