import { CODE_POINT_COUNT } from '../utf8.ts';
import * as untypedRanges from './unicode-ranges.ts';

type Ranges = readonly { readonly begin: number; readonly end: number }[];

/** The package's declarations name a type that it does not export. */
const unicode: Record<keyof typeof untypedRanges, Ranges> = untypedRanges;

function only(characters: string): Ranges {
  return Array.from(characters, (character) => {
    const begin = character.codePointAt(0) as number;
    return { begin, end: begin + 1 };
  });
}

const RANGES_BY_PROPERTY = {
  letter: unicode.letter,
  hebrew: unicode.hebrew,
  digit: unicode.digit,
  katakana: unicode.katakana,
  connector: unicode.connector,
  complexContext: unicode.complexContext,
  ideograph: [...unicode.han, ...unicode.hiragana],
  midLetter: [...unicode.midLetter, ...unicode.midEither, ...only("'")],
  midNumber: [...unicode.midNumber, ...unicode.midEither, ...only("'")],
  singleQuote: only("'"),
  doubleQuote: only('"'),
  mark: [...unicode.extend, ...unicode.format, ...only('\u200d')],
  zeroWidthJoiner: only('\u200d'),
  pictographic: unicode.pictographic,
  emojiModifier: unicode.emojiModifier,
  regionalIndicator: unicode.regionalIndicator,
  textSelector: only('\ufe0e'),
  emojiSelector: only('\ufe0f'),
  keycapBase: only('0123456789#*'),
  keycap: only('\u20e3'),
  tag: [{ begin: 0xe0020, end: 0xe007f }],
  tagEnd: only('\u{e007f}'),
} satisfies Record<string, Ranges>;

export type Property = keyof typeof RANGES_BY_PROPERTY;

/** Characters that have the same properties form a class. Class 0 has none. */
export interface CharacterClasses {
  readonly classByCodePoint: Uint8Array;
  readonly propertiesByClass: readonly (readonly Property[])[];
}

export function classifyCharacters(): CharacterClasses {
  const classByCodePoint = new Uint8Array(CODE_POINT_COUNT);
  const propertiesByClass: Property[][] = [[]];
  for (const [property, ranges] of Object.entries(RANGES_BY_PROPERTY) as [Property, Ranges][]) {
    const narrowed = new Uint8Array(256);
    for (const { begin, end } of ranges) {
      for (let codePoint = begin; codePoint < end; codePoint++) {
        const wider = classByCodePoint[codePoint];
        narrowed[wider] ||= propertiesByClass.push([...propertiesByClass[wider], property]) - 1;
        classByCodePoint[codePoint] = narrowed[wider];
      }
    }
  }
  return { classByCodePoint, propertiesByClass };
}
