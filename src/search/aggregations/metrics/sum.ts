import { singleValueMetric } from './single-value.ts';
import { SUM } from './statistics.ts';

export const sum = singleValueMetric(
  [SUM],
  (figures) => figures(SUM),
  () => true,
);
