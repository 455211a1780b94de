import { singleValueMetric } from './single-value.ts';
import { COUNT, SUM } from './statistics.ts';

export const avg = singleValueMetric(
  [COUNT, SUM],
  (figures) => figures(SUM) / figures(COUNT),
  (figures) => figures(COUNT) > 0,
);
