import type { JsonScalar } from '../../../src/json/value.ts';
import type { Random } from '../../support/random.ts';
import { DATE_FORMATS, randomInstant, TIME_ZONES } from './dates.ts';
import type { Corpus } from './corpus.ts';
import { hasColumn, isNumeric, type Field } from './field.ts';
import { EVERY_TERM, misspelt, randomBoost, randomFuzziness, randomStart, type QueryKind } from './query-kind.ts';
import { OBJECT_PATHS } from './schema.ts';
import { randomWord } from './words.ts';

function termOf(random: Random, field: Field): JsonScalar {
  if (field.family === 'text') return randomWord(random);
  const value = field.value(random);
  if (field.family === 'integer' && typeof value === 'number' && random.chance(0.1))
    return value - Math.sign(value) / 2;
  return random.chance(0.15) ? String(value) : value;
}

function bounds(random: Random, bound: () => JsonScalar) {
  const rank = (value: JsonScalar): number | string => (Number.isNaN(Number(value)) ? String(value) : Number(value));
  const [lower, upper] = [bound(), bound()].sort((a, b) => (rank(a) < rank(b) ? -1 : 1));
  return {
    [random.pick(['gt', 'gte'])]: random.chance(0.75) ? lower : random.pick([undefined, null]),
    [random.pick(['lt', 'lte'])]: random.chance(0.75) ? upper : undefined,
    boost: randomBoost(random),
  };
}

function dateBounds(random: Random, field: Field) {
  const [format, write] = random.sometimes(0.4, Object.entries(DATE_FORMATS)) ?? [];
  const math = ['/d', '/M', '/w', '/h', '/y', '+1d', '-36h', '+1M/d', '-1y+11M', '+90m-30s/m'];
  const bound = (): JsonScalar => {
    if (random.chance(0.05)) return random.pick(['now', 'now-100y/d', 'now+1h']);
    const date = write ? write(randomInstant(random, field.span!)) : termOf(random, field);
    if (random.chance(0.35)) return `${date}||${random.pick(math)}`;
    // OpenSearch rounds negative epoch milliseconds "up" to the one before, so no document may lie on such a bound.
    if (typeof date === 'number' && date < 0) return date - 7;
    // A bound without its last parts is rounded up or down, by the kind of bound.
    const shorten = typeof date === 'string' && date.endsWith('Z') && random.chance(0.4);
    return shorten ? date.slice(0, random.pick([10, 13, 16, 19])) : date;
  };
  const [range, zone] = [bounds(random, bound), random.sometimes(0.3, TIME_ZONES)];
  // OpenSearch reads a `basic_date` in UTC, whatever the zone, unless it rounds it up.
  return { ...range, format, time_zone: (format ?? field.mapping.format) === 'basic_date' ? undefined : zone };
}

export const term: QueryKind = (random, corpus) => {
  const { schema } = corpus;
  if (random.chance(0.1)) {
    const [path, text] = someTerm(random, corpus);
    return { [path]: { value: random.pick([text, text.toUpperCase()]), case_insensitive: true } };
  }
  if (random.chance(0.03)) return { unmapped: 'ship' };
  const field = schema.pickField(random);
  const value = termOf(random, field);
  return { [field.path]: random.chance(0.6) ? value : { value, boost: randomBoost(random) } };
};

export const terms: QueryKind = (random, { schema }) => {
  const field = schema.pickField(random);
  return {
    [field.path]: random.list(0, random.pick([4, 40]), () => termOf(random, field)),
    boost: randomBoost(random),
  };
};

export const range: QueryKind = (random, { schema }) => {
  const family = random.pick(['date', 'date', 'number', 'number', 'keyword']);
  const field = schema.pickField(random, (f) => (isNumeric(f) ? 'number' : f.family) === family);
  return { [field.path]: family === 'date' ? dateBounds(random, field) : bounds(random, () => termOf(random, field)) };
};

/** Never of a text: OpenSearch finds a text without words, but whether it counts it depends on the segments. */
export const exists: QueryKind = (random, { schema }) => {
  const texts = schema.fields.filter((field) => !hasColumn(field));
  const objects = OBJECT_PATHS.filter((object) => !texts.some(({ path }) => path.startsWith(`${object}.`)));
  return {
    field: random.chance(0.8) ? schema.pickField(random, hasColumn).path : random.pick([...objects, 'unmapped']),
    boost: randomBoost(random),
  };
};

export const ids: QueryKind = (random, corpus) => ({
  values: random.list(0, 12, () => corpus.randomId(random)),
  boost: randomBoost(random),
});

function someTerm(random: Random, { schema }: Corpus): [path: string, term: string] {
  const field = schema.pickField(random, ({ family }) => family === 'text' || family === 'keyword');
  return [field.path, String(termOf(random, field))];
}

function randomRewrite(random: Random, corpus: Corpus): string | undefined {
  if (corpus.shape.churn) return EVERY_TERM;
  return random.sometimes(0.2, ['constant_score', 'top_terms_5', 'top_terms_boost_3', 'top_terms_blended_freqs_4']);
}

function patternKind(write: (random: Random, term: string) => string, flags?: string[]): QueryKind {
  return (random, corpus) => {
    const [path, text] = someTerm(random, corpus);
    const ignoreCase = random.sometimes(0.3, [true]);
    const value = write(random, ignoreCase && random.chance(0.5) ? text.toUpperCase() : text);
    const options = {
      case_insensitive: ignoreCase,
      rewrite: randomRewrite(random, corpus),
      boost: randomBoost(random),
    };
    return { [path]: random.chance(0.2) ? value : { value, ...options, flags: flags && random.sometimes(0.4, flags) } };
  };
}

export const prefix = patternKind(randomStart);

export const wildcard = patternKind((random, text) =>
  Array.from(text, (char) => random.sometimes(0.4, ['*', '?', `${char}*`, `\\${char}`]) ?? char).join(''),
);

const REGEXP_PARTS = [
  ...['.', '.*', '.+', '.?', '[a-m]', '[^a-m]', '[aeS1]+', '\\d', '\\w+', '\\D', '[\\d\\s_]*', '.{1,3}', '(e|a)x?'],
  ...['@', '<1-25>', '<03-40>', '(.*&[^e]*)', '~(a.*)', '(#|.)', '"a"?', '.{2,}'],
];

export const regexp = patternKind(
  (random, text) =>
    Array.from(text, (char) => random.sometimes(0.4, REGEXP_PARTS) ?? (/\w/.test(char) ? char : `\\${char}`))
      .slice(0, 8)
      .join(''),
  ['ALL', 'NONE', 'INTERVAL|ANYSTRING', 'COMPLEMENT|INTERSECTION', 'empty'],
);

export const fuzzy: QueryKind = (random, corpus) => {
  const [path, text] = someTerm(random, corpus);
  const options = {
    fuzziness: random.maybe(0.7, () => randomFuzziness(random)),
    prefix_length: random.sometimes(0.3, [1, 2, 9]),
    max_expansions: random.sometimes(0.3, [1, 4]),
    transpositions: random.sometimes(0.3, [false]),
    rewrite: randomRewrite(random, corpus),
    boost: randomBoost(random),
  };
  return { [path]: { value: misspelt(random, text), ...options } };
};

export const termsSet: QueryKind = (random, { schema }) => {
  const field = schema.pickField(random, ({ family }) => family === 'text' || family === 'keyword');
  return {
    [field.path]: {
      terms: random.list(0, 8, () => termOf(random, field)),
      minimum_should_match_field: schema.pickField(random, ({ family }) => family === 'integer').path,
      boost: randomBoost(random),
    },
  };
};
