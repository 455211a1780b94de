import { singleValueMetric } from './single-value.ts';
import { MAX } from './statistics.ts';

export const max = singleValueMetric(
  [MAX],
  (figures) => figures(MAX),
  (figures) => figures(MAX) !== -Infinity,
);
