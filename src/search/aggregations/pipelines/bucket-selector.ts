import type { PipelineType } from './pipeline.ts';
import type { Bucket } from './results.ts';
import { bucketFunction, finishWithScript, type ScriptedOptions } from './scripted.ts';

/** Gaps are not skipped: the script is given NaN for them. */
export const bucketSelector: PipelineType<ScriptedOptions> = {
  input: 'parent',
  errorType: 'parsing_exception',

  parse(members) {
    for (const name of ['buckets_path', 'script'])
      if (members.any(name) === undefined) throw members.error(`Missing required field [${name}]`);
    return finishWithScript(members);
  },

  create(options, stage) {
    const script = bucketFunction(options, 'aggregation_selector', stage);
    return function* (buckets) {
      const selected: Bucket[] = [];
      yield* stage.each(buckets, (bucket) => script.run(script.read(bucket)) && selected.push(bucket));
      return selected;
    };
  },
};
