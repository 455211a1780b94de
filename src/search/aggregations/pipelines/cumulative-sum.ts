import { finishWithPath, type PipelineOptions, type PipelineType } from './pipeline.ts';

export const cumulativeSum: PipelineType<PipelineOptions> = {
  input: 'series',
  errorType: 'x_content_parse_exception',
  parse: (members) => finishWithPath(members, 'insert_zeros'),

  create(_, stage) {
    const read = stage.reader();
    return (buckets) => {
      let sum = 0;
      return stage.each(buckets, (bucket) => stage.add(bucket, stage.simpleValue((sum += read(bucket) ?? 0))));
    };
  },
};
