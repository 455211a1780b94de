import { illegalArgument, unsupported } from '../../common/errors.ts';
import { LONG_MAX, LONG_MIN, type Long } from '../../common/long.ts';
import type { Field, GeoField, KeywordField, NumberField } from '../../index/mapping/field.ts';
import { NANOS } from '../../index/mapping/fields/date.ts';
import { cellOf, valueOfCell } from '../../index/mapping/fields/doc-values.ts';
import { UNSIGNED_MAX } from '../../index/mapping/fields/integer.ts';
import { jsonDouble, jsonFloat } from '../../json/java-number.ts';
import type { JsonOutput, JsonScalar } from '../../json/value.ts';
import { toDouble, toLongValue } from '../../request/scalars.ts';
import { validPoint } from '../geo/geo-query.ts';
import type { PlanContext } from '../plan/plan.ts';
import { shardError } from '../plan/shard-error.ts';
import { fieldIn } from '../plan/value-plans.ts';
import { bindScript, type DocumentScript } from '../scripting/document-script.ts';
import type { DistanceSort } from './distance-sort.ts';
import { SortedObjects } from './nested-sort.ts';
import type { SortValue } from './ranked-hit.ts';
import type { ScriptSort } from './script-sort.ts';
import { DOC_KEY, SCORE_KEY, SHARD_DOC_KEY, type SortKey } from './sort-keys.ts';
import type { NumberKind } from './sort-modes.ts';

/** A sort key bound to one index. */
export type SortField = { readonly key: SortKey; readonly objects?: SortedObjects } & (
  | { readonly kind: 'score' | 'doc' }
  | { readonly kind: 'keyword'; readonly field: KeywordField; readonly missing: string | null }
  | { readonly kind: 'number'; readonly field: NumberField; readonly numbers: NumberKind; readonly missing: Long }
  | { readonly kind: 'distance'; readonly field: GeoField | undefined; readonly distance: DistanceSort }
  | { readonly kind: 'script'; readonly script: DocumentScript }
);

export const DOUBLES: NumberKind = { width: 'double' };
const LONGS: NumberKind = { width: 'long' };
const NUMERIC_TYPES = { long: LONGS, double: DOUBLES, date: LONGS, date_nanos: NANOS };

export const EXTREMES: Record<NumberField['width'], readonly [Long, Long]> = {
  int: [-(2 ** 31), 2 ** 31 - 1],
  long: [LONG_MIN, LONG_MAX],
  unsigned: [0, UNSIGNED_MAX],
  float: [-Infinity, Infinity],
  double: [-Infinity, Infinity],
};

export function bindSortKey(key: SortKey, context: PlanContext): SortField {
  if (key.script) return bindScriptSort(key, key.script, context);
  const { index, now } = context;
  const mapped = fieldIn(index, key.field);
  const objects = mapped && objectsOf(key, context);
  if (key.distance) return { ...bindDistance(key, key.distance, mapped), objects };
  if (key.field === SCORE_KEY) return { kind: 'score', key };
  if (key.field === DOC_KEY || key.field === SHARD_DOC_KEY) return { kind: 'doc', key };
  const field = mapped ?? (key.unmappedType && index.schema.unmappedField(key.field, key.unmappedType));
  if (!field) throw shardError(index, `No mapping found for [${key.field}] in order to sort on`);
  if (field.family === 'geo')
    throw illegalArgument("can't sort on geo_point field without using specific sorting feature, like geo_distance");
  if (field.type === 'binary') throw illegalArgument("can't sort on binary field");
  checkHasDocValues(field);
  const isDate = field.family === 'number' && field.isDate;
  if (key.format !== undefined && mapped && !isDate)
    throw illegalArgument(`Field [${key.field}] of type [${field.type}] does not support custom formats`);
  const standIn = key.missing === '_first' || key.missing === '_last' ? undefined : key.missing;

  if (field.family === 'keyword') {
    if (key.mode !== undefined && key.mode !== 'min' && key.mode !== 'max')
      throw shardError(index, 'we only support AVG, MEDIAN and SUM on number based fields');
    if (key.numericType)
      throw shardError(index, `[numeric_type] option cannot be set on a non-numeric field, got ${field.type}`);
    return { kind: 'keyword', key, objects, field, missing: standIn === undefined ? null : sortTermOf(field, standIn) };
  }
  const isAsStored = key.numericType === undefined || (key.numericType === 'long' && field.hasNanos);
  const numbers = isAsStored ? field : NUMERIC_TYPES[key.numericType];
  if (numbers.hasNanos && !isDate) throw illegalArgument(`[numeric_type] cannot make nanoseconds of a [${field.type}]`);
  const missing =
    standIn === undefined
      ? EXTREMES[numbers.width][Number((key.missing === '_last') !== key.descending)]
      : sortNumberOf(field, numbers, standIn, key.format, now);
  return { kind: 'number', key, objects, field, numbers, missing };
}

