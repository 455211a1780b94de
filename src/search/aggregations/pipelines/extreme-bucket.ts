import { stringifyJson } from '../../../json/stringify.ts';
import type { PipelineOptions, PipelineType } from './pipeline.ts';
import { keyTextOf } from './results.ts';
import { siblingPipeline } from './sibling.ts';

export const minBucket = extremeBucket(Infinity, (value, best) => value < best);
export const maxBucket = extremeBucket(-Infinity, (value, best) => value > best);

/** Gives the best value, and the keys of all the buckets that have it. */
function extremeBucket(worst: number, beats: (value: number, best: number) => boolean): PipelineType<PipelineOptions> {
  return siblingPipeline((stage) => ({ kept, values }) => {
    const extreme = values.reduce((best, value) => (beats(value, best) ? value : best), worst);
    const keys = kept.filter((_, i) => values[i] === extreme).map(keyTextOf);
    const { members, valueAt } = stage.simpleValue(extreme);
    return { typeName: 'bucket_metric_value', members: `${members},"keys":${stringifyJson(keys)}`, valueAt };
  });
}
