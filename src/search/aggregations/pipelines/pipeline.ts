import { illegalArgument, type ErrorType } from '../../../common/errors.ts';
import type { Members } from '../../../request/members.ts';
import type { Task } from '../../../runtime/job.ts';
import { parseScript, type ScriptSpec } from '../../../script/script-spec.ts';
import type { Aggregator } from '../aggregator.ts';
import { GAP_POLICIES, type GapPolicy } from './buckets-path.ts';
import type { Bucket } from './results.ts';
import type { Stage } from './stage.ts';

export interface PipelineOptions {
  /** All that it reads. */
  readonly paths: readonly string[];
  readonly gapPolicy: GapPolicy;
  readonly format?: string;
}

/** An aggregation that works on the results of others. */
export interface PipelineType<Options extends PipelineOptions> {
  /** Whose buckets it reads: a sibling's, its parent's, or its parent's if that is a histogram without holes. */
  readonly input: 'sibling' | 'parent' | 'series';
  /** OpenSearch's parsers differ in the type of their errors. */
  readonly errorType: ErrorType;
  parse(members: Members): Options;
  create(options: Options, stage: Stage): Pipeline;
}

/** Takes the buckets in which it stands, for one owner, and gives those that are to be shown. */
export type Pipeline = (buckets: Bucket[], parent: Aggregator | undefined) => Task<Bucket[]>;

/** Reads the options of a pipeline that has one path, after the type's own, and refuses any member that is left. */
export function finishWithPath(members: Members, gapPolicy = readGapPolicy(members)): PipelineOptions {
  const [paths = [], format] = [members.strings('buckets_path'), members.string('format')];
  members.finish();
  if (paths.length === 1) return { paths, gapPolicy, format };
  throw members.error(
    paths.length > 0 ? '[buckets_path] must be a single path' : 'Missing required field [buckets_path]',
  );
}

export function readGapPolicy(members: Members): GapPolicy {
  return members.choice('gap_policy', GAP_POLICIES, 'parsing_exception') ?? 'skip';
}

export function readPositive(members: Members, name: string): number | undefined {
  const count = members.integer(name);
  if (count === undefined || count > 0) return count;
  throw members.error(`[${name}] must be a positive, non-zero integer, but is [${count}]`);
}

export function readRequiredScript(members: Members): ScriptSpec {
  const script = required(members.any('script'), 'script');
  return members.within('script', () => parseScript(script));
}

export function required<T>(value: T | undefined, name: string): T {
  if (value === undefined) throw illegalArgument(`Required [${name}]`);
  return value;
}
