import { lazy } from '../libraries.ts';
import { tokenOf, type Tokenizer } from '../token.ts';
import { unitsOf, widthOf } from '../utf8.ts';
import { countUnits, MAX_WORD_UNITS, WordScanner } from '../words/scanner.ts';

const SPACE = 0x20;
const COMMA = 0x2c;
const KATAKANA = '\\p{sc=Katakana}ー゛゜゠〱-〵ｰ';
const SOUTHEAST_ASIAN = 'Thai Laoo Khmr Mymr Tale Talu Lana Tavt'.replace(/(\w+) ?/g, '\\p{sc=$1}');

/** Compiled on first use, since looking up scripts takes milliseconds. */
const types = lazy(() =>
  Object.entries({
    '<IDEOGRAPHIC>': '\\p{sc=Han}',
    '<HIRAGANA>': '\\p{sc=Hiragana}',
    '<KATAKANA>': `[${KATAKANA}][${KATAKANA}\\p{Gr_Ext}\\p{Cf}]*$`,
    '<HANGUL>': '\\p{sc=Hangul}[\\p{sc=Hangul}\\p{M}\\p{Cf}]*$',
    '<SOUTHEAST_ASIAN>': `(?!\\p{Nd})[${SOUTHEAST_ASIAN}]`,
    '<EMOJI>': '\\u200d*(?!\\p{Alpha})[\\p{ExtPict}\\p{EMod}\\p{RI}]|[\\d#*]\\ufe0f?\\u20e3$',
    '<NUM>': '[\\P{Alpha}\\p{M}]*$',
  }).map(([type, start]) => ({ type, pattern: new RegExp(`^(?:${start})`, 'u') })),
);

const isLetter = (byte: number): boolean => (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;

/** Makes a token of each word, number, ideograph and emoji. */
export function standardTokenizer(maxUnits = MAX_WORD_UNITS): Tokenizer {
  return function* (text) {
    const bytes = Buffer.from(text);
    const scanner = new WordScanner();
    for (let at = 0, offset = 0; at < bytes.length;) {
      let end = at;
      while (isLetter(bytes[end]) && end - at < maxUnits) end++;
      // Most words are plain letters before a space or a comma, and need neither the scanner nor a closer look.
      const isPlain = end === bytes.length || bytes[end] === SPACE || bytes[end] === COMMA;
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

function typeOfWord(word: string): string {
  if (/^\d+$/.test(word)) return '<NUM>';
  return types().find(({ pattern }) => pattern.test(word))?.type ?? '<ALPHANUM>';
}
