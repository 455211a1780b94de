import type { Token } from './token.ts';

const INITIAL_TOKENS = 256;
const INITIAL_BYTES = 4096;
/** Arrays that one huge value grew past these sizes are let go by `clear`. */
const MAX_KEPT_TOKENS = 1 << 16;
const MAX_KEPT_BYTES = 1 << 20;

/** The terms of one value, in arrays that are reused. Growing replaces an array, so read them after analysis. */
export class Tokens {
  count = 0;
  /** How many of them are stacked on another, and so do not make the value longer. */
  stacked = 0;
  /** Whether a document is to count each term once, however often it has it. */
  countsOnce = false;
  /** The position after the last token, counting those that a filter removed. */
  nextPosition = 0;
  /** The UTF-8 of all tokens, end to end: token `i` is `bytes[startOf(i), ends[i])`. */
  bytes: Buffer = Buffer.alloc(INITIAL_BYTES);
  ends: Int32Array = new Int32Array(INITIAL_TOKENS);
  positions: Int32Array = new Int32Array(INITIAL_TOKENS);

  clear(): void {
    this.count = this.stacked = this.nextPosition = 0;
    if (this.bytes.length > MAX_KEPT_BYTES) this.bytes = Buffer.alloc(INITIAL_BYTES);
    if (this.ends.length > MAX_KEPT_TOKENS) this.resize(INITIAL_TOKENS);
  }

  /** Where token `i` starts in `bytes`; for `count`, where the next one will. */
  startOf(i: number): number {
    return i === 0 ? 0 : this.ends[i - 1];
  }

  text(i: number): string {
    return this.bytes.toString('utf8', this.startOf(i), this.ends[i]);
  }

  append({ text, increment }: Token): void {
    const start = this.reserve(3 * text.length);
    const { bytes } = this;
    let length = 0;
    // Copying a short word here is several times faster than a call into Node.
    for (let unit; (unit = text.charCodeAt(length)) < 0x80;) bytes[start + length++] = unit;
    if (length < text.length) length = bytes.write(text, start);
    if (increment > 0) this.nextPosition += increment - 1;
    else if (this.count > 0) [this.nextPosition, this.stacked] = [this.nextPosition - 1, this.stacked + 1];
    this.commit(start + length);
  }

  /** Makes room for `length` bytes after the last token, and returns where in `bytes` they go. */
  reserve(length: number): number {
    const used = this.startOf(this.count);
    if (used + length > this.bytes.length) {
      const larger = Buffer.alloc(Math.max(used + length, this.bytes.length * 2));
      this.bytes.copy(larger, 0, 0, used);
      this.bytes = larger;
    }
    return used;
  }

  /** Makes a token at the next position of the bytes that were written after the last one, up to `end`. */
  commit(end: number): void {
    const i = this.count;
    if (i === this.ends.length) this.resize(i * 2);
    this.ends[i] = end;
    this.positions[i] = this.nextPosition++;
    this.count = i + 1;
  }

  private resize(capacity: number): void {
    const resized = (values: Int32Array): Int32Array => {
      const copy = new Int32Array(capacity);
      copy.set(values.subarray(0, this.count));
      return copy;
    };
    this.ends = resized(this.ends);
    this.positions = resized(this.positions);
  }
}
