import { ApiError, illegalArgument } from '../../../common/errors.ts';
import { numberOf } from '../../../script/values.ts';
import { keyTextOf, type Holder, type Listed, type Result } from './results.ts';

export const GAP_POLICIES = ['skip', 'insert_zeros', 'keep_values'] as const;
export type GapPolicy = (typeof GAP_POLICIES)[number];

/** An aggregation, and what is wanted of it: a metric's value or, in quotes, a bucket. */
export interface PathElement {
  readonly name: string;
  readonly key: string | undefined;
}

/** NaN for a gap, and undefined where the path leads to nothing. */
export type BucketReader = (bucket: Holder) => number | undefined;

/** Elements are `name` or `name[key]`, with `>` between them. The last may also be `name.key`. */
export function parsePath(path: string): PathElement[] {
  const texts = path.split('>').flatMap((text) => text.trim() || []);
  return texts.map((text, i) => {
    const bracket = text.indexOf('[');
    const split = bracket < 0 && i === texts.length - 1 ? text.lastIndexOf('.') : bracket;
    if (split < 0) return { name: text, key: undefined };
    const key = text.slice(split + 1, bracket < 0 ? undefined : -1);
    if (split > 0 && key !== '' && (bracket < 0 || text.endsWith(']'))) return { name: text.slice(0, split), key };
    throw new ApiError('aggregation_execution_exception', `Invalid path element [${text}] in path [${path}]`);
  });
}

export function stepsOf(path: string): string[] {
  return parsePath(path).flatMap(({ name, key }) => (key === undefined ? [name] : [name, key]));
}

export function bucketReader(steps: readonly string[], gapPolicy: GapPolicy): BucketReader {
  const countsWhenEmpty = gapPolicy === 'keep_values' || (steps.length === 1 && steps[0] === '_count');
  const gap = gapPolicy === 'insert_zeros' ? 0 : NaN;
  return (bucket) => {
    const value = valueInBucket(bucket, steps, 0);
    if (value === undefined) return undefined;
    return Number.isFinite(value) && (bucket.docCount > 0 || countsWhenEmpty) ? value : gap;
  };
}

function valueInBucket(bucket: Holder, steps: readonly string[], at: number): number | undefined {
  if (at === steps.length) throw notANumber(`got: [Bucket] at aggregation [${steps.at(-2) ?? ''}]`);
  const [step, isLast] = [steps[at], at === steps.length - 1];
  if (step === '_count') return isLast ? bucket.docCount : undefined;
  if (step === '_key') {
    const key = numberOf(bucket.key);
    if (key === undefined) throw notANumber('got: [String] at aggregation [_key]');
    return isLast ? key : undefined;
  }
  const result = bucket.results.find(({ name }) => name === step);
  return result && valueIn(result, steps, at + 1);
}

function valueIn(result: Result, steps: readonly string[], at: number): number | undefined {
  const { name } = result;
  const step = steps.at(at);
  if (result.kind === 'whole') {
    const value = at < steps.length - 1 ? undefined : result.valueAt(step);
    if (value !== undefined) return value;
    if (step === undefined) throw notANumber(`but [${name}] contains multiple values. Please specify which to use.`);
    throw illegalArgument(`path not supported for [${name}]: [${steps.slice(at).join(', ')}]`);
  }
  if (step === undefined) throw notANumber(`got: [buckets] at aggregation [${name}]`);
  if (result.kind === 'listed') return valueInList(result, steps, at);
  if (step === '_count' || result.results.some((inner) => inner.name === step)) return valueInBucket(result, steps, at);
  throw illegalArgument(`Cannot find an aggregation named [${step}] in [${name}]`);
}

function valueInList(list: Listed, steps: readonly string[], at: number): number | undefined {
  const step = steps[at];
  if (step === '_bucket_count') return list.buckets.length;
  if (!step.startsWith("'") || !step.endsWith("'")) throw notANumber(`got: [Object[]] at aggregation [${list.name}]`);
  // Of buckets whose keys are formatted alike, the first counts.
  list.byKey ??= new Map(list.buckets.toReversed().map((bucket) => [keyTextOf(bucket), bucket]));
  const bucket = list.byKey.get(step.slice(1, -1));
  return bucket && valueInBucket(bucket, steps, at + 1);
}

function notANumber(detail: string): ApiError {
  return new ApiError(
    'aggregation_execution_exception',
    `buckets_path must reference either a number value or a single value numeric metric aggregation, ${detail}`,
  );
}
