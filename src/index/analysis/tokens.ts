import { copyBytes } from '../../common/bytes.ts';

const INITIAL_TOKENS = 256;
const INITIAL_BYTES = 4096;
/** Arrays that one huge value grew past these sizes are let go by `clear`. */
const MAX_KEPT_TOKENS = 1 << 16;
const MAX_KEPT_BYTES = 1 << 20;

/** Appends the tokens of the UTF-8 in `text[start, end)` to `tokens`, which is empty. */
export type Tokenizer = (text: Buffer, start: number, end: number, tokens: Tokens) => void;

/** Appends what becomes of `input` to `output`, which is empty but has the `nextPosition` of `input` already. */
export type TokenFilter = (input: Tokens, output: Tokens) => void;

/** The tokens of one value, in arrays that are reused. Growing replaces an array, so read them after analysis. */
export class Tokens {
  count = 0;
  /** The position after the last token, counting those that a filter removed. */
  nextPosition = 0;
  /** The UTF-8 of all tokens, end to end: token `i` is `bytes[startOf(i), ends[i])`. */
  bytes: Buffer = Buffer.alloc(INITIAL_BYTES);
  ends: Int32Array = new Int32Array(INITIAL_TOKENS);
  positions: Int32Array = new Int32Array(INITIAL_TOKENS);
  /** Where each token stood, in bytes from the start of the value. */
  startOffsets: Int32Array = new Int32Array(INITIAL_TOKENS);
  endOffsets: Int32Array = new Int32Array(INITIAL_TOKENS);

  clear(): void {
    this.count = 0;
    this.nextPosition = 0;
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

  /** Adds a copy of `source[start, end)` as a token. */
  add(source: Uint8Array, start: number, end: number, position: number, startOffset: number, endOffset: number): void {
    const at = this.reserve(end - start);
    copyBytes(source, start, end, this.bytes, at);
    this.commit(at + end - start, position, startOffset, endOffset);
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

  /** Makes a token of the bytes that were written after the last one, up to `end`. */
  commit(end: number, position: number, startOffset: number, endOffset: number): void {
    const i = this.count;
    if (i === this.ends.length) this.resize(i * 2);
    this.ends[i] = end;
    this.positions[i] = position;
    this.startOffsets[i] = startOffset;
    this.endOffsets[i] = endOffset;
    this.count = i + 1;
    if (position >= this.nextPosition) this.nextPosition = position + 1;
  }

  private resize(capacity: number): void {
    const resized = (values: Int32Array): Int32Array => {
      const copy = new Int32Array(capacity);
      copy.set(values.subarray(0, this.count));
      return copy;
    };
    this.ends = resized(this.ends);
    this.positions = resized(this.positions);
    this.startOffsets = resized(this.startOffsets);
    this.endOffsets = resized(this.endOffsets);
  }
}
