import { tokenOf, type Tokenizer } from '../token.ts';
import { unitsOf, widthOf } from '../utf8.ts';
import { countUnits, MAX_WORD_UNITS, WordScanner } from '../words/scanner.ts';

const TYPES: readonly (readonly [RegExp, string])[] = [
  [/^\p{sc=Han}/u, '<IDEOGRAPHIC>'],
  [/^\p{sc=Hiragana}/u, '<HIRAGANA>'],
  [/^[\p{sc=Katakana}ー゛゜゠〱-〵ｰ][\p{sc=Katakana}ー゛゜゠〱-〵ｰ\p{Gr_Ext}\p{Cf}]*$/u, '<KATAKANA>'],
  [/^\p{sc=Hangul}[\p{sc=Hangul}\p{M}\p{Cf}]*$/u, '<HANGUL>'],
  [
    /^(?!\p{Nd})[\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{sc=Mymr}\p{sc=Tale}\p{sc=Talu}\p{sc=Lana}\p{sc=Tavt}]/u,
    '<SOUTHEAST_ASIAN>',
  ],
  [/^(?:\u200d*(?!\p{Alpha})[\p{ExtPict}\p{EMod}\p{RI}]|[\d#*]\ufe0f?\u20e3$)/u, '<EMOJI>'],
  [/^[\P{Alpha}\p{M}]*$/u, '<NUM>'],
];

const isLetter = (byte: number): boolean => (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;

/** Makes a token of each word, number, ideograph and emoji. */
export function standardTokenizer(maxUnits = MAX_WORD_UNITS): Tokenizer {
  return function* (text) {
    const bytes = Buffer.from(text);
    const scanner = new WordScanner();
    for (let at = 0, offset = 0; at < bytes.length;) {
      let end = at;
      while (isLetter(bytes[end]) && end - at < maxUnits) end++;
      // Most words are plain letters before a space, and need neither the scanner nor a closer look.
      const isPlain = end === bytes.length || bytes[end] === 0x20;
      if (!isPlain) end = scanner.wordEnd(bytes, at, bytes.length, maxUnits);
      const start = offset;
      if (end === at) {
        offset += unitsOf(widthOf(bytes[at]));
        at += widthOf(bytes[at]);
        continue;
      }
      offset += isPlain ? end - at : countUnits(bytes, at, end);
      const word = text.slice(start, offset);
      yield tokenOf(word, start, offset, isLetter(bytes[at]) ? '<ALPHANUM>' : typeOfWord(word));
      at = end;
    }
  };
}

export function typeOfWord(word: string): string {
  return TYPES.find(([pattern]) => pattern.test(word))?.[1] ?? '<ALPHANUM>';
}