/** Takes the fields of each index. */
export function checkSortTypesAgree([first, ...others]: readonly (readonly SortField[])[]): void {
  for (const fields of others) {
    const clash = fields.find((field, i) => field.kind !== first[i].kind);
    if (clash)
      throw illegalArgument(`Can't sort on [${clash.key.field}]: it is a number in one index and text in another`);
  }
}

export function usesScore(sortField: SortField): boolean {
  return sortField.kind === 'score' || (sortField.kind === 'script' && sortField.script.usesScore);
}

function bindScriptSort(key: SortKey, { spec, isText }: ScriptSort, context: PlanContext): SortField {
  if (isText && key.nested) throw unsupported('[nested] in a script sort of type [string]');
  const { index, job, now, surroundings } = context;
  const nestedPath = key.nested?.levels.at(-1)?.path ?? context.nestedPath;
  const script = bindScript(spec, isText ? 'string_sort' : 'number_sort', {
    index,
    job,
    now,
    surroundings,
    nestedPath,
  });
  return { kind: 'script', key, script, objects: objectsOf(key, context) };
}

function bindDistance(key: SortKey, sort: DistanceSort, field: Field | undefined): SortField {
  if (field ? field.family !== 'geo' || !field.hasDocValues : !sort.ignoresUnmapped)
    throw illegalArgument(`failed to find mapper for [${key.field}] for geo distance based sort`);
  const distance = { ...sort, origins: sort.origins.map((origin) => validPoint(origin, sort.validation)) };
  return { kind: 'distance', key, field: field as GeoField | undefined, distance };
}

function objectsOf({ nested }: SortKey, context: PlanContext): SortedObjects | undefined {
  const wrong = nested?.levels.find(({ path }) => !context.index.schema.isNested(path));
  if (wrong) throw shardError(context.index, `[nested] failed to find nested object under path [${wrong.path}]`);
  return nested && new SortedObjects(nested, context);
}

/** A request's value as a keyword's sort values are. */
export function sortTermOf(field: KeywordField, value: JsonScalar): string {
  return String(field.spell ? field.termOf(value) : value);
}

/** A request's value as a number field's sort values are. An integer is one of those, unless it is text in a `format`. */
export function sortNumberOf(
  field: NumberField,
  numbers: NumberKind,
  value: JsonScalar,
  format: string | undefined,
  now: number,
): Long {
  const isPlain =
    typeof value === 'string' ? format === undefined && /^-?\d+$/.test(value) : typeof value !== 'boolean';
  if (field.isDate && !isPlain) {
    const [millis, nanos] = cellOf(field, field.valueOf(value, { now, format }));
    return valueOfCell(numbers, millis, field.hasNanos && !numbers.hasNanos ? 0 : nanos);
  }
  if (numbers.width === 'double') return toDouble(value);
  if (numbers.width === 'float') return Math.fround(toDouble(value));
  return numbers === field && !field.isDate ? field.valueOf(value, { now }) : toLongValue(value);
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
  if (value === null || sortField.kind === 'doc') return value;
  if (typeof value === 'string') return (sortField.kind === 'keyword' && sortField.field.spell?.(value)) || value;
  if (sortField.kind !== 'number') return (sortField.kind === 'score' ? jsonFloat : jsonDouble)(Number(value));
  const { key, field, numbers } = sortField;
  // The stand-in for a missing date is no date, and stays a number that `search_after` can take.
  if (key.format !== undefined && field.isDate && field.formatter && !EXTREMES[numbers.width].includes(value))
    return field.formatter({ format: key.format })(...cellOf(numbers, value));
  if (numbers.width === 'float') return jsonFloat(Number(value));
  return numbers.width === 'double' ? jsonDouble(Number(value)) : value;
}
