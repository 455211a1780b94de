import { numberOf } from '../../../script/values.ts';
import type { PipelineType } from './pipeline.ts';
import { bucketFunction, finishWithScript, type ScriptedOptions } from './scripted.ts';

export const bucketScript: PipelineType<ScriptedOptions> = {
  input: 'parent',
  errorType: 'x_content_parse_exception',
  parse: (members) => ({ format: members.string('format'), ...finishWithScript(members) }),

  create(options, stage) {
    const script = bucketFunction(options, 'bucket_aggregation', stage);
    const skipsGaps = options.gapPolicy !== 'insert_zeros';
    return (buckets) =>
      stage.each(buckets, (bucket) => {
        const values = script.read(bucket);
        if (skipsGaps && values.some((value) => Number.isNaN(value ?? NaN))) return;
        const result = numberOf(script.run(values));
        if (result !== undefined) stage.add(bucket, stage.simpleValue(result));
      });
  },
};
