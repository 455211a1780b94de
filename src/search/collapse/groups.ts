import { ApiError, illegalArgument } from '../../common/errors.ts';
import type { Long } from '../../common/long.ts';
import type { Schema } from '../../index/mapping/schema.ts';
import type { Job, Task } from '../../runtime/job.ts';
import type { Segment } from '../../segment/segment.ts';
import { ColumnFilter } from '../match/column-filter.ts';
import type { Matcher } from '../match/matcher.ts';

/** What the documents of one group have in the field that hits are collapsed by. Null if they have nothing. */
export type GroupKey = string | Long | null;

/** Narrows a search to some groups, or to all others. */
export interface GroupFilter {
  readonly field: string;
  readonly keys: readonly GroupKey[];
  readonly isExcluding: boolean;
}

const NOT_PLAIN_NUMBERS = ['boolean', 'date', 'date_nanos', 'scaled_float'];

/** The name of the column that holds a field's keys. */
export function groupColumnOf(schema: Schema, name: string): string {
  const field = schema.field(name);
  const refusal = (reason: string): ApiError => new ApiError('search_exception', reason);
  if (!field) throw refusal(`no mapping found for \`${name}\` in order to collapse on`);
  if (field.type !== 'keyword' && (field.family !== 'number' || NOT_PLAIN_NUMBERS.includes(field.type)))
    throw refusal(`unknown type for collapse field \`${name}\`, only keywords and numbers are accepted`);
  if (!field.hasDocValues) throw refusal(`cannot collapse on field \`${name}\` without \`doc_values\``);
  return field.name;
}

/** A repeatable step. */
export function groupOf(segment: Segment, columnName: string, doc: number): GroupKey {
  const { column, terms } = segment.fields.get(columnName) ?? {};
  const [value, second] = column?.valuesOf(doc) ?? [];
  if (second !== undefined)
    throw illegalArgument(`failed to collapse on [${columnName}], the collapse field must be single valued`);
  if (value === undefined) return null;
  if (terms) return terms.textOf(Number(value));
  // One number must have one form, to be found in a set.
  return typeof value === 'bigint' && BigInt(Number(value)) === value ? Number(value) : value;
}

export function* inGroups(
  matcher: Matcher,
  { field, keys, isExcluding }: GroupFilter,
  schema: Schema,
  segment: Segment,
  job: Job,
): Task<Matcher | undefined> {
  const { column, terms } = (yield* job.once(() => segment.fields.get(groupColumnOf(schema, field)))) ?? {};
  if (!column) return keys.includes(null) === isExcluding ? undefined : matcher;
  const values = new Set<Long | undefined>();
  for (const key of keys) {
    if (key === null) values.add(undefined);
    else if (typeof key !== 'string') {
      if (!terms) values.add(key);
    } else if (terms) {
      const [cursor, term] = [terms.cursor(), Buffer.from(key)];
      if (yield* job.once(() => cursor.seekExact(term, 0, term.length))) values.add(cursor.ordinal);
    }
  }
  if (values.size === 0) return isExcluding ? matcher : undefined;
  return new ColumnFilter(matcher, column, (value) => values.has(value) !== isExcluding, job);
}
