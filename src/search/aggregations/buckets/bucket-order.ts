import { ApiError, illegalArgument } from '../../../common/errors.ts';
import { isJsonObject, type Json } from '../../../json/value.ts';
import type { Members } from '../../../request/members.ts';
import { parsingError } from '../../queries/query-type.ts';
import type { SortValue } from '../aggregator.ts';
import type { MergedBuckets } from './merged-buckets.ts';
import type { Comparator } from './select-first.ts';

export interface OrderCriterion {
  /** `_key`, `_count`, or a sub-aggregation and which of its values. */
  readonly path: string;
  readonly descending: boolean;
}

export const KEY_PATH = '_key';
export const COUNT_PATH = '_count';
const OLDER_KEY_PATHS = ['_term', '_time'];

export function readOrder(members: Members): OrderCriterion[] | undefined {
  const list = members.list('order');
  return members.within('order', () => {
    if (list?.length === 0) throw parsingError('Must specify at least one field for [order]');
    return list?.map(parseCriterion);
  });
}

/** Of several members, OpenSearch takes the last. */
function parseCriterion(json: Json): OrderCriterion {
  const last = isJsonObject(json) ? Object.entries(json).at(-1) : undefined;
  if (!last) throw parsingError('Must specify at least one field for [order]');
  const [path, direction] = last;
  if (typeof direction !== 'string' || !/^(asc|desc)$/i.test(direction))
    throw parsingError(`The direction of the order by [${path}] must be [asc] or [desc]`);
  return { path: OLDER_KEY_PATHS.includes(path) ? KEY_PATH : path, descending: direction.toLowerCase() === 'desc' };
}

export function readMinDocCount(members: Members, name = 'min_doc_count'): number | undefined {
  const count = members.double(name);
  return members.within(name, () => {
    if (count === undefined) return undefined;
    if (count > -1) return Math.trunc(count);
    throw illegalArgument(`[${name}] must be greater than or equal to 0. Found [${count}]`);
  });
}

/** Buckets are ordered by their values, and then by their keys, which never tie. */
export interface BucketOrder {
  /** Undefined if only keys count. */
  readonly compareValues: Comparator | undefined;
  /** 1 for ascending keys, and -1 for descending ones. */
  readonly keySign: number;
}

export function bindOrder(criteria: readonly OrderCriterion[], buckets: MergedBuckets): BucketOrder {
  const comparators = criteria.map((criterion) =>
    criterion.path === KEY_PATH ? undefined : comparatorOf(criterion, buckets),
  );
  let compareValues: Comparator | undefined;
  for (const first of comparators.toReversed()) {
    const rest = compareValues;
    compareValues = first && rest ? (a, b) => first(a, b) || rest(a, b) : first;
  }
  return { compareValues, keySign: criteria.find(({ path }) => path === KEY_PATH)?.descending ? -1 : 1 };
}

function comparatorOf({ path, descending }: OrderCriterion, buckets: MergedBuckets): Comparator {
  const sign = descending ? -1 : 1;
  if (path === COUNT_PATH) return (a, b) => sign * (buckets.countOf(a) - buckets.countOf(b));
  const valueOf = sortValueAt(path, buckets);
  return (a, b) => {
    const left = valueOf(a);
    const right = valueOf(b);
    // A bucket that has no value comes last in either direction.
    if (Number.isNaN(left) || Number.isNaN(right)) return Number(Number.isNaN(left)) - Number(Number.isNaN(right));
    return sign * compareDoubles(left, right);
  };
}

/** As Java does, it puts -0 before 0. */
export function compareDoubles(a: number, b: number): number {
  if (a !== b) return a < b ? -1 : 1;
  return Number(Object.is(b, -0)) - Number(Object.is(a, -0));
}

/** A path is `name`, `name.key` or `name[key]`. */
function sortValueAt(path: string, { children }: MergedBuckets): SortValue {
  const invalid = (problem: string): ApiError =>
    new ApiError('aggregation_execution_exception', `Invalid aggregation order path [${path}]. ${problem}`);
  const split = path.endsWith(']') ? path.indexOf('[') : path.lastIndexOf('.');
  const name = split < 0 ? path : path.slice(0, split);
  const key = split < 0 ? undefined : path.slice(split + 1, path.endsWith(']') ? -1 : undefined);
  const child = children.named(name);
  if (!child) throw invalid(`The provided aggregation [${name}] is not one of the buckets' own sub-aggregations.`);
  if (!child.sortValue) throw invalid(`Buckets can only be sorted on a metrics aggregation, and [${name}] is not one.`);
  const valueOf = child.sortValue(key);
  if (valueOf) return valueOf;
  throw invalid(
    key === undefined
      ? 'When ordering on a multi-value metrics aggregation a metric name must be specified.'
      : `Unknown metric name [${key}] on metrics aggregation [${name}]`,
  );
}
