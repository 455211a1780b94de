import { copyBytes } from '../common/bytes.ts';
import { UNMETERED, type Meter } from '../runtime/memory.ts';

/** A growing buffer of bytes. Numbers are little-endian. */
export class ByteWriter {
  bytes: Buffer;
  length = 0;

  constructor(
    capacity = 256,
    private readonly meter: Meter = UNMETERED,
  ) {
    meter.charge(capacity);
    this.bytes = Buffer.allocUnsafeSlow(capacity);
  }

  /** Makes room for `count` more bytes. */
  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const capacity = Math.max(this.length + count, 2 * this.bytes.length);
    this.meter.charge(capacity - this.bytes.length);
    const grown = Buffer.allocUnsafeSlow(capacity);
    this.bytes.copy(grown, 0, 0, this.length);
    this.bytes = grown;
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  uint16(value: number): void {
    this.reserve(2);
    this.length = this.bytes.writeUInt16LE(value, this.length);
  }

  uint32(value: number): void {
    this.reserve(4);
    this.length = this.bytes.writeUInt32LE(value, this.length);
  }

  float64(value: number): void {
    this.reserve(8);
    this.length = this.bytes.writeDoubleLE(value, this.length);
  }

  /** Any non-negative safe integer, seven bits to a byte. */
  varint(value: number): void {
    this.reserve(8);
    const { bytes } = this;
    for (; value > 0x7fffffff; value = Math.floor(value / 0x80)) bytes[this.length++] = (value % 0x80) | 0x80;
    for (; value >= 0x80; value >>>= 7) bytes[this.length++] = value | 0x80;
    bytes[this.length++] = value;
  }

  /** A 32-bit integer of either sign; small magnitudes are short. */
  signedVarint(value: number): void {
    this.varint(((value << 1) ^ (value >> 31)) >>> 0);
  }

  range(source: Uint8Array, start = 0, end = source.length): void {
    this.reserve(end - start);
    copyBytes(source, start, end, this.bytes, this.length);
    this.length += end - start;
  }

  /** A whole array, which is cheaper to copy than a range of one. */
  all(source: Uint8Array): void {
    this.reserve(source.length);
    this.bytes.set(source, this.length);
    this.length += source.length;
  }

  /** A non-negative safe integer, as text. */
  decimal(value: number): void {
    if (value > 0x7fffffff) return this.text(String(value));
    let digits = 1;
    for (let rest = value | 0; rest >= 10; rest = (rest / 10) | 0) digits++;
    this.reserve(digits);
    const { bytes } = this;
    for (let at = (this.length += digits), rest = value | 0; digits-- > 0; rest = (rest / 10) | 0)
      bytes[--at] = 0x30 + (rest % 10);
  }

  /** A range behind its length. */
  sized(source: Uint8Array, start = 0, end = source.length): void {
    this.varint(end - start);
    this.range(source, start, end);
  }

  text(value: string): void {
    this.reserve(value.length < 4096 ? 3 * value.length : Buffer.byteLength(value));
    this.length += this.bytes.write(value, this.length);
  }

  /** What has been written. It shares this writer's memory. */
  view(): Buffer {
    return this.bytes.subarray(0, this.length);
  }
}
