const NO_BYTES = Buffer.alloc(0);

/** Reads what a `ByteWriter` wrote, from `[position, end)` of `bytes`. */
export class ByteReader {
  bytes: Buffer = NO_BYTES;
  position = 0;
  end = 0;

  reset(bytes: Buffer, position = 0, end = bytes.length): this {
    this.bytes = bytes;
    this.position = position;
    this.end = end;
    return this;
  }

  byte(): number {
    return this.bytes[this.position++];
  }

  varint(): number {
    let byte = this.bytes[this.position++];
    if (byte < 0x80) return byte;
    let value = byte & 0x7f;
    for (let scale = 0x80; byte >= 0x80; scale *= 0x80) {
      byte = this.bytes[this.position++];
      value += (byte & 0x7f) * scale;
    }
    return value;
  }

  /** Passes `count` varints, whose sum must fit in 31 bits, and returns it. */
  sumVarints(count: number): number {
    const { bytes } = this;
    let at = this.position;
    let sum = 0;
    for (let shift = 0; count > 0; at++) {
      const byte = bytes[at];
      const continues = byte >> 7;
      sum = (sum + ((byte & 0x7f) << shift)) | 0;
      shift = (shift + 7) & -continues;
      count += continues - 1;
    }
    this.position = at;
    return sum;
  }

  signedVarint(): number {
    const value = this.varint();
    return (value >>> 1) ^ -(value & 1);
  }

  /** Passes a range that stands behind its length, and returns where it starts. It ends at the new position. */
  skipSized(): number {
    const length = this.varint();
    this.position += length;
    return this.position - length;
  }
}
