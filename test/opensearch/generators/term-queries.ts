import type { JsonScalar } from '../../../src/json/value.ts';
import type { Random } from '../../support/random.ts';
import { DATE_FORMATS, randomInstant, TIME_ZONES } from './dates.ts';
import { hasColumn, isNumeric, type Field } from './field.ts';
import { randomBoost, type QueryKind } from './query-kind.ts';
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
    // A bound without its last parts is rounded up or down, by the kind of bound.
    const shorten = typeof date === 'string' && date.endsWith('Z') && random.chance(0.4);
    return shorten ? date.slice(0, random.pick([10, 13, 16, 19])) : date;
  };
  return { ...bounds(random, bound), format, time_zone: random.sometimes(0.3, TIME_ZONES) };
}

export const term: QueryKind = (random, { schema }) => {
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
