import { siblingPipeline, sumOf } from './sibling.ts';

export const sumBucket = siblingPipeline(
  (stage) =>
    ({ values }) =>
      stage.simpleValue(sumOf(values)),
);
