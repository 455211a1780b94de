import { unsupported, validationFailed } from '../../../common/errors.ts';
import { Members } from '../../../request/members.ts';
import type { Task } from '../../../runtime/job.ts';
import type { Forecast, Smoothing } from '../../../script/library/moving-functions.ts';
import { numberOf } from '../../../script/values.ts';
import type { Aggregator } from '../aggregator.ts';
import { checkWindow, fit, MODELS, readSmoothing, type Model } from './moving-models.ts';
import { finishWithPath, readPositive, type PipelineOptions, type PipelineType } from './pipeline.ts';
import { readBuckets, type Bucket } from './results.ts';
import type { Stage } from './stage.ts';

interface Options extends PipelineOptions {
  readonly modelName: string;
  readonly smoothing: Smoothing;
  readonly window: number;
  readonly minimizes: boolean;
  readonly predictions: number;
}

const DEFAULT_WINDOW = 5;

/** The forerunner of `moving_fn`, which dashboards still send. */
export const movingAvg: PipelineType<Options> = {
  input: 'series',
  errorType: 'parsing_exception',

  parse(members) {
    const modelName = members.string('model') ?? 'simple';
    const model = MODELS.get(modelName);
    if (!model) throw members.error(`no [moving_avg_model] registered for [${modelName}]`);
    const smoothing = readSmoothing(new Members(members.object('settings') ?? {}, modelName), model);
    const window = readPositive(members, 'window') ?? DEFAULT_WINDOW;
    if (model.isSeasonal) checkWindow(window, smoothing);
    const minimizes = members.boolean('minimize') ?? model.isSeasonal ?? false;
    if (minimizes && model.weights.length === 0) throw validationFailed(`The [${modelName}] model cannot be minimized`);
    const predictions = readPositive(members, 'predict') ?? 0;
    return { modelName, smoothing, window, minimizes, predictions, ...finishWithPath(members) };
  },

  create({ modelName, smoothing: given, window, minimizes, predictions }, stage) {
    const read = stage.reader();
    const model = MODELS.get(modelName) as Model;
    const fewestValues = model.isSeasonal ? 2 * given.period : 1;
    return function* (buckets, parent) {
      const { kept, values } = yield* stage.withoutGaps(buckets, read);
      const smoothing = minimizes ? yield* fit(model, given, values, window, stage.job) : given;
      const after = (count: number): Forecast =>
        model.forecast(values.slice(Math.max(0, count - window), count), smoothing);
      yield* stage.each(kept, (bucket, place) => {
        if (place >= fewestValues) stage.add(bucket, stage.simpleValue(after(place)(0)));
      });
      if (predictions === 0 || kept.length === 0) return buckets;

      const first = buckets.lastIndexOf(kept[kept.length - 1]) + 1;
      const forecast = after(kept.length);
      yield* extend(buckets, first + predictions, parent, stage);
      yield* stage.each(buckets.slice(first, first + predictions), (bucket, ahead) =>
        stage.add(bucket, stage.simpleValue(forecast(ahead))),
      );
      return buckets;
    };
  },
};

/** Adds empty buckets to a histogram until it has `count`. */
function* extend(buckets: Bucket[], count: number, parent: Aggregator | undefined, { out, job }: Stage): Task<void> {
  out.countBuckets(Math.max(0, count - buckets.length));
  while (buckets.length < count) {
    const text = parent?.bucketAfter?.(Number(numberOf(buckets[buckets.length - 1].key)));
    if (text === undefined) throw unsupported(`[predict] past the end of [${parent?.typeName}]`);
    buckets.push(...(yield* readBuckets(`{"buckets":${text}}`, job)).buckets);
    if (job.sliceIsOver()) yield;
  }
}
