import { illegalArgument } from '../../common/errors.ts';
import type { JavaArray } from '../runtime/objects.ts';
import { asDouble } from '../runtime/primitives.ts';
import { spend } from '../runtime/run.ts';
import { statics, type ClassDefinition } from './java-class.ts';

// Where these depart from the textbook, they do so with OpenSearch, whose answers users' dashboards already show.

type Series = readonly number[];

/** What a model expects so many steps after the one that follows its series. */
export type Forecast = (ahead: number) => number;

export interface Smoothing {
  /** The weights of the newest value in the level, the trend and the season. */
  readonly alpha: number;
  readonly beta: number;
  readonly gamma: number;
  readonly period: number;
  readonly isMultiplicative: boolean;
  /** Whether values are nudged off zero, so that they can be divided by. */
  readonly isPadded: boolean;
}

const PADDING = 1e-10;

export function movingFunctionClasses(): ClassDefinition[] {
  const functions = statics({
    'double max(double[])': (array) => extreme(numbersIn(array), Math.max),
    'double min(double[])': (array) => extreme(numbersIn(array), Math.min),
    'double sum(double[])': (array) => carefulSum(seriesIn(array)),
    'double unweightedAvg(double[])': (array) => mean(seriesIn(array)),
    'double stdDev(double[],double)': (array, centre) => Math.sqrt(mean(seriesIn(array).map((n) => (n - centre) ** 2))),
    'double linearWeightedAvg(double[])': (array) => linearMean(seriesIn(array)),
    'double ewma(double[],double)': (array, alpha) => exponentialMean(seriesIn(array), alpha),
    'double holt(double[],double,double)': (array, alpha, beta) => holt(seriesIn(array), { alpha, beta })(0),
    'double holtWinters(double[],double,double,double,int,boolean)': (array, alpha, beta, gamma, period, multiplies) =>
      holtWinters(seriesIn(array), { alpha, beta, gamma, period, isMultiplicative: multiplies, isPadded: true })(0),
  });
  return [{ name: 'org.opensearch.search.aggregations.pipeline.MovingFunctions', statics: functions }];
}

function numbersIn(array: JavaArray): Series {
  spend(array.length);
  // `map` is several times slower on a subclass of Array.
  const numbers: number[] = [];
  for (let i = 0; i < array.length; i++) numbers.push(asDouble(array[i]));
  return numbers;
}

function seriesIn(array: JavaArray): Series {
  return numbersIn(array).filter((value) => !Number.isNaN(value));
}

function extreme(series: Series, choose: (a: number, b: number) => number): number {
  return series.length === 0 ? NaN : series.reduce((a, b) => choose(a, b));
}

/** Kahan's summation, as Java's streams do it. */
function carefulSum(series: Series): number {
  let [sum, excess] = [0, 0];
  for (const value of series) {
    const next = sum + (value - excess);
    excess = Number.isFinite(next) ? next - sum - (value - excess) : 0;
    sum = next;
  }
  return sum - excess;
}

export function mean(series: Series): number {
  return series.reduce((sum, value) => sum + value, 0) / series.length;
}

/** The divisor is one more than the sum of the weights. */
export function linearMean(series: Series): number {
  const { length } = series;
  if (length === 0) return NaN;
  return series.reduce((sum, value, i) => sum + value * (i + 1), 0) / (1 + (length * (length + 1)) / 2);
}

export function exponentialMean(series: Series, alpha: number): number {
  return series.length === 0 ? NaN : series.reduce((level, value) => blend(alpha, value, level));
}

export function holt(series: Series, { alpha, beta }: Pick<Smoothing, 'alpha' | 'beta'>): Forecast {
  let [level, trend] = [series.at(0) ?? NaN, 0];
  for (let i = 1; i < series.length; i++) {
    const next = blend(alpha, series[i], level + trend);
    trend = blend(beta, next - level, trend);
    level = next;
  }
  return (ahead) => level + ahead * trend;
}

export function holtWinters(given: Series, smoothing: Smoothing): Forecast {
  const { alpha, beta, gamma, period, isMultiplicative, isPadded } = smoothing;
  if (given.length === 0) return () => NaN;
  if (period < 1) throw illegalArgument(`[period] must be a positive integer, but is [${period}]`);
  if (given.length < 2 * period) {
    throw illegalArgument(
      `Holt-Winters aggregation requires at least (2 * period == 2 * ${period} == ${2 * period}) data-points to function.  ` +
        `Only [${given.length}] were provided.`,
    );
  }
  const series = isMultiplicative && isPadded ? given.map((value) => value + PADDING) : given;
  const firstSeason = series.slice(0, period);
  let [level, trend] = [mean(firstSeason), 0];
  const seasons = firstSeason.map((value) => (level === 0 ? 0 : value / level));
  for (let i = period; i < series.length; i++) {
    const [value, season] = [series[i], seasons[i % period]];
    const next = blend(alpha, isMultiplicative ? value / season : value - season, level + trend);
    seasons[i % period] = blend(gamma, isMultiplicative ? value / (level + trend) : value - (level - trend), season);
    trend = blend(beta, next - level, trend);
    level = next;
  }
  return (ahead) => {
    const [base, season] = [level + (ahead + 1) * trend, seasons[(series.length + ahead) % period]];
    return isMultiplicative ? base * season : base + season;
  };
}

function blend(weight: number, newer: number, older: number): number {
  return weight * newer + (1 - weight) * older;
}
