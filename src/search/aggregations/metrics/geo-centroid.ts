import type { AggregationType } from '../aggregator.ts';
import type { SourceOptions } from '../values/value-source.ts';
import { SUM_OF_SECONDS } from './derived.ts';
import type { Figures, Metric } from './metric-aggregator.ts';
import { finishWithoutFormat } from './options.ts';
import { pointAggregator, renderPoint } from './point-metric.ts';
import { COUNT, SUM } from './statistics.ts';

const count = (figures: Figures): number => figures(COUNT);
const lat = (figures: Figures): number => figures(SUM) / count(figures);
const lon = (figures: Figures): number => figures(SUM_OF_SECONDS) / count(figures);

const CENTROID: Metric = {
  statistics: [COUNT, SUM, SUM_OF_SECONDS],
  values: { count, lat, lon },
  render: (figures) =>
    `${count(figures) > 0 ? `"location":${renderPoint(lat(figures), lon(figures))},` : ''}"count":${count(figures)}`,
};

export const geoCentroid: AggregationType<SourceOptions> = {
  takesChildren: false,
  parse: (members) => finishWithoutFormat(members),
  create: (options, scope) => pointAggregator(CENTROID, options, scope),
};
