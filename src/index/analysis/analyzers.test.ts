import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { analysisOf } from './analysis.ts';
import { Analyzer } from './analyzer.ts';
import { Tokens } from './tokens.ts';
import { WordScanner } from './words/scanner.ts';

const tokens = new Tokens();
const findAnalyzer = (name) => analysisOf({}).analyzer(name);

/** Puts letters around the text, which must not leak into its tokens. */
function analyze(analyzer, text) {
  const bytes = Buffer.from(`xx${text}xx`);
  (typeof analyzer === 'string' ? findAnalyzer(analyzer) : analyzer).analyze(bytes, 2, bytes.length - 2, tokens);
  return Array.from({ length: tokens.count }, (_, i) => ({ term: tokens.text(i), position: tokens.positions[i] }));
}

const terms = (analyzer, text) => analyze(analyzer, text).map(({ term }) => term);

const CHARACTERS = [
  ...'aZ19  .,:;\'"_#*-\néİΣȺאアー日ひ한กั𝒜’😀🏽🇩Ⓜ',
  ...'\u200d',
  ...'\ufe0f',
  ...'\u20e3',
  ...'\u0301',
];
const anyText = fc
  .array(fc.tuple(fc.constantFrom(...CHARACTERS), fc.constantFrom(1, 1, 1, 1, 1, 1, 1, 2, 127, 253, 254, 255, 300)), {
    maxLength: 12,
  })
  .map((runs) => runs.map(([character, count]) => character.repeat(count)).join(''));

describe('the standard analyzer', () => {
  it.each([
    ["The QUICK fox's 'den'.", "the quick fox's den"],
    ['3.14 1,000 1;2 a.b a:b a,b 1:2 a.1 v1.2', '3.14 1,000 1;2 a.b a:b a b 1 2 a 1 v1.2'],
    ['snake_case __x__ ___ wi-fi me@example.com', 'snake_case __x__ wi fi me example.com'],
    ['İSTANBUL ΟΔΟΣ ȺȺ don’t', 'istanbul οδοσ ⱥⱥ don’t'],
    ['צה"ל ג\' a"b', 'צה"ל ג\' a b'],
    ['日本語ひらカタカナーabc 한국어', '日 本 語 ひ ら カタカナー abc 한국어'],
    ['ภาษาไทยabc ພາສາ', 'ภาษาไทย abc ພາສາ'],
    ['a👍🏽b 👨‍👩‍👧 🇩🇪🇫🇷🇩 #️⃣ # ★', 'a 👍🏽 b 👨‍👩‍👧 🇩🇪 🇫🇷 #️⃣ ★'],
    ['e\u0301t soft\u00adware \u0301x', 'e\u0301t soft\u00adware x'],
  ])('breaks %s', (text, expected) => {
    expect(terms('standard', text)).toEqual(expected.split(' '));
  });

  it('cuts words at 255 UTF-16 units', () => {
    const lengths = (text) => terms('default', text).map((term) => term.length);
    expect(lengths('a'.repeat(600))).toEqual([255, 255, 90]);
    expect(lengths('𝒜'.repeat(130))).toEqual([254, 6]);
    expect(lengths(`${'a'.repeat(254)}.b`)).toEqual([254, 1]);
    expect(lengths(`${'_'.repeat(1000)}ab`)).toEqual([255, 1]);
  });

  it('gives offsets in UTF-16 units', () => {
    expect([...findAnalyzer('standard').tokenize(' İ𝒜, b')]).toMatchObject([
      { text: 'i𝒜', position: 0, start: 1, end: 4 },
      { text: 'b', position: 1, start: 6, end: 7 },
    ]);
  });

  it('equals its tokenizer followed by its filter', () => {
    const plain = new Analyzer({ ...findAnalyzer('standard').steps, shortcut: undefined });
    fc.assert(
      fc.property(anyText, (text) => {
        expect(analyze('standard', text)).toEqual(analyze(plain, text));
      }),
      { seed: 1, numRuns: 2000 },
    );
  });

  it('finds the same words whether or not the scanner remembers where it found none', () => {
    const [remembering, forgetting] = [new WordScanner(), new WordScanner()];
    fc.assert(
      fc.property(anyText, (text) => {
        const bytes = Buffer.from(text);
        remembering.reset();
        return bytes.every((byte, at) => {
          forgetting.reset();
          const isInsideCharacter = byte >> 6 === 2;
          return (
            isInsideCharacter ||
            remembering.wordEnd(bytes, at, bytes.length) === forgetting.wordEnd(bytes, at, bytes.length)
          );
        });
      }),
      { seed: 1, numRuns: 200 },
    );
  });
});

describe('the other analyzers', () => {
  it.each([
    ['simple', "It's R2D2 École", ['it', 's', 'r', 'd', 'école']],
    ['whitespace', 'A-b\tc\u00a0d\u2003e\x1ff', ['A-b', 'c\u00a0d', 'e', 'f']],
    ['whitespace', '𝒜'.repeat(129), ['𝒜'.repeat(128), '𝒜']],
    ['keyword', ' As It Is ', [' As It Is ']],
    ['keyword', '', ['']],
  ])('%s, case %#', (name, text, expected) => {
    expect(terms(name, text)).toEqual(expected);
  });

  it('leave gaps for stop words, also at the end', () => {
    expect(analyze('stop', 'The fox and THE dog of it')).toMatchObject([
      { term: 'fox', position: 1 },
      { term: 'dog', position: 4 },
    ]);
    expect(tokens.nextPosition).toBe(7);
  });

  it('are not found under other names', () => {
    expect(findAnalyzer('constructor')).toBeUndefined();
  });
});

it('grows the arrays for a huge value and lets them go after it', () => {
  const text = Buffer.from('Ⱥ '.repeat(400_000));
  findAnalyzer('standard').analyze(text, 0, text.length, tokens);
  expect([tokens.count, tokens.text(0), tokens.text(399_999)]).toEqual([400_000, 'ⱥ', 'ⱥ']);
  tokens.clear();
  expect(tokens.bytes.length + tokens.ends.length).toBeLessThan(10_000);
});
