import type { Random } from '../../support/random.ts';

const COMMON = 'the of a and to ship sea keel storm harbour anchor rope sail tide north cargo deck wind'.split(' ');

/** Each of these tries a rule of word breaking or of lower-casing. */
export const AWKWARD_WORDS = [
  ...['Ship', 'SEA', "don't", 'o’clock', "sailors'", 'north-east', 'snake_case', '__init__', 'U.S.A.', 'a.b', 'a:b'],
  ...['3.14', '1,000', '12:30', '2nd', 'x86_64', 'v1.2.3', '-7', '50%', 'c++', 'mate@example.com', 'example.com/a?b=c'],
  ...[
    'café',
    'CAFÉ',
    'cafe\u0301',
    'Straße',
    'İstanbul',
    'ΟΔΟΣ',
    'Море',
    'ǅungla',
    'ﬁsh',
    'Ｆｕｌｌ',
    '𐐀𐐁',
    'soft\u00adly',
  ],
  ...['東京', 'カタカナ', 'ひらがな', '한국어', 'ภาษาไทย', 'צה"ל', 'بحر', 'समुद्र', '١٢٣', '😀', '👍🏽', '👩‍🚀', '🇳🇴', '©'],
];

/** By falling frequency: the first are in most documents, and the last in none. */
const VOCABULARY = [...COMMON, ...AWKWARD_WORDS, ...Array.from({ length: 3000 }, (_, i) => `w${i.toString(36)}`)];

export function randomWord(random: Random): string {
  return random.pickSkewed(VOCABULARY);
}

export function randomWords(random: Random, min: number, max: number): string {
  const separator = (): string => (random.chance(0.9) ? ' ' : random.pick([', ', '. ', ' - ', '\n', '\t', ' "', ') ']));
  return random.list(min, max, (i) => (i === 0 ? '' : separator()) + randomWord(random)).join('');
}
