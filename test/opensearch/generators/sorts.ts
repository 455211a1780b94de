import type { JsonOutput } from '../../../src/json/value.ts';
import type { Random } from '../../support/random.ts';
import type { Corpus } from './corpus.ts';
import { hasColumn, isNumeric } from './field.ts';
import { SERIAL } from './schema.ts';

/** With `search_after`, OpenSearch skips a document whose values are all out of range, even if their sum is not. */
export function randomSort(random: Random, corpus: Corpus, { isPaged = false } = {}): JsonOutput[] {
  const keys = new Map(random.list(1, 3, () => randomKey(random, corpus, isPaged)));
  if (!corpus.keepsOrder) keys.set(SERIAL, { [SERIAL]: random.pick(['asc', 'desc']) });
  return [...keys.values()];
}

function randomKey(random: Random, corpus: Corpus, isPaged: boolean): [name: string, key: JsonOutput] {
  const order = random.pick(['asc', 'desc']);
  const simple = (name: string): [string, JsonOutput] => [
    name,
    random.pick([name, { [name]: order }, { [name]: { order } }]),
  ];
  if (!corpus.shape.churn && random.chance(0.12)) return simple('_score');
  if (corpus.keepsOrder && random.chance(0.06)) return simple('_doc');
  if (random.chance(0.05)) {
    return ['unmapped', { unmapped: { order, unmapped_type: random.pick(['long', 'keyword', 'double', 'date']) } }];
  }

  const field = corpus.schema.pickField(random, hasColumn);
  if (random.chance(0.4)) return simple(field.path);
  const substitutes = isNumeric(field) || field.family === 'keyword' ? [field.value(random)] : [];
  const arithmetic = isNumeric(field) && field.span && !isPaged ? ['sum', 'avg', 'median'] : [];
  const missing = random.sometimes(0.6, ['_first', '_last', ...substitutes]);
  return [field.path, { [field.path]: { order, missing, mode: random.sometimes(0.5, ['min', 'max', ...arithmetic]) } }];
}
