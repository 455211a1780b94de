import type { Members } from '../../../request/members.ts';
import { bucketReader, stepsOf } from './buckets-path.ts';
import { finishWithPath, type PipelineOptions, type PipelineType } from './pipeline.ts';
import type { Bucket, Listed } from './results.ts';
import type { Outcome, Stage } from './stage.ts';

/** The buckets of a sibling that are not gaps, and their values. */
export interface Sample {
  readonly kept: Bucket[];
  readonly values: number[];
}

/** A pipeline that sums up the buckets of an aggregation beside it. */
export function siblingPipeline<Own extends object>(
  summarizer: (stage: Stage, own: Own) => (sample: Sample) => Outcome,
  readOwn: (members: Members) => Own = () => ({}) as Own,
): PipelineType<PipelineOptions & Own> {
  return {
    input: 'sibling',
    errorType: 'parsing_exception',
    parse: (members) => ({ ...readOwn(members), ...finishWithPath(members) }),
    create(options, stage) {
      const [siblingName, ...steps] = stepsOf(options.paths[0]);
      const read = bucketReader(steps, options.gapPolicy);
      const summarize = summarizer(stage, options);
      return function* (holders) {
        for (const holder of holders) {
          // A bucket that a prediction has added has no other aggregations.
          const sibling = holder.results.find((result): result is Listed => result.name === siblingName);
          const sample = yield* stage.withoutGaps(sibling?.buckets ?? [], read);
          stage.add(holder, summarize(sample));
          if (stage.job.sliceIsOver()) yield;
        }
        return holders;
      };
    },
  };
}

export function sumOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}
