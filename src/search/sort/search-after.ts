import { ApiError, illegalArgument } from '../../common/errors.ts';
import type { JsonScalar } from '../../json/value.ts';
import { toDouble, truncate } from '../../request/scalars.ts';
import type { RankedHit, SortValue } from './ranked-hit.ts';
import { EXTREMES, sortNumberOf, sortTermOf, type SortField } from './sort-field.ts';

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

/** The values that a page's hits come after, as the fields of one index have them. */
export function afterValuesOf({ values, hit }: After, sortFields: readonly SortField[]): readonly SortValue[] {
  if (hit) return hit.values;
  return sortFields.map((sortField, i) => {
    try {
      return parseValue(sortField, values[i]);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      throw illegalArgument(`Failed to parse search_after value for field [${sortField.key.field}]: ${error.message}`);
    }
  });
}

function parseValue(sortField: SortField, value: JsonScalar | null): SortValue {
  if (sortField.kind === 'keyword') return value === null ? null : sortTermOf(sortField.field, value);
  if (sortField.key.script?.isText) return value === null ? null : String(value);
  if (value === null) throw illegalArgument('it cannot be null');
  if (sortField.kind !== 'number') return sortField.kind === 'score' ? Math.fround(toDouble(value)) : toDouble(value);
  const { key, field, numbers } = sortField;
  const isSpelt =
    typeof value === 'string' ? key.format !== undefined || !/^-?\d+$/.test(value) : typeof value === 'boolean';
  if (isSpelt || numbers.width === 'float' || numbers.width === 'double')
    return sortNumberOf(field, numbers, value, key.format, Date.now());
  // A JavaScript client sends the stand-in for a missing long back rounded, and so a little out of range.
  const [least, greatest] = EXTREMES[numbers.width === 'int' ? 'long' : numbers.width];
  const { whole } = truncate(value);
  return whole > greatest ? greatest : whole < least ? least : whole;
}
