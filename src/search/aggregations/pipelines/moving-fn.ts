import { JavaArray } from '../../../script/runtime/objects.ts';
import type { ScriptSpec } from '../../../script/script-spec.ts';
import { Double, numberOf } from '../../../script/values.ts';
import {
  finishWithPath,
  readPositive,
  readRequiredScript,
  required,
  type PipelineOptions,
  type PipelineType,
} from './pipeline.ts';

interface Options extends PipelineOptions {
  readonly script: ScriptSpec;
  readonly window: number;
  readonly shift: number;
}

/** Unless it is shifted, a bucket's window ends just before it. Gaps take no room in it. */
export const movingFn: PipelineType<Options> = {
  input: 'series',
  errorType: 'x_content_parse_exception',

  parse: (members) => ({
    script: readRequiredScript(members),
    window: required(readPositive(members, 'window'), 'window'),
    shift: members.integer('shift') ?? 0,
    ...finishWithPath(members),
  }),

  create({ script: spec, window, shift }, stage) {
    const read = stage.reader();
    const script = stage.compile(spec, 'moving-function');
    return function* (buckets) {
      const { kept, values } = yield* stage.withoutGaps(buckets, read);
      const boxed = values.map((value) => new Double(value));
      yield* stage.each(kept, (bucket, place) => {
        const inWindow = boxed.slice(Math.max(0, place + shift - window), Math.max(0, place + shift));
        stage.add(bucket, stage.simpleValue(numberOf(script.run(new JavaArray('double', inWindow))) ?? NaN));
      });
      return buckets;
    };
  },
};
