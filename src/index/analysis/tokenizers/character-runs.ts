import type { Tokenizer } from '../tokens.ts';
import { CODE_POINT_COUNT, codePointAt, unitsOf, widthOf } from '../utf8.ts';

/** A run is cut as soon as it has this many UTF-16 units. */
const MAX_RUN_UNITS = 255;
const INSIDE = 1;
const OUTSIDE = 2;

export const letterTokenizer = runTokenizer(/\p{Letter}/u);

/** Java's whitespace leaves out the spaces that forbid a line break, and takes in the ASCII separators. */
// eslint-disable-next-line no-control-regex -- these are those separators
export const whitespaceTokenizer = runTokenizer(/[^\p{Separator}\t-\r\x1c-\x1f]|[\u00a0\u2007\u202f]/u);

/** Makes a token of each run of the characters that `tokenCharacter` matches. */
function runTokenizer(tokenCharacter: RegExp): Tokenizer {
  let verdicts: Uint8Array | undefined;
  const isInside = (codePoint: number): boolean => {
    verdicts ??= new Uint8Array(CODE_POINT_COUNT);
    verdicts[codePoint] ||= tokenCharacter.test(String.fromCodePoint(codePoint)) ? INSIDE : OUTSIDE;
    return verdicts[codePoint] === INSIDE;
  };

  return (text, start, end, tokens) => {
    for (let at = start; at < end;) {
      const from = at;
      for (let units = 0; at < end && units < MAX_RUN_UNITS && isInside(codePointAt(text, at));) {
        const width = widthOf(text[at]);
        at += width;
        units += unitsOf(width);
      }
      if (at === from) at += widthOf(text[at]);
      else tokens.add(text, from, at, tokens.count, from - start, at - start);
    }
  };
}
