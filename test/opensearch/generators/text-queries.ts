import type { Random } from '../../support/random.ts';
import type { Corpus } from './corpus.ts';
import { isNumeric, type Field } from './field.ts';
import {
  EVERY_TERM,
  misspelt,
  randomBoost,
  randomFuzziness,
  randomMinimumShouldMatch,
  randomStart,
  randomTieBreaker,
  type QueryKind,
} from './query-kind.ts';
import { randomWord, randomWords } from './words.ts';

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

/** Where two words lead to one term, Lucene scores both by the blended frequency of either, so several words are not blended. */
function fuzzyOptions(random: Random, { churn }: Corpus['shape'], query: string) {
  return random.maybe(0.25, () => ({
    fuzziness: randomFuzziness(random),
    prefix_length: random.sometimes(0.3, [1]),
    max_expansions: random.pick([2, 10]),
    fuzzy_rewrite: churn ? EVERY_TERM : /^\w*$/.test(query) ? undefined : 'top_terms_7',
    fuzzy_transpositions: random.sometimes(0.3, [false]),
  }));
}

const frequentWords = (random: Random, most: number): string =>
  random.list(2, most, () => random.pickSkewed(['the', 'of', 'a', 'and'])).join(' ');

const randomSlop = (random: Random): number | undefined => random.sometimes(0.5, [1, 2, 5, 120]);

export const match: QueryKind = (random, { schema, shape }) => {
  if (random.chance(0.2)) {
    const field = schema.pickField(random);
    return { [field.path]: random.chance(0.8) ? field.value(random) : { query: 'keel', lenient: true } };
  }
  const query = queryText(random, random.pick([2, 4, 12]));
  return {
    [schema.pickField(random, isText).path]: random.chance(0.3)
      ? query
      : { query, ...matchOptions(random), ...fuzzyOptions(random, shape, query) },
  };
};

export const matchPhrase: QueryKind = (random, { schema }) => {
  const query = random.chance(0.5) ? frequentWords(random, 5) : queryText(random, 2);
  const { path } = schema.pickField(random, (field) => isText(field) || field.family === 'keyword');
  return { [path]: random.chance(0.3) ? query : { query, slop: randomSlop(random), boost: randomBoost(random) } };
};

/** Which terms complete a prefix that has too many depends on the segments, so these have few. */
function unfinishedPhrase(random: Random): string {
  const last = randomStart(random, random.pick(['the', 'of', 'and', 'ship', 'harbour']));
  return `${random.pick(['', 'the', frequentWords(random, 3)])} ${last}`;
}

export const matchPhrasePrefix: QueryKind = (random, { schema }) => ({
  [schema.pickField(random, isText).path]: {
    query: unfinishedPhrase(random),
    slop: randomSlop(random),
    boost: randomBoost(random),
  },
});

export const matchBoolPrefix: QueryKind = (random, { schema, shape }) => {
  const query = randomStart(random, queryText(random, 4));
  const { path } = schema.pickField(random, (field) => isText(field) || field.family === 'keyword');
  return {
    [path]: {
      query,
      ...matchOptions(random),
      zero_terms_query: undefined,
      ...fuzzyOptions(random, shape, query),
    },
  };
};

export const multiMatch: QueryKind = (random, { schema, shape }) => {
  if (random.chance(0.1)) {
    const fields = random.list(1, 2, () => schema.pickField(random, isText).path);
    return { query: unfinishedPhrase(random), type: 'phrase_prefix', fields, slop: randomSlop(random) };
  }
  const type = random.sometimes(0.7, ['best_fields', 'most_fields', 'phrase', 'cross_fields', 'bool_prefix']);
  const lenient = random.sometimes(0.2, [true]);
  const paths = random.list(1, 3, () => {
    if (random.chance(0.2)) return random.pick(['*title', '*body', '*title*', '*.words', 'unmapped']);
    return schema.pickField(random, (field) => lenient ?? (isText(field) || field.family === 'keyword')).path;
  });
  const query = queryText(random, type === 'phrase' ? 2 : 4);
  return {
    query,
    fields: [...new Set(paths)].map((path) => path + (random.sometimes(0.3, ['^2', '^0.5']) ?? '')),
    type,
    lenient,
    tie_breaker: randomTieBreaker(random),
    ...(type === 'phrase' ? { slop: randomSlop(random), boost: randomBoost(random) } : matchOptions(random)),
    ...(type === 'phrase' || type === 'cross_fields' ? {} : fuzzyOptions(random, shape, query)),
  };
};

