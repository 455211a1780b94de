import { finishWithPath, readPositive, type PipelineOptions, type PipelineType } from './pipeline.ts';

interface Options extends PipelineOptions {
  readonly lag: number;
}

export const serialDiff: PipelineType<Options> = {
  input: 'series',
  errorType: 'parsing_exception',
  parse: (members) => ({ lag: readPositive(members, 'lag') ?? 1, ...finishWithPath(members) }),

  create({ lag }, stage) {
    const read = stage.reader();
    return (buckets) => {
      const values: number[] = [];
      return stage.each(buckets, (bucket, place) => {
        values.push(read(bucket) ?? NaN);
        const change = place < lag ? NaN : values[place] - values[place - lag];
        if (!Number.isNaN(change)) stage.add(bucket, stage.simpleValue(change));
      });
    };
  },
};
