import type { Random } from '../../support/random.ts';
import type { Field } from './field.ts';
import { randomBoost, randomMinimumShouldMatch, randomTieBreaker, type QueryKind } from './query-kind.ts';
import { randomWords } from './words.ts';

const isText = (field: Field): boolean => field.family === 'text';

function queryText(random: Random, maxWords: number): string {
  return random.chance(0.04) ? random.pick(['', '?!']) : randomWords(random, 1, maxWords);
}

function matchOptions(random: Random) {
  return {
    operator: random.sometimes(0.3, ['and', 'AND', 'or']),
    minimum_should_match: randomMinimumShouldMatch(random),
    zero_terms_query: random.sometimes(0.2, ['all', 'none']),
    boost: randomBoost(random),
  };
}

export const match: QueryKind = (random, { schema }) => {
  if (random.chance(0.2)) {
    const field = schema.pickField(random);
    return { [field.path]: random.chance(0.8) ? field.value(random) : { query: 'keel', lenient: true } };
  }
  const query = queryText(random, random.pick([2, 4, 12]));
  return { [schema.pickField(random, isText).path]: random.chance(0.3) ? query : { query, ...matchOptions(random) } };
};

export const matchPhrase: QueryKind = (random, { schema }) => {
  const frequentWords = random.list(2, 3, () => random.pickSkewed(['the', 'of', 'a', 'and'])).join(' ');
  const query = random.chance(0.5) ? frequentWords : queryText(random, 2);
  const { path } = schema.pickField(random, (field) => isText(field) || field.family === 'keyword');
  return { [path]: random.chance(0.5) ? query : { query, boost: randomBoost(random) } };
};

export const multiMatch: QueryKind = (random, { schema }) => {
  const type = random.sometimes(0.7, ['best_fields', 'most_fields', 'phrase']);
  const lenient = random.sometimes(0.2, [true]);
  const paths = random.list(1, 3, () => {
    if (random.chance(0.2)) return random.pick(['*title', '*body', '*title*', '*.words', 'unmapped']);
    return schema.pickField(random, (field) => lenient ?? (isText(field) || field.family === 'keyword')).path;
  });
  return {
    query: queryText(random, type === 'phrase' ? 2 : 4),
    fields: [...new Set(paths)].map((path) => path + (random.sometimes(0.3, ['^2', '^0.5']) ?? '')),
    type,
    lenient,
    tie_breaker: randomTieBreaker(random),
    ...(type === 'phrase' ? { boost: randomBoost(random) } : matchOptions(random)),
  };
};
