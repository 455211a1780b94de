import { singleValueMetric } from './single-value.ts';
import { MIN } from './statistics.ts';

export const min = singleValueMetric(
  [MIN],
  (figures) => figures(MIN),
  (figures) => figures(MIN) !== Infinity,
);
