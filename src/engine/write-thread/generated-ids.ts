import { randomBytes } from 'node:crypto';
import type { ByteRange } from '../../common/bytes.ts';

/** URL-safe, and in byte order. */
const DIGITS = Buffer.from('-0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz');
const TIME_DIGITS = 7;
const RANDOM_DIGITS = 7;
const ID_LENGTH = 20;
const IDS_PER_BLOCK = 256;

/** Makes ids of the time when it started, random digits and a counter. They ascend, so they sort and store cheaply. */
export class IdGenerator {
  private readonly digits = new Uint8Array(ID_LENGTH);
  private block = Buffer.alloc(0);
  private used = 0;

  constructor() {
    for (let i = TIME_DIGITS - 1, time = Date.now(); i >= 0; i--, time = Math.floor(time / 64))
      this.digits[i] = time % 64;
    this.digits.set(
      randomBytes(RANDOM_DIGITS).map((byte) => byte % 64),
      TIME_DIGITS,
    );
  }

  next(): ByteRange {
    const { digits } = this;
    if (this.used === this.block.length) {
      this.block = Buffer.allocUnsafeSlow(IDS_PER_BLOCK * ID_LENGTH);
      this.used = 0;
    }
    for (let i = ID_LENGTH - 1; ++digits[i] === 64; i--) digits[i] = 0;
    const { block: bytes, used: start } = this;
    for (let i = 0; i < ID_LENGTH; i++) bytes[start + i] = DIGITS[digits[i]];
    return { bytes, start, end: (this.used += ID_LENGTH) };
  }
}
