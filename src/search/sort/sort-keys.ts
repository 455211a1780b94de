import { illegalArgument } from '../../common/errors.ts';
import { isJsonObject, type Json, type JsonScalar } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { compileDateFormat } from '../../time/date-format.ts';
import { readDistanceSort, type DistanceSort } from './distance-sort.ts';
import { readNestedSort, type NestedSort } from './nested-sort.ts';
import { readScriptSort, type ScriptSort } from './script-sort.ts';
import { SORT_MODES, type SortMode } from './sort-modes.ts';

export const SCORE_KEY = '_score';
export const DOC_KEY = '_doc';
/** Like `DOC_KEY`, but distinct across the indices of a search. */
export const SHARD_DOC_KEY = '_shard_doc';

const NUMERIC_TYPES = ['long', 'double', 'date', 'date_nanos'] as const;

export interface SortKey {
  /** A field's name, `SCORE_KEY` or `DOC_KEY`. */
  readonly field: string;
  readonly descending: boolean;
  /** `_first`, `_last`, or the value that documents without one sort as. */
  readonly missing: JsonScalar;
  readonly mode: SortMode | undefined;
  /** The type to assume in an index that does not map the field. */
  readonly unmappedType?: string;
  /** The type that numbers are converted to, so that indices which map them differently can be merged. */
  readonly numericType?: (typeof NUMERIC_TYPES)[number];
  /** How the dates among a hit's sort values are spelt. */
  readonly format?: string;
  readonly nested: NestedSort | undefined;
  readonly distance?: DistanceSort;
  readonly script?: ScriptSort;
}

export function parseSort(json: Json): SortKey[] {
  return (Array.isArray(json) ? json : [json]).flatMap((item) => {
    if (typeof item === 'string') return [parseKey(item, {})];
    if (isJsonObject(item)) return Object.entries(item).map(([field, options]) => parseKey(field, options));
    throw illegalArgument('malformed sort format, within the sort array, an object, or an actual string are allowed');
  });
}

/** Reads the URL's `field:order` form. */
export function parseSortParam(items: readonly string[]): SortKey[] {
  return items.map((item) => {
    const colon = item.lastIndexOf(':');
    return colon < 0 ? parseKey(item, {}) : parseKey(item.slice(0, colon), item.slice(colon + 1));
  });
}

function parseKey(name: string, options: Json): SortKey {
  const members = isJsonObject(options)
    ? new Members(
        options,
        name === '_geo_distance' || name === '_script' ? name : 'field_sort',
        'x_content_parse_exception',
      )
    : new Members({ order: options }, 'field_sort');
  const order = members.choice('order', ['asc', 'desc']);
  const common = {
    field: name,
    descending: order ? order === 'desc' : name === SCORE_KEY,
    missing: '_last',
    mode: members.choice('mode', SORT_MODES),
    nested: readNestedSort(members),
  };
  const key = { ...common, ...readOwnOptions(name, members) };
  members.finish();
  if (key.distance && key.mode === 'sum')
    throw illegalArgument("sort_mode [sum] isn't supported for sorting by geo distance");
  if (key.script?.isText && key.mode !== undefined && key.mode !== 'min' && key.mode !== 'max')
    throw members.error(`script sort of type [string] doesn't support mode [${key.mode}]`);
  return key;
}

function readOwnOptions(name: string, members: Members): Partial<SortKey> {
  if (name === '_script') return { script: readScriptSort(members) };
  if (name === '_geo_distance') {
    const [field, distance] = readDistanceSort(members);
    return { field, distance };
  }
  const format = members.string('format');
  if (format !== undefined) compileDateFormat(format);
  return {
    missing: members.scalar('missing') ?? '_last',
    unmappedType: members.string('unmapped_type'),
    numericType: members.choice('numeric_type', NUMERIC_TYPES),
    format,
  };
}
