import type { Random } from '../../support/random.ts';
import { defaultDateField, formattedDateField } from './dates.ts';
import type { FieldModel } from './field.ts';
import { AWKWARD_WORDS, randomWords } from './words.ts';

/** Every schema has a field of each kind. */
export const FIELD_KINDS: Record<string, (random: Random) => FieldModel> = {
  title: (random) => withKeyword(textField(6), random.pick([20, 256])),
  body: () => textField(40),
  note: () => ({ ...textField(12), mapping: { type: 'text', norms: false } }),
  tag: (random) => keywordField(random.pick([3, 40])),
  code: () => withText(keywordField(3000)),
  byte: () => integerField('byte', -128, 127),
  short: (random) => integerField('short', -5, random.pick([5, 30_000])),
  integer: (random) => integerField('integer', random.pick([0, -1000]), random.pick([20, 5000])),
  long: (random) => ({ ...integerField('long', -50, random.pick([50, 9000])), dynamicFrom: 7 }),
  wide: wideLongField,
  float: () => ({ ...decimalField('float'), dynamicFrom: 1.5 }),
  double: () => decimalField('double'),
  scaled: (random) => ({
    ...decimalField('scaled_float'),
    // With an index, OpenSearch's sorts skip some of the best hits.
    mapping: { type: 'scaled_float', scaling_factor: random.pick([1, 10, 100]), index: false },
  }),
  half: () => decimalField('half_float'),
  flag: booleanField,
  date: defaultDateField,
  stamp: formattedDateField,
};

function textField(usualLength: number): FieldModel {
  return {
    family: 'text',
    mapping: { type: 'text' },
    value: (random) => randomWords(random, 1, usualLength),
    // Lengths past 40 words are stored with less precision, which shows in the scores.
    oddValue: (random) => (random.chance(0.3) ? randomWords(random, 40, 300) : random.pick(['', '...', 42, true])),
  };
}

function withKeyword(text: FieldModel, ignoreAbove: number): FieldModel {
  const mapping = { type: 'keyword', ignore_above: ignoreAbove };
  return {
    ...text,
    mapping: { ...text.mapping, fields: { keyword: mapping } },
    subfields: { keyword: { family: 'keyword', mapping, value: (random) => randomWords(random, 1, 1) } },
    dynamicFrom: ignoreAbove === 256 ? 'ship' : undefined,
  };
}

function withText(keyword: FieldModel): FieldModel {
  const mapping = { type: 'text' };
  return {
    ...keyword,
    mapping: { ...keyword.mapping, fields: { words: mapping } },
    subfields: { words: { family: 'text', mapping, value: keyword.value } },
  };
}

function keywordField(cardinality: number): FieldModel {
  const values = Array.from({ length: cardinality }, (_, i) => `${['Bay', 'bay ', 'cove-'][i % 3]}${i}`);
  return {
    family: 'keyword',
    mapping: { type: 'keyword' },
    value: (random) => random.pickSkewed(values),
    // Emoji and full-width letters sort one way in UTF-8 and the other way in UTF-16.
    oddValue: (random) => random.pick(['', ' ', 17, false, '😀', 'Ｆ', random.pick(AWKWARD_WORDS)]),
  };
}

function integerField(type: string, min: number, max: number): FieldModel {
  return {
    family: 'integer',
    mapping: { type },
    span: [min, max],
    value: (random) => random.int(min, max),
    oddValue: (random) => (random.chance(0.5) ? String(random.int(min, max)) : random.int(min, max - 1) + 0.75),
  };
}

/** Neighbours that a double cannot tell apart, and both ends of the 64-bit range. */
function wideLongField(): FieldModel {
  const starts = [-(2n ** 63n), -(2n ** 53n) - 4n, -4n, 2n ** 32n - 4n, 2n ** 53n - 4n, 2n ** 60n, 2n ** 63n - 8n];
  const value = (random: Random): bigint => random.pick(starts) + BigInt(random.int(0, 7));
  return {
    family: 'integer',
    mapping: { type: 'long' },
    dynamicFrom: 2n ** 53n + 1n,
    value,
    oddValue: (random) => String(value(random)),
  };
}

function decimalField(type: string): FieldModel {
  const value = (random: Random): number => {
    const steps = random.pick([1, 4, 100]);
    return random.int(-20 * steps, 100 * steps) / steps;
  };
  return { family: 'decimal', mapping: { type }, span: [-20, 100], value, oddValue: (random) => String(value(random)) };
}

function booleanField(): FieldModel {
  return {
    family: 'boolean',
    mapping: { type: 'boolean' },
    dynamicFrom: true,
    value: (random) => random.chance(0.3),
    oddValue: (random) => random.pick(['true', 'false', '']),
  };
}
