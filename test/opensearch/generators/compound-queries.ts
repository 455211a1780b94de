import { randomBoost, randomMinimumShouldMatch, randomTieBreaker, type QueryKind } from './query-kind.ts';

export const bool: QueryKind = (random, _corpus, inner) => {
  const clauses = (probability: number, most: number) =>
    random.maybe(probability, () => (random.chance(0.2) ? inner() : random.list(1, most, inner)));
  const should = clauses(0.6, 4);
  return {
    must: clauses(0.4, 2),
    filter: clauses(0.3, 1),
    should,
    must_not: clauses(0.3, 2),
    minimum_should_match: should && randomMinimumShouldMatch(random),
    boost: randomBoost(random),
  };
};

export const constantScore: QueryKind = (random, _corpus, inner) => ({ filter: inner(), boost: randomBoost(random) });

export const disMax: QueryKind = (random, _corpus, inner) => ({
  queries: random.list(1, 3, inner),
  tie_breaker: randomTieBreaker(random),
  boost: randomBoost(random),
});
