import type { AggregationType } from '../aggregator.ts';
import type { SourceOptions } from '../values/value-source.ts';
import type { Figures, Metric } from './metric-aggregator.ts';
import { finishWithoutFormat } from './options.ts';
import { pointAggregator, renderPoint } from './point-metric.ts';
import { MAX, MIN, type Statistic } from './statistics.ts';

interface GeoBoundsOptions extends SourceOptions {
  /** Whether the box may cross the date line, where that makes it narrower. */
  readonly wraps: boolean;
}

const [WEST_LEFT, WEST_RIGHT] = [edgeOf(true, MIN), edgeOf(true, MAX)];
const [EAST_LEFT, EAST_RIGHT] = [edgeOf(false, MIN), edgeOf(false, MAX)];

export const geoBounds: AggregationType<GeoBoundsOptions> = {
  takesChildren: false,
  parse: (members) => ({ wraps: members.boolean('wrap_longitude') ?? true, ...finishWithoutFormat(members) }),
  create(options, scope) {
    const metric: Metric = {
      statistics: [MIN, MAX, WEST_LEFT, WEST_RIGHT, EAST_LEFT, EAST_RIGHT],
      values: {
        top: (figures) => figures(MAX),
        bottom: (figures) => figures(MIN),
        left: (figures) => sidesOf(figures, options)[0],
        right: (figures) => sidesOf(figures, options)[1],
      },
      isBlank,
      render(figures) {
        if (isBlank(figures)) return '';
        const [left, right] = sidesOf(figures, options);
        return `"bounds":{"top_left":${renderPoint(figures(MAX), left)},"bottom_right":${renderPoint(figures(MIN), right)}}`;
      },
    };
    return pointAggregator(metric, options, scope);
  },
};

function isBlank(figures: Figures): boolean {
  return figures(MIN) === Infinity;
}

/** The least or the greatest longitude in one hemisphere. */
function edgeOf(isWestern: boolean, extreme: Statistic): Statistic {
  const sign = extreme === MIN ? -1 : 1;
  return {
    ...extreme,
    summed: undefined,
    add(cells, { count, residuals, owners, owner }) {
      for (let i = 0; i < count; i++) {
        const at = owners ? owners[i] : owner;
        const lon = residuals ? residuals[i] : 0;
        if (lon < 0 === isWestern && sign * lon > sign * cells[at]) cells[at] = lon;
      }
    },
  };
}

function sidesOf(figures: Figures, { wraps }: GeoBoundsOptions): [left: number, right: number] {
  const [westLeft, westRight, eastLeft, eastRight] = [WEST_LEFT, WEST_RIGHT, EAST_LEFT, EAST_RIGHT].map((edge) =>
    figures(edge),
  );
  const widthAcrossDateLine = 180 - eastLeft + (180 + westRight);
  if (eastLeft === Infinity) return [westLeft, westRight];
  if (westLeft === Infinity) return [eastLeft, eastRight];
  return wraps && widthAcrossDateLine < eastRight - westLeft ? [eastLeft, westRight] : [westLeft, eastRight];
}
