import { illegalArgument, validationFailed } from '../../../common/errors.ts';
import { isJsonObject, type Json } from '../../../json/value.ts';
import { Members } from '../../../request/members.ts';
import type { Task } from '../../../runtime/job.ts';
import { Double, numberOf, type Value } from '../../../script/values.ts';
import { compareDoubles } from '../buckets/bucket-order.ts';
import { selectFirst } from '../buckets/select-first.ts';
import { readGapPolicy, readPositive, type PipelineOptions, type PipelineType } from './pipeline.ts';
import type { Bucket } from './results.ts';
import type { Stage } from './stage.ts';

interface Options extends PipelineOptions {
  /** For each path, 1 if it ascends and -1 if it descends. */
  readonly signs: readonly number[];
  readonly from: number;
  readonly size: number;
}

/** Undefined for a gap. */
type SortReader = (bucket: Bucket) => Value | undefined;

const NOT_FIELDS = ['_score', '_script', '_geo_distance'];
const BYTES_PER_VALUE = 48;

export const bucketSort: PipelineType<Options> = {
  input: 'parent',
  errorType: 'x_content_parse_exception',

  parse(members) {
    const sort = members.list('sort') ?? [];
    const criteria = members.within('sort', () => sort.flatMap(parseCriteria));
    const [from, size] = [members.integer('from') ?? 0, readPositive(members, 'size') ?? Infinity];
    const gapPolicy = readGapPolicy(members);
    members.finish();
    if (from < 0) throw members.error(`[from] must be a non-negative integer: [${from}]`);
    if (criteria.length === 0 && from === 0 && size === Infinity) {
      throw validationFailed(
        '[bucket_sort] is configured to perform nothing. Please set either of [sort, size, from] to use bucket_sort',
      );
    }
    return { paths: criteria.map(([path]) => path), signs: criteria.map(([, sign]) => sign), from, size, gapPolicy };
  },

  create(options, stage) {
    const { paths, from, size } = options;
    const readers = paths.map((path) => sortReader(path, stage));
    return function* (buckets) {
      const ordered = readers.length === 0 ? buckets : yield* firstInOrder(buckets, readers, options, stage);
      return ordered.slice(from, from + size);
    };
  },
};

function parseCriteria(json: Json): [path: string, sign: number][] {
  if (typeof json !== 'string' && !isJsonObject(json))
    throw illegalArgument('malformed sort format, either start with array, object, or an actual string');
  return Object.entries(typeof json === 'string' ? { [json]: 'asc' } : json).map(([path, how]) => {
    if (NOT_FIELDS.includes(path))
      throw illegalArgument(`[bucket_sort] only supports field based sorting; incompatible sort: [${path}]`);
    const members = new Members(isJsonObject(how) ? how : { order: how }, 'field_sort', 'x_content_parse_exception');
    const order = members.choice('order', ['asc', 'desc']);
    // These ask for what happens anyway.
    members.choice('missing', ['_last']);
    members.string('unmapped_type');
    members.finish(['mode', 'nested', 'numeric_type']);
    return [path, order === 'desc' ? -1 : 1];
  });
}

function sortReader(path: string, stage: Stage): SortReader {
  if (path === '_key') return ({ key }) => key;
  const read = stage.reader(path);
  return (bucket) => {
    const value = read(bucket) ?? NaN;
    return Number.isNaN(value) ? undefined : new Double(value);
  };
}

/** Ties keep their order. A bucket that has only gaps is dropped, unless gaps are to be zeros. */
function* firstInOrder(buckets: Bucket[], readers: SortReader[], options: Options, stage: Stage): Task<Bucket[]> {
  const { signs, from, size, gapPolicy } = options;
  const bytes = buckets.length * (readers.length + 1) * BYTES_PER_VALUE;
  stage.job.charge(bytes);
  const rows: (Value | undefined)[][] = [];
  const places = new Int32Array(buckets.length);
  let count = 0;
  yield* stage.each(buckets, (bucket, place) => {
    rows.push(readers.map((read) => read(bucket)));
    if (gapPolicy === 'insert_zeros' || rows[place].some((value) => value !== undefined)) places[count++] = place;
  });
  const compare = (a: number, b: number): number => {
    for (let i = 0; i < signs.length; i++) {
      const [left, right] = [rows[a][i], rows[b][i]];
      const isGap = left === undefined || right === undefined;
      const order = isGap
        ? Number(right !== undefined) - Number(left !== undefined)
        : signs[i] * compareKeys(left, right);
      if (order !== 0) return order;
    }
    return a - b;
  };
  const wanted = Math.min(count, from + size);
  yield* selectFirst(places, count, wanted, compare, stage.job);
  stage.job.charge(-bytes);
  return Array.from(places.subarray(0, wanted), (place) => buckets[place]);
}

/** Keys that have several parts are compared part by part. A missing part comes first. */
function compareKeys(a: Value, b: Value): number {
  if (a instanceof Double || b instanceof Double)
    return compareDoubles(numberOf(a) ?? Number(a), numberOf(b) ?? Number(b));
  if (a === null || b === null) return Number(a !== null) - Number(b !== null);
  if (typeof a !== 'object' && typeof b !== 'object') return a < b ? -1 : Number(a > b);
  const [left, right] = [a, b].map((parts) => [...(parts as Value[] | Map<Value, Value>).values()]);
  return left.reduce<number>((order, part, i) => order || compareKeys(part, right[i]), 0);
}
