import { ApiError, illegalArgument } from '../../common/errors.ts';
import { LONG_MAX, LONG_MIN, type Long } from '../../common/long.ts';
import type { Field, KeywordField, NumberField } from '../../index/mapping/field.ts';
import { INDEX_FIELD } from '../../index/mapping/schema.ts';
import { jsonDouble, jsonFloat } from '../../json/java-number.ts';
import type { JsonOutput } from '../../json/value.ts';
import type { PlanContext } from '../plan/plan.ts';
import type { SortValue } from './ranked-hit.ts';
import { DOC_KEY, SCORE_KEY, SHARD_DOC_KEY, type SortKey } from './sort-keys.ts';

/** A sort key bound to one index. */
export type SortField =
  | { readonly kind: 'score' | 'doc' | 'index'; readonly key: SortKey }
  | { readonly kind: 'keyword'; readonly key: SortKey; readonly field: KeywordField }
  | { readonly kind: 'number'; readonly key: SortKey; readonly field: NumberField; readonly missing: Long };

const EXTREMES: Record<NumberField['width'], readonly [Long, Long]> = {
  int: [-(2 ** 31), 2 ** 31 - 1],
  long: [LONG_MIN, LONG_MAX],
  unsigned: [0, 2n ** 64n - 1n],
  float: [-Infinity, Infinity],
  double: [-Infinity, Infinity],
};

export function bindSortKey(key: SortKey, { index, now }: PlanContext): SortField {
  if (key.field === SCORE_KEY) return { kind: 'score', key };
  if (key.field === DOC_KEY || key.field === SHARD_DOC_KEY) return { kind: 'doc', key };
  if (key.field === INDEX_FIELD) return { kind: 'index', key };
  const shardError = (reason: string): ApiError =>
    new ApiError('query_shard_exception', reason, { details: { index: index.name, index_uuid: index.uuid } });
  const field =
    index.schema.field(key.field) ?? (key.unmappedType && index.schema.unmappedField(key.field, key.unmappedType));
  if (!field) throw shardError(`No mapping found for [${key.field}] in order to sort on`);
  checkHasDocValues(field);
  if (field.family === 'keyword') {
    if (key.mode === undefined || key.mode === 'min' || key.mode === 'max') return { kind: 'keyword', key, field };
    throw shardError('we only support AVG, MEDIAN and SUM on number based fields');
  }
  const isExtreme = key.missing === '_first' || key.missing === '_last';
  const greatest = (key.missing === '_last') !== key.descending;
  let missing = isExtreme ? EXTREMES[field.width][Number(greatest)] : field.valueOf(key.missing, { now });
  if (field.width === 'float') missing = Math.fround(Number(missing));
  return { kind: 'number', key, field, missing };
}

/** Sorting and aggregating read columns, which not every field has. */
export function checkHasDocValues(field: Field): asserts field is KeywordField | NumberField {
  if (field.family === 'text') {
    throw illegalArgument(
      'Text fields are not optimised for operations that require per-document field data like aggregations and ' +
        `sorting, so these operations are disabled. Please use a keyword field instead of [${field.name}].`,
    );
  }
  if ((field.family !== 'keyword' && field.family !== 'number') || !field.hasDocValues) {
    throw illegalArgument(`Can't sort or aggregate on [${field.name}] of type [${field.type}]: it has no doc values.`);
  }
}

export function renderSortValue(sortField: SortField, value: SortValue): JsonOutput {
  const width = sortField.kind === 'number' ? sortField.field.width : sortField.kind === 'score' ? 'float' : undefined;
  if (width === 'float') return jsonFloat(Number(value));
  return width === 'double' ? jsonDouble(Number(value)) : value;
}
