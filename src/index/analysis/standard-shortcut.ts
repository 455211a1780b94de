import type { Tokens } from './tokens.ts';
import { CODE_POINT_COUNT, codePointAt, widthOf, writeCodePoint } from './utf8.ts';
import { MAX_WORD_UNITS, WordScanner } from './words/scanner.ts';

const scanner = new WordScanner();
/** Filled as characters are met. Pages that are never written take no memory. */
let lowercaseByCodePoint: Int32Array | undefined;

/** Is never in a word with ASCII neighbours. */
const BREAK = 0;
/** Joins two letters or two digits, as in `it's` and `1,000`, and never starts a word. */
const JOINER = 1;
/** Only the scanner can tell: underscores, the starts of keycap emoji and all that is not ASCII. */
const INTRICATE = 2;

/** For an ASCII letter or digit, the byte in lower case; for any other byte, one of the three kinds above. */
const FOLDED = Uint8Array.from({ length: 256 }, (_, byte) => {
  const character = String.fromCharCode(byte);
  if (byte >= 0x80 || '_#*'.includes(character)) return INTRICATE;
  if (/[a-z0-9]/i.test(character)) return character.toLowerCase().charCodeAt(0);
  return ".,:;'".includes(character) ? JOINER : BREAK;
});

/**
 * Equals the standard tokenizer followed by the lowercase filter. Plain ASCII words are lowercased while they are scanned;
 * the scanner is asked for the others, one word at a time.
 */
export function standardShortcut(text: Buffer, start: number, end: number, tokens: Tokens): void {
  scanner.reset();
  // There is always room for the rest of the text, so that copying a byte needs no check.
  let written = tokens.reserve(end - start);
  let bytes = tokens.bytes;
  for (let at = start; at < end;) {
    let folded = FOLDED[text[at]];
    if (folded < INTRICATE) {
      at++;
      continue;
    }
    const from = at;
    const limit = Math.min(end, from + MAX_WORD_UNITS);
    while (folded > INTRICATE) {
      bytes[written++] = folded;
      folded = ++at < limit ? FOLDED[text[at]] : BREAK;
    }
    if (folded === BREAK || (folded === JOINER && (at + 1 === end || FOLDED[text[at + 1]] < INTRICATE))) {
      tokens.commit(written);
      continue;
    }

    at = scanner.wordEnd(text, from, end);
    if (at === from) at += widthOf(text[at]);
    else tokens.commit(writeLowercase(text, from, at, tokens));
    written = tokens.reserve(end - at);
    bytes = tokens.bytes;
  }
}

/** Writes `text[start, end)` in lower case after the last token, and returns the end to commit. */
function writeLowercase(text: Uint8Array, start: number, end: number, tokens: Tokens): number {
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

function lowercaseOf(codePoint: number): number {
  lowercaseByCodePoint ??= new Int32Array(CODE_POINT_COUNT);
  return (lowercaseByCodePoint[codePoint] ||= String.fromCodePoint(codePoint).toLowerCase().codePointAt(0) as number);
}
