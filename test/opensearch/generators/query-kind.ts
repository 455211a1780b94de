import type { JsonOutputObject } from '../../../src/json/value.ts';
import type { Random } from '../../support/random.ts';
import type { Corpus } from './corpus.ts';

/** Makes what stands under a query type's name. `inner` makes a whole query, for those that nest. */
export type QueryKind = (random: Random, corpus: Corpus, inner: () => JsonOutputObject) => JsonOutputObject;

export function randomBoost(random: Random): number | undefined {
  return random.sometimes(0.2, [0.5, 2, 3.7, 10]);
}

export function randomMinimumShouldMatch(random: Random): string | number | undefined {
  return random.sometimes(0.3, [0, 1, 2, '2', 3, -1, '50%', '75%', '-25%', '100%', '2<75%', '1<-1 3<50%']);
}

export function randomTieBreaker(random: Random): number | undefined {
  return random.sometimes(0.5, [0, 0.3, 1]);
}

/** The rewrite for an index with deletions, where the best few terms depend on what merges have dropped. */
export const EVERY_TERM = 'constant_score';

export function randomFuzziness(random: Random): string | number {
  return random.pick([0, 1, 2, '1', 'AUTO', 'auto', 'AUTO:2,4']);
}

/** A word with up to two slips of the finger. */
export function misspelt(random: Random, word: string): string {
  const chars = Array.from(word);
  for (let slips = random.int(0, 2); slips > 0 && chars.length > 1; slips--) {
    const at = random.int(0, chars.length - 2);
    chars.splice(
      at,
      2,
      ...random.pick([[chars[at + 1], chars[at]], [chars[at]], [chars[at], 'e'], [chars[at], 'a', chars[at + 1]]]),
    );
  }
  return chars.join('');
}

export function randomStart(random: Random, text: string): string {
  const chars = Array.from(text);
  return chars.slice(0, random.int(1, Math.max(1, chars.length))).join('');
}
