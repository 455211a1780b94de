import { ApiError, illegalArgument } from '../../../common/errors.ts';
import { isJsonObject, type Json } from '../../../json/value.ts';
import type { Members } from '../../../request/members.ts';
import { withRoom, type Meter } from '../../../runtime/memory.ts';
import { parsingError } from '../../queries/query-type.ts';
import { NO_BUCKET, type Children, type SortValue } from '../aggregator.ts';
import { NO_DOUBLES } from '../values/no-values.ts';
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
  const valueOf = remembered(sortValueAt(path, buckets.children), buckets.job);
  return (a, b) => {
    const left = valueOf(a);
    const right = valueOf(b);
    // A bucket that has no value comes last in either direction.
    if (Number.isNaN(left) || Number.isNaN(right)) return Number(Number.isNaN(left)) - Number(Number.isNaN(right));
    return sign * compareDoubles(left, right);
  };
}

/** As Java does, it puts -0 before 0, and NaN last. */
export function compareDoubles(a: number, b: number): number {
  if (a < b) return -1;
  if (a > b) return 1;
  if (a !== b) return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  return a === 0 ? Number(Object.is(b, -0)) - Number(Object.is(a, -0)) : 0;
}

/** A sort asks for a value many times, and some, such as a percentile, take long to work out. */
function remembered(valueOf: SortValue, meter: Meter): SortValue {
  /** For each bucket from `NO_BUCKET` on, whether its value is known, and the value. */
  let cells = NO_DOUBLES;
  return (bucket) => {
    const at = 2 * (bucket - NO_BUCKET);
    cells = withRoom(meter, cells, at + 2);
    if (cells[at] === 0) [cells[at], cells[at + 1]] = [1, valueOf(bucket)];
    return cells[at + 1];
  };
}

/** A path is `name`, `name.key` or `name[key]`, after any number of `single_bucket>`. */
function sortValueAt(path: string, own: Children): SortValue {
  const invalid = (problem: string): ApiError =>
    new ApiError('aggregation_execution_exception', `Invalid aggregation order path [${path}]. ${problem}`);
  const unknown = (name: string): ApiError =>
    invalid(
      `The provided aggregation [${name}] either does not exist, or is a pipeline aggregation and cannot be used to sort the buckets.`,
    );
  const steps = path.split('>').map((step) => step.trim());
  let children = own;
  for (const name of steps.slice(0, -1)) {
    const child = children.named(name);
    if (!child) throw unknown(name);
    if (!child.inner)
      throw invalid(`A path can only lead through single-bucket aggregations, and [${name}] is not one.`);
    children = child.inner;
  }
  const [name, key] = splitKey(steps[steps.length - 1], children);
  const child = children.named(name);
  if (!child) throw unknown(name);
  if (!child.sortValue)
    throw invalid(`Buckets can only be sorted on a single-bucket or a metrics aggregation, and [${name}] is neither.`);
  const valueOf = child.sortValue(key);
  if (valueOf) return valueOf;
  throw invalid(
    key === undefined
      ? 'When ordering on a multi-value metrics aggregation a metric name must be specified.'
      : `Unknown metric name [${key}] on aggregation [${name}]`,
  );
}

/** Names may have dots, and so may keys, as in `load.99.9`. */
function splitKey(step: string, children: Children): [name: string, key: string | undefined] {
  const bracket = step.endsWith(']') ? step.indexOf('[') : -1;
  if (bracket > 0) return [step.slice(0, bracket), step.slice(bracket + 1, -1)];
  const last = step.lastIndexOf('.');
  const dot = [last, step.lastIndexOf('.', last - 1)].find((at) => at > 0 && children.named(step.slice(0, at)));
  return dot === undefined ? [step, undefined] : [step.slice(0, dot), step.slice(dot + 1)];
}
