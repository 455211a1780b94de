import { illegalArgument } from '../../common/errors.ts';
import { PLAIN_LAYOUT, type Layout, type OrderKey } from '../../segment/format.ts';
import type { Settings } from '../../settings/settings.ts';
import type { Schema } from './schema.ts';

const MOST_SORT_KEYS = 16;

/** Reads `index.sort.*`, `index.cluster.field` and `index.search.turbo.enabled`, and checks them against the mapping. */
export function layoutOf(schema: Schema): Layout {
  const { settings } = schema;
  const fields = listIn(settings, 'index.sort.field');
  const clusters = listIn(settings, 'index.cluster.field');
  const isTurbo = settings['index.search.turbo.enabled'] === 'true';
  const orders = wordsFor(fields, settings, 'order', ['asc', 'desc']);
  const modes = wordsFor(fields, settings, 'mode', ['min', 'max']);
  const missing = wordsFor(fields, settings, 'missing', ['_last', '_first']);
  if (fields.length > MOST_SORT_KEYS)
    throw illegalArgument(`[index.sort.field] may name at most [${MOST_SORT_KEYS}] fields`);
  for (const name of clusters) {
    if (!fields.includes(name))
      throw illegalArgument(`[index.cluster.field] must be a subset of [index.sort.field], which lacks [${name}]`);
  }
  if (fields.length === 0 && !isTurbo) return PLAIN_LAYOUT;
  const sortedBy = fields.map((field, i): OrderKey => {
    checkSortField(schema, field);
    const descending = orders[i] === 'desc';
    return {
      field,
      descending,
      missingFirst: missing[i] === '_first',
      byGreatest: modes[i] ? modes[i] === 'max' : descending,
    };
  });
  return { sortedBy, clusters, isTurbo };
}

function checkSortField(schema: Schema, name: string): void {
  const field = schema.field(name);
  if (!field) throw illegalArgument(`unknown index sort field:[${name}]`);
  if (field.name !== name || name.startsWith('_')) throw illegalArgument(`invalid index sort field:[${name}]`);
  if ((field.family !== 'keyword' && field.family !== 'number') || !field.hasDocValues)
    throw illegalArgument(`docvalues not found for index sort field:[${name}]`);
  if (schema.nestingOf(name).length > 0)
    throw illegalArgument(`index sorting on a field inside a nested object is not supported: [${name}]`);
}

/** One for each sort field, or none. */
function wordsFor(fields: readonly string[], settings: Settings, option: string, allowed: readonly string[]): string[] {
  const name = `index.sort.${option}`;
  const words = listIn(settings, name).map((word) => word.toLowerCase());
  for (const word of words) {
    if (!allowed.includes(word))
      throw illegalArgument(`Illegal value [${word}] for [${name}], must be one of [${allowed.join(', ')}]`);
  }
  if (words.length === 0 || words.length === fields.length) return words;
  throw illegalArgument(`index.sort.field:[${fields.join(', ')}] ${name}:[${words.join(', ')}], size mismatch`);
}

function listIn(settings: Settings, name: string): readonly string[] {
  const value = settings[name] ?? [];
  return typeof value === 'string' ? value.split(',').map((item) => item.trim()) : value;
}
