import { ApiError, illegalArgument } from '../../common/errors.ts';
import { LONG_MAX, LONG_MIN, type Long } from '../../common/long.ts';
import type { JsonScalar } from '../../json/value.ts';
import { toDouble, truncate } from '../../request/scalars.ts';
import type { RankedHit, SortValue } from './ranked-hit.ts';
import type { SortField } from './sort-field.ts';

/** Where a page starts: after some sort values or, in a scroll, after one hit, which also settles ties. */
export interface After {
  readonly values: readonly (JsonScalar | null)[];
  readonly hit?: RankedHit;
}

/** Of documents that tie with `after`, those in the segment with a greater number than this belong to the page. */
export function lastTiedDoc({ hit }: After, index: number, segment: number): number {
  if (!hit) return Infinity;
  const order = index - hit.index || segment - hit.segment;
  return order === 0 ? hit.doc : order < 0 ? Infinity : -1;
}

/** A value from a request, as its field's sort values are. */
export function afterValueOf(sortField: SortField, value: JsonScalar | null, now: number): SortValue {
  if (sortField.kind === 'keyword') return value === null ? null : String(value);
  if (value === null) throw illegalArgument(`The search_after value for [${sortField.key.field}] cannot be null`);
  try {
    return parseValue(sortField, value, now);
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    throw illegalArgument(`Failed to parse search_after value for field [${sortField.key.field}]: ${error.message}`);
  }
}

function parseValue(sortField: SortField, value: JsonScalar, now: number): SortValue {
  if (sortField.kind === 'index') return String(value);
  if (sortField.kind !== 'number') return sortField.kind === 'score' ? Math.fround(toDouble(value)) : toDouble(value);
  const { field } = sortField;
  if (field.width === 'float') return Math.fround(toDouble(value));
  if (field.width === 'double') return toDouble(value);
  if (typeof value === 'boolean' || (typeof value === 'string' && !/^-?\d+$/.test(value)))
    return field.valueOf(value, { now });
  return withinLongs(truncate(value).whole);
}

/** A JavaScript client sends the stand-in for a missing long back rounded, and so a little out of range. */
function withinLongs(value: Long): Long {
  return value > LONG_MAX ? LONG_MAX : value < LONG_MIN ? LONG_MIN : value;
}
