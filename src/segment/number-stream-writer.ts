import { LARGEST_PACKED, pack } from '../codec/bit-packing.ts';
import { ByteWriter } from '../codec/byte-writer.ts';
import { carefulSum } from '../codec/careful-sum.ts';
import { PAGE_SIZE } from '../store/page-format.ts';
import type { PagedFileWriter } from '../store/paged-file-writer.ts';
import { WINDOW_SIZE, type StreamInfo } from './format.ts';
import { BlockRecord, FLOAT32_BITS, FLOAT64_BITS } from './number-stream.ts';
import { writeRecords } from './records.ts';

const offsets = new Int32Array(WINDOW_SIZE);
const floats = new Float32Array(WINDOW_SIZE);
const packed = new ByteWriter(4 * WINDOW_SIZE + 8);

/**
 * Writes a sequence of numbers in blocks of `WINDOW_SIZE`, then a `BlockRecord` for each block.
 * Integers become `min + step * offset` with bit-packed offsets; other blocks are plain floats or doubles.
 */
export class NumberStreamWriter {
  count = 0;
  min = Infinity;
  max = -Infinity;
  private integral = true;
  private readonly block = new Float64Array(WINDOW_SIZE);
  private filled = 0;
  private readonly directory = new ByteWriter();
  private readonly sums: ByteWriter | undefined;

  constructor(
    private readonly out: PagedFileWriter,
    withSums = false,
  ) {
    this.sums = withSums ? new ByteWriter() : undefined;
  }

  add(value: number): void {
    this.block[this.filled++] = value;
    this.count++;
    if (this.filled === WINDOW_SIZE) this.flushBlock();
  }

  addRepeated(value: number, times: number): void {
    this.count += times;
    while (times > 0) {
      const taken = Math.min(times, WINDOW_SIZE - this.filled);
      this.block.fill(value, this.filled, (this.filled += taken));
      times -= taken;
      if (this.filled === WINDOW_SIZE) this.flushBlock();
    }
  }

  /** Writes the last block, which settles `min` and `max`. */
  flushBlock(): void {
    const { block, filled, directory } = this;
    if (filled === 0) return;
    let min = Infinity;
    let max = -Infinity;
    let integral = true;
    for (let i = 0; i < filled; i++) {
      const value = block[i];
      if (value < min) min = value;
      if (value > max) max = value;
      if (Math.floor(value) !== value || (value === 0 && 1 / value < 0)) integral = false;
    }
    integral &&= Number.isSafeInteger(min) && Number.isSafeInteger(max);
    const step = integral && Number.isSafeInteger(max - min) ? commonStep(block, filled, min) : 0;
    const isPacked = step > 0 && (max - min) / step <= LARGEST_PACKED;
    const bits = isPacked ? 32 - Math.clz32((max - min) / step) : this.floatBits();
    const address = isPacked ? this.writePacked(min, step, bits) : this.writeFloats(bits);
    directory.float64(min);
    directory.float64(max);
    directory.float64(step);
    directory.uint32(Math.floor(address / PAGE_SIZE));
    directory.uint16(address % PAGE_SIZE);
    directory.uint16(bits);
    this.sums?.float64(carefulSum(block, 0, filled));
    this.min = Math.min(this.min, min);
    this.max = Math.max(this.max, max);
    this.integral &&= integral;
    this.filled = 0;
  }

  finish(): StreamInfo {
    this.flushBlock();
    const { count, min, max, integral, directory } = this;
    const blocks = writeRecords(this.out, directory.bytes, directory.length / BlockRecord.Size, BlockRecord.Size);
    const sums = this.sums && writeRecords(this.out, this.sums.bytes, blocks.count, 8);
    return { count, min, max, integral, blocks, sums };
  }

  private writePacked(min: number, step: number, bits: number): number {
    if (bits === 0) return 0;
    const { block, filled } = this;
    for (let i = 0; i < filled; i++) offsets[i] = (block[i] - min) / step;
    packed.length = 0;
    pack(offsets, 0, filled, bits, packed);
    return this.out.append(packed.bytes, 0, packed.length);
  }

  private floatBits(): number {
    const { block, filled } = this;
    for (let i = 0; i < filled; i++) if (Math.fround(block[i]) !== block[i]) return FLOAT64_BITS;
    return FLOAT32_BITS;
  }

  private writeFloats(bits: number): number {
    if (bits === FLOAT32_BITS) floats.set(this.block);
    const { buffer } = bits === FLOAT32_BITS ? floats : this.block;
    this.out.align(8);
    return this.out.append(new Uint8Array(buffer, 0, (this.filled * bits) / 8));
  }
}

/** The greatest common divisor of the values' distances from `min`. Dates are often whole seconds or minutes. */
function commonStep(values: Float64Array, count: number, min: number): number {
  let step = 0;
  for (let i = 0; i < count && step !== 1; i++) {
    let distance = values[i] - min;
    if (step > 0 && Math.floor(distance / step) * step === distance) continue;
    while (distance > 0) [step, distance] = [distance, step % distance];
  }
  return step || 1;
}
