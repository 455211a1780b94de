import type { JsonOutputObject } from '../../../src/json/value.ts';
import { isNumeric } from './field.ts';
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

/** When it need not count, OpenSearch ends a lone range after a page of hits, even one that only changes scores. */
function withoutRange(query: JsonOutputObject): JsonOutputObject {
  return 'range' in query ? { bool: { must_not: query } } : query;
}

export const boosting: QueryKind = (random, _corpus, inner) => ({
  positive: withoutRange(inner()),
  negative: withoutRange(inner()),
  negative_boost: random.pick([0, 0.2, 1.5]),
  boost: randomBoost(random),
});

const scoreFunction: QueryKind = (random, { schema }) => {
  // OpenSearch refuses a decay on a scaled float.
  const field = schema.pickField(
    random,
    (each) => isNumeric(each) && !!each.span && each.mapping.type !== 'scaled_float',
  ).path;
  const date = schema.pickField(random, ({ family }) => family === 'date');
  const decay = (path: string, options: object) => ({
    [random.pick(['gauss', 'exp', 'linear'])]: {
      [path]: { ...options, decay: random.sometimes(0.4, [0.2, 0.9]) },
      multi_value_mode: random.sometimes(0.4, ['min', 'max', 'avg', 'sum', 'median']),
    },
  });
  return random.pick([
    { weight: random.pick([0.5, 3]) },
    { field_value_factor: { field, modifier: 'square', factor: random.sometimes(0.5, [0.1, 2]), missing: 2 } },
    decay(field, { origin: random.int(0, 50), scale: 20_000, offset: random.sometimes(0.4, [5]) }),
    decay(date.path, { origin: date.value(random), scale: '30000d', offset: random.sometimes(0.4, ['12h']) }),
  ]);
};

export const functionScore: QueryKind = (random, corpus, inner) => {
  const listed = () => ({
    filter: random.maybe(0.5, () => withoutRange(inner())),
    weight: random.sometimes(0.5, [0.25, 2]),
    ...scoreFunction(random, corpus, inner),
  });
  return {
    query: random.maybe(0.8, () => withoutRange(inner())),
    ...(random.chance(0.3) ? scoreFunction(random, corpus, inner) : { functions: random.list(0, 3, listed) }),
    score_mode: random.sometimes(0.6, ['multiply', 'sum', 'avg', 'first', 'max', 'min']),
    boost_mode: random.sometimes(0.6, ['multiply', 'replace', 'sum', 'avg', 'max', 'min']),
    max_boost: random.sometimes(0.2, [2.5]),
    // Deleted documents count in scores until a merge drops them.
    min_score: corpus.shape.churn ? undefined : random.sometimes(0.15, [0.77, 2.3]),
    boost: randomBoost(random),
  };
};
