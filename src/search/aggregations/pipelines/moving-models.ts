import { illegalArgument } from '../../../common/errors.ts';
import type { Members } from '../../../request/members.ts';
import type { Job, Task } from '../../../runtime/job.ts';
import {
  exponentialMean,
  holt,
  holtWinters,
  linearMean,
  mean,
  type Forecast,
  type Smoothing,
} from '../../../script/library/moving-functions.ts';
import { readPositive } from './pipeline.ts';

type Weight = 'alpha' | 'beta' | 'gamma';

export interface Model {
  /** Those that it can be given, or be fitted by. */
  readonly weights: readonly Weight[];
  readonly isSeasonal?: boolean;
  forecast(series: readonly number[], smoothing: Smoothing): Forecast;
}

export const MODELS: ReadonlyMap<string, Model> = new Map<string, Model>([
  ['simple', { weights: [], forecast: (series) => flat(mean(series)) }],
  ['linear', { weights: [], forecast: (series) => flat(linearMean(series)) }],
  ['ewma', { weights: ['alpha'], forecast: (series, { alpha }) => flat(exponentialMean(series, alpha)) }],
  ['holt', { weights: ['alpha', 'beta'], forecast: holt }],
  ['holt_winters', { weights: ['alpha', 'beta', 'gamma'], isSeasonal: true, forecast: holtWinters }],
]);

/** Fitting tries each weight at this many steps on each side of the best so far, and then halves the steps. */
const STEPS_EACH_WAY = 10;
const ROUNDS = 12;

function flat(value: number): Forecast {
  return () => value;
}

export function readSmoothing(settings: Members, { weights, isSeasonal }: Model): Smoothing {
  const smoothing = { alpha: 0.3, beta: 0.1, gamma: 0.3, period: 1, isMultiplicative: false, isPadded: true };
  for (const name of weights) {
    const weight = (smoothing[name] = settings.double(name) ?? smoothing[name]);
    if (!(weight >= 0 && weight <= 1))
      throw settings.error(`Parameter [${name}] must be between 0-1 inclusive. Provided value was [${weight}]`);
  }
  if (isSeasonal) {
    smoothing.period = readPositive(settings, 'period') ?? 1;
    smoothing.isMultiplicative = settings.choice('type', ['add', 'mult'], 'parse_exception') === 'mult';
    smoothing.isPadded = settings.boolean('pad') ?? true;
  }
  settings.finish();
  return smoothing;
}

export function checkWindow(window: number, { period }: Smoothing): void {
  if (window >= 2 * period) return;
  throw illegalArgument(
    'Field [window] must be at least twice as large as the period when using Holt-Winters.  ' +
      `Value provided was [${window}], which is less than (2*period) == ${2 * period}`,
  );
}

/** Finds the weights with which the last window but one best foretells the last, by the sum of absolute errors. */
export function* fit(model: Model, start: Smoothing, values: number[], window: number, job: Job): Task<Smoothing> {
  if (values.length < 2 * window) return start;
  const [known, actual] = [values.slice(-2 * window, -window), values.slice(-window)];
  const errorOf = (smoothing: Smoothing): number => {
    const forecast = model.forecast(known, smoothing);
    return actual.reduce((error, value, ahead) => error + Math.abs(value - forecast(ahead)), 0);
  };
  let [best, leastError] = [start, errorOf(start)];
  for (let round = 0; round < ROUNDS; round++) {
    for (const name of model.weights) {
      const centre = best[name];
      for (let step = -STEPS_EACH_WAY; step <= STEPS_EACH_WAY; step++) {
        const weight = Math.min(1, Math.max(0, centre + step / STEPS_EACH_WAY / 2 ** round));
        const tried = { ...best, [name]: weight };
        const error = errorOf(tried);
        if (error < leastError) [best, leastError] = [tried, error];
        if (job.sliceIsOver()) yield;
      }
    }
  }
  return best;
}
