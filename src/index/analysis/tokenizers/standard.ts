import { writeLowercase } from '../filters/lowercase.ts';
import type { Tokens } from '../tokens.ts';
import { widthOf } from '../utf8.ts';
import { MAX_WORD_UNITS, WordScanner } from '../words/scanner.ts';

const scanner = new WordScanner();

/** Makes a token of each word, number, ideograph and emoji. */
export function standardTokenizer(text: Buffer, start: number, end: number, tokens: Tokens): void {
  scanner.reset();
  for (let at = start; at < end;) {
    const wordEnd = scanner.wordEnd(text, at, end);
    if (wordEnd === at) {
      at += widthOf(text[at]);
    } else {
      tokens.add(text, at, wordEnd, tokens.count, at - start, wordEnd - start);
      at = wordEnd;
    }
  }
}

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
 * Equals `standardTokenizer` followed by `lowercaseFilter`. Plain ASCII words are lowercased while they are scanned;
 * the scanner is asked for the others, one word at a time.
 */
export function lowercasingStandardTokenizer(text: Buffer, start: number, end: number, tokens: Tokens): void {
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
      tokens.commit(written, tokens.count, from - start, at - start);
      continue;
    }

    at = scanner.wordEnd(text, from, end);
    if (at === from) at += widthOf(text[at]);
    else tokens.commit(writeLowercase(text, from, at, tokens), tokens.count, from - start, at - start);
    written = tokens.reserve(end - at);
    bytes = tokens.bytes;
  }
}
