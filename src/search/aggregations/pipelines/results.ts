import { JsonScanner, Token } from '../../../json/scanner.ts';
import type { Job, Task } from '../../../runtime/job.ts';
import { readValue } from '../../../script/json-values.ts';
import { textOf, type Value } from '../../../script/values.ts';
import type { Output } from '../output.ts';

// Results that pipelines read or change are held as a tree of the pieces of their text, which is joined at the end.

export type Result = Whole | Single | Listed;

/** A metric, or an aggregation that no pipeline looks into. */
export interface Whole {
  readonly kind: 'whole';
  readonly name: string;
  readonly text: string;
  /** Without a key, the value of a metric that has just one. */
  readonly valueAt: (key: string | undefined) => number | undefined;
}

/** What has sub-aggregations. `text` is all that comes before them. */
export interface Holder {
  readonly text: string;
  readonly docCount: number;
  readonly key: Value;
  results: Result[];
}

export interface Single extends Holder {
  readonly kind: 'single';
  readonly name: string;
}

export interface Bucket extends Holder {
  /** The key as text, where that is not just its spelling. */
  readonly label: string | undefined;
}

export interface BucketList {
  /** The text on each side of the buckets. */
  readonly before: string;
  readonly after: string;
  buckets: Bucket[];
}

export interface Listed extends BucketList {
  readonly kind: 'listed';
  readonly name: string;
  /** Is made when a path first asks for a bucket by its key, by which time the buckets are final. */
  byKey?: ReadonlyMap<string, Bucket>;
}

/** What the heap spends on a node of the tree, beside the characters of its text. */
export const BYTES_PER_NODE = 256;
const BUCKETS_BETWEEN_BREAKS = 256;

export function keyTextOf({ label, key }: Bucket): string {
  return label ?? textOf(key);
}

/** Finds the buckets in the text of an object that has them, and has been written without sub-aggregations. */
export function* readBuckets(text: string, job: Job): Task<BucketList> {
  const bytes = Buffer.from(text);
  job.charge(bytes.length);
  const scanner = new JsonScanner().reset(bytes);
  scanner.peek();
  for (scanner.firstKey(); scanner.text() !== 'buckets'; scanner.nextKey()) scanner.skipValue();
  const isKeyed = scanner.peek() === Token.Object;
  const before = bytes.toString('utf8', 0, scanner.position + 1);
  const buckets: Bucket[] = [];
  let start = scanner.position + 1;
  let more = isKeyed ? scanner.firstKey() : scanner.firstElement();
  for (; more; more = isKeyed ? scanner.nextKey() : scanner.nextElement()) {
    job.charge(BYTES_PER_NODE);
    buckets.push(readBucket(scanner, start, isKeyed ? scanner.text() : undefined, buckets.length));
    start = scanner.position + 1;
    if (buckets.length % BUCKETS_BETWEEN_BREAKS === 0 && job.sliceIsOver()) yield;
  }
  job.charge(-bytes.length);
  return { before, after: bytes.toString('utf8', scanner.position - 1), buckets };
}

/** A bucket that shows no key is known by its name, or else by its place. */
function readBucket(scanner: JsonScanner, start: number, name: string | undefined, place: number): Bucket {
  let key: Value = name ?? String(place);
  let label: string | undefined;
  let docCount = 0;
  scanner.peek();
  for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
    const member = scanner.text();
    const value = readValue(scanner);
    if (member === 'key') key = value;
    else if (member === 'key_as_string') label = textOf(value);
    else if (member === 'doc_count') docCount = Number(value);
  }
  return { text: scanner.bytes.toString('utf8', start, scanner.position - 1), docCount, key, label, results: [] };
}

/** Writes each result as a member, with `separator` before the first. */
export function* writeResults(results: readonly Result[], separator: string, out: Output, job: Job): Task<void> {
  for (const [i, result] of results.entries()) {
    const comma = i === 0 ? separator : ',';
    if (result.kind === 'whole') out.write(comma + result.text);
    else if (result.kind === 'single') yield* writeHolder(result, comma, out, job);
    else {
      out.write(comma + result.before);
      for (const [at, bucket] of result.buckets.entries()) yield* writeHolder(bucket, at === 0 ? '' : ',', out, job);
      out.write(result.after);
    }
  }
}

function* writeHolder({ text, results }: Holder, comma: string, out: Output, job: Job): Task<void> {
  out.write(comma + text);
  yield* writeResults(results, ',', out, job);
  out.write('}');
  if (out.isDueForBreak() && job.sliceIsOver()) yield;
}
