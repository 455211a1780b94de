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
