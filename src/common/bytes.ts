/** A Buffer over the same memory. Buffers arrive from other threads as plain Uint8Arrays. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Orders two byte ranges as unsigned bytes, which for UTF-8 is the order of code points. */
export function compareBytes(
  a: Uint8Array,
  aStart: number,
  aEnd: number,
  b: Uint8Array,
  bStart: number,
  bEnd: number,
): number {
  const shorter = Math.min(aEnd - aStart, bEnd - bStart);
  for (let i = 0; i < shorter; i++) {
    const difference = a[aStart + i] - b[bStart + i];
    if (difference !== 0) return difference;
  }
  return aEnd - aStart - (bEnd - bStart);
}

/** Orders strings as their UTF-8 bytes would be ordered. */
export function compareText(a: string, b: string): number {
  const shorter = Math.min(a.length, b.length);
  for (let i = 0; i < shorter; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return (a.codePointAt(i) as number) - (b.codePointAt(i) as number);
  }
  return a.length - b.length;
}

/** Copies a range. A loop beats the view that `set` needs until the range is some dozens of bytes long. */
export function copyBytes(source: Uint8Array, start: number, end: number, target: Uint8Array, at: number): void {
  if (end - start > 48) target.set(new Uint8Array(source.buffer, source.byteOffset + start, end - start), at);
  else for (let i = start; i < end; i++) target[at++] = source[i];
}

/** `[start, end)` of `bytes`. It is cheaper to make than a view. */
export interface ByteRange {
  readonly bytes: Buffer;
  readonly start: number;
  readonly end: number;
}

export function rangeOf(content: string | Buffer): ByteRange {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  return { bytes, start: 0, end: bytes.length };
}

export function textOfRange({ bytes, start, end }: ByteRange): string {
  return bytes.toString('utf8', start, end);
}
