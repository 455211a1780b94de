import { ApiError, illegalArgument } from '../../common/errors.ts';
import { isJsonObject, type Json, type JsonScalar } from '../../json/value.ts';
import { Members } from '../../request/members.ts';

export const SCORE_KEY = '_score';
export const DOC_KEY = '_doc';
/** Like `DOC_KEY`, but distinct across the indices of a search. */
export const SHARD_DOC_KEY = '_shard_doc';

const MODES = ['min', 'max', 'sum', 'avg', 'median'] as const;
/** How a document's several values become the one that it sorts by. */
export type SortMode = (typeof MODES)[number];

export interface SortKey {
  /** A field's name, `SCORE_KEY` or `DOC_KEY`. */
  readonly field: string;
  readonly descending: boolean;
  /** `_first`, `_last`, or the value that documents without one sort as. */
  readonly missing: JsonScalar;
  readonly mode: SortMode | undefined;
  /** The type to assume in an index that does not map the field. */
  readonly unmappedType: string | undefined;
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

function parseKey(field: string, options: Json): SortKey {
  if (field === '_script' || field === '_geo_distance') {
    throw new ApiError('illegal_argument_exception', `sorting by [${field}] is not supported by Ballast`);
  }
  const members = isJsonObject(options)
    ? new Members(options, 'field_sort', 'x_content_parse_exception')
    : new Members({ order: options }, 'field_sort');
  const order = members.choice('order', ['asc', 'desc']);
  const key = {
    field,
    descending: order ? order === 'desc' : field === SCORE_KEY,
    missing: members.scalar('missing') ?? '_last',
    mode: members.choice('mode', MODES),
    unmappedType: members.string('unmapped_type'),
  };
  members.finish(['nested', 'nested_path', 'nested_filter', 'numeric_type', 'format']);
  return key;
}