const plainWord = (random: Random): string =>
  random.pickSkewed(['the', 'of', 'Ship', 'sea', 'keel', 'north-east', 'storm', 'Bay0', '7', '%']);

/** What both query syntaxes write the same way. */
function syntaxLeaf(random: Random): string {
  const word = plainWord(random);
  return random.pick([
    ...[word, word, word, `${word} ${plainWord(random)}`, randomWord(random).replace(/[-+:/?"]/g, '\\$&')],
    `"${frequentWords(random, 3)}"${random.pick(['', '~2'])}`,
    `${randomStart(random, word)}*`,
    `${misspelt(random, random.pick(['Storm', 'harbour']))}~${random.pick(['', '1'])}`,
  ]);
}

function syntaxOptions(random: Random, { schema }: Corpus) {
  const path = (): string => schema.pickField(random, (field) => isText(field) || field.family === 'keyword').path;
  return {
    fields: random.maybe(0.7, () =>
      [...new Set(random.list(1, 2, path))].map((name) => name + random.pick(['', '', '^2'])),
    ),
    default_operator: random.sometimes(0.4, ['and', 'OR']),
    minimum_should_match: randomMinimumShouldMatch(random),
    analyze_wildcard: random.sometimes(0.2, [true]),
    boost: randomBoost(random),
  };
}

export const simpleQueryString: QueryKind = (random, corpus) => {
  const parts = (depth: number): string =>
    random
      .list(
        1,
        3,
        () =>
          random.pick(['', '', '', '-', '+', '| ', '+-', ')', '"']) +
          (depth > 0 && random.chance(0.2) ? `(${parts(depth - 1)})` : syntaxLeaf(random)),
      )
      .join(' ');
  const flags = random.sometimes(0.2, ['NONE', 'AND|OR|PREFIX', 'WHITESPACE|PHRASE|NOT', 'ALL']);
  return { query: parts(2), flags, ...syntaxOptions(random, corpus) };
};

export const queryString: QueryKind = (random, corpus) => {
  const { schema } = corpus;
  const leaf = (): string => random.sometimes(0.15, ['s?a', 'St*m', '/s[eh].*/', '*ip']) ?? syntaxLeaf(random);
  const clause = (depth: number): string => {
    const number = schema.pickField(random, (field) => isNumeric(field) && field.span !== undefined).path;
    const text = schema.pickField(random, isText).path;
    if (depth > 0 && random.chance(0.2)) return `${random.pick(['', `${text}:`])}(${clauses(depth - 1)})`;
    const comparison = random.pick(['>3', '<=10', '[1 TO 20}', '{5 TO *]', '4', '*']);
    const special = [`${number}:${comparison}`, `_exists_:${number}`, `${text}:[Sea TO ship]`, 'unmapped:a', '*:*'];
    return random.sometimes(0.25, special) ?? random.pick(['', '', `${text}:`]) + leaf();
  };
  const clauses = (depth: number): string =>
    random
      .list(1, 3, (i) =>
        [
          i === 0 ? '' : random.pick([' ', ' ', ' AND ', ' OR ', ' && ']),
          random.sometimes(0.25, ['+', '-', 'NOT ']),
          clause(depth),
          random.sometimes(0.1, ['^3']),
        ].join(''),
      )
      .join('');
  return {
    query: clauses(2),
    ...syntaxOptions(random, corpus),
    type: random.sometimes(0.3, ['most_fields', 'cross_fields', 'phrase']),
    tie_breaker: randomTieBreaker(random),
    phrase_slop: random.sometimes(0.2, [1]),
  };
};
