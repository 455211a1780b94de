import type { MetricKind } from './aggregation-kind.ts';
import { hasColumn, isNumeric, type Field } from './field.ts';

function metricOf(suits: (field: Field) => boolean): MetricKind {
  return (random, { schema }) => {
    // OpenSearch loses a histogram's documents if its only child is the `min` or `max` of an unmapped field.
    if (random.chance(0.03) && suits !== isOrdered) return { field: 'unmapped' };
    const field = schema.pickField(random, suits);
    return { field: field.path, missing: random.maybe(isNumeric(field) ? 0.15 : 0, () => field.value(random)) };
  };
}

/** Sums of the widest longs and of dates are left out: their rounding errors swamp any fair tolerance. */
const isSummable = (field: Field): boolean => isNumeric(field) && field.span !== undefined;
const isOrdered = (field: Field): boolean => hasColumn(field) && field.family !== 'keyword';

export const METRICS: Record<string, MetricKind> = {
  min: metricOf(isOrdered),
  max: metricOf(isOrdered),
  sum: metricOf(isSummable),
  avg: metricOf(isSummable),
  value_count: metricOf(hasColumn),
  stats: metricOf(isSummable),
  extended_stats: (random, corpus) => ({
    ...metricOf(isSummable)(random, corpus),
    sigma: random.sometimes(0.3, [1, 3]),
  }),
};
