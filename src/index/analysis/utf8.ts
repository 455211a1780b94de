export const CODE_POINT_COUNT = 0x110000;
const REPLACEMENT_CHARACTER = 0xfffd;

/** The number of bytes in the character that starts with the byte `lead`. */
export function widthOf(lead: number): number {
  return lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

/** The number of UTF-16 units, in which OpenSearch limits tokens, in a character of `width` bytes. */
export function unitsOf(width: number): number {
  return width === 4 ? 2 : 1;
}

export function codePointAt(text: Uint8Array, at: number): number {
  const lead = text[at];
  if (lead < 0x80) return lead;
  if (lead < 0xc0) return REPLACEMENT_CHARACTER;
  const second = text[at + 1] & 0x3f;
  if (lead < 0xe0) return ((lead & 0x1f) << 6) | second;
  const third = text[at + 2] & 0x3f;
  if (lead < 0xf0) return ((lead & 0x0f) << 12) | (second << 6) | third;
  const codePoint = ((lead & 0x07) << 18) | (second << 12) | (third << 6) | (text[at + 3] & 0x3f);
  return codePoint < CODE_POINT_COUNT ? codePoint : REPLACEMENT_CHARACTER;
}

/** Returns the index after the character. */
export function writeCodePoint(codePoint: number, target: Uint8Array, at: number): number {
  if (codePoint < 0x80) {
    target[at] = codePoint;
    return at + 1;
  }
  if (codePoint < 0x800) {
    target[at++] = 0xc0 | (codePoint >> 6);
  } else {
    if (codePoint < 0x10000) {
      target[at++] = 0xe0 | (codePoint >> 12);
    } else {
      target[at++] = 0xf0 | (codePoint >> 18);
      target[at++] = 0x80 | ((codePoint >> 12) & 0x3f);
    }
    target[at++] = 0x80 | ((codePoint >> 6) & 0x3f);
  }
  target[at] = 0x80 | (codePoint & 0x3f);
  return at + 1;
}
