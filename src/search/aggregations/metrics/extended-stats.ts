import { illegalArgument } from '../../../common/errors.ts';
import { jsonDouble } from '../../../json/java-number.ts';
import type { AggregationType } from '../aggregator.ts';
import { finishWithSource, NumberSource, type SourceOptions } from '../values/value-source.ts';
import { numberAggregator, type Figures, type Metric } from './metric-aggregator.ts';
import { looseSpellingOf, spellingOf, type Spelt } from './spelling.ts';
import { COUNT, MAX, MIN, SUM, SUM_OF_SQUARES } from './statistics.ts';
import { renderStats, STATS_VALUES } from './stats.ts';

interface ExtendedStatsOptions extends SourceOptions {
  readonly sigma: number;
}

type Values = Metric['values'];

const VARIANCES: Values = {
  sum_of_squares: (figures) => figures(SUM_OF_SQUARES),
  variance: (figures) => variance(figures, 0),
  variance_population: (figures) => variance(figures, 0),
  variance_sampling: (figures) => variance(figures, 1),
};

const DEVIATIONS: Values = {
  std_deviation: (figures) => Math.sqrt(variance(figures, 0)),
  std_deviation_population: (figures) => Math.sqrt(variance(figures, 0)),
  std_deviation_sampling: (figures) => Math.sqrt(variance(figures, 1)),
};

export const extendedStats: AggregationType<ExtendedStatsOptions> = {
  takesChildren: false,

  parse(members) {
    const sigma = members.double('sigma') ?? 2;
    members.within('sigma', () => {
      if (!(sigma >= 0)) throw illegalArgument(`[sigma] must be greater than or equal to 0. Found [${sigma}]`);
    });
    return { ...finishWithSource(members), sigma };
  },

  create(options, scope) {
    const source = new NumberSource(options, scope);
    return numberAggregator(extendedStatsMetric(options.sigma, source), source, scope);
  },
};

export function extendedStatsMetric(sigma: number, source: Spelt): Metric {
  const bounds = boundsAt(sigma);
  const namedBounds = Object.entries(bounds).map(([name, bound]) => [`std_${name}`, bound] as const);
  return {
    statistics: [COUNT, MIN, MAX, SUM, SUM_OF_SQUARES],
    values: { ...STATS_VALUES, ...VARIANCES, ...DEVIATIONS, ...Object.fromEntries(namedBounds) },
    render: (figures) => `${renderStats(figures, source)},${renderSpread(figures, bounds, source)}`,
  };
}

/** A sample has one degree of freedom less than it has values. */
function variance(figures: Figures, lostDegrees: number): number {
  const [count, sum] = [figures(COUNT), figures(SUM)];
  const result = (figures(SUM_OF_SQUARES) - (sum * sum) / count) / (count - lostDegrees);
  return result < 0 ? 0 : result;
}

function boundsAt(sigma: number): Values {
  const bound = (sigmas: number, lostDegrees: number) => (figures: Figures) =>
    STATS_VALUES.avg(figures) + Math.sqrt(variance(figures, lostDegrees)) * sigmas;
  return {
    upper: bound(sigma, 0),
    lower: bound(-sigma, 0),
    upper_population: bound(sigma, 0),
    lower_population: bound(-sigma, 0),
    upper_sampling: bound(sigma, 1),
    lower_sampling: bound(-sigma, 1),
  };
}

function renderSpread(figures: Figures, bounds: Values, source: Spelt): string {
  const members = (values: Values, suffix: string, spell: (value: number) => string): string =>
    Object.entries(values)
      .map(([name, valueOf]) => `"${name}${suffix}":${spell(valueOf(figures))}`)
      .join(',');
  const all = (suffix: string, spellVariance: (value: number) => string, spell = spellVariance): string =>
    `${members(VARIANCES, suffix, spellVariance)},${members(DEVIATIONS, suffix, spell)},` +
    `"std_deviation_bounds${suffix}":{${members(bounds, '', spell)}}`;

  if (figures(COUNT) === 0) return all('', () => 'null');
  const [spellLoosely, spell] = [looseSpellingOf(source), spellingOf(source)];
  const numbers = all('', (value) => jsonDouble(value).text);
  return spellLoosely ? `${numbers},${all('_as_string', spellLoosely, spell)}` : numbers;
}
