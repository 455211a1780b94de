import { siblingPipeline, sumOf } from './sibling.ts';

export const avgBucket = siblingPipeline(
  (stage) =>
    ({ values }) =>
      stage.simpleValue(sumOf(values) / values.length),
);
