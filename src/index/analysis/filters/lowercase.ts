import type { Tokens } from '../tokens.ts';
import { CODE_POINT_COUNT, codePointAt, widthOf, writeCodePoint } from '../utf8.ts';

/** Filled as characters are met. Pages that are never written take no memory. */
let lowercaseByCodePoint: Int32Array | undefined;

export function lowercaseFilter(input: Tokens, output: Tokens): void {
  for (let i = 0; i < input.count; i++) {
    const end = writeLowercase(input.bytes, input.startOf(i), input.ends[i], output);
    output.commit(end, input.positions[i], input.startOffsets[i], input.endOffsets[i]);
  }
}

/** Writes `text[start, end)` in lower case after the last token, and returns the end to commit. */
export function writeLowercase(text: Uint8Array, start: number, end: number, tokens: Tokens): number {
  // At worst two bytes become three, as those of Ⱥ do.
  let written = tokens.reserve(end - start + ((end - start) >> 1));
  const bytes = tokens.bytes;
  for (let at = start; at < end;) {
    const lead = text[at];
    if (lead < 0x80) bytes[written++] = lead >= 0x41 && lead <= 0x5a ? lead | 0x20 : lead;
    else written = writeCodePoint(lowercaseOf(codePointAt(text, at)), bytes, written);
    at += widthOf(lead);
  }
  return written;
}

/** As in Java, one character maps to one whatever stands around it: İ is i, and Σ is σ even at the end of a word. */
function lowercaseOf(codePoint: number): number {
  lowercaseByCodePoint ??= new Int32Array(CODE_POINT_COUNT);
  return (lowercaseByCodePoint[codePoint] ||= String.fromCodePoint(codePoint).toLowerCase().codePointAt(0) as number);
}
