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
