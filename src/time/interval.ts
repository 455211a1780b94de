import { ApiError, illegalArgument } from '../common/errors.ts';
import { DAY, HOUR, MINUTE, SECOND } from './calendar.ts';

export type CalendarUnit = 'second' | 'minute' | 'hour' | 'day' | 'week' | 'month' | 'quarter' | 'year';
export type DateInterval = { calendar: CalendarUnit } | { fixedMillis: number };

const ABBREVIATIONS: Readonly<Record<CalendarUnit, string>> = {
  second: '1s',
  minute: '1m',
  hour: '1h',
  day: '1d',
  week: '1w',
  month: '1M',
  quarter: '1q',
  year: '1y',
};

const MILLIS_BY_SUFFIX: Readonly<Record<string, number>> = {
  nanos: 1e-6,
  micros: 1e-3,
  ms: 1,
  s: SECOND,
  m: MINUTE,
  h: HOUR,
  d: DAY,
};

export function parseCalendarInterval(text: string): DateInterval {
  const calendar = findCalendarUnit(text);
  if (calendar) return { calendar };
  throw illegalArgument(`The supplied interval [${text}] could not be parsed as a calendar interval.`);
}

export function parseFixedInterval(text: string): DateInterval {
  return { fixedMillis: positive(parseLength(text)) };
}

/** The older `interval`: a calendar unit if it names one, else a fixed length. A JSON number is milliseconds. */
export function parseLegacyInterval(value: string | number): DateInterval {
  const text = typeof value === 'number' ? `${Math.trunc(value)}ms` : value;
  const calendar = findCalendarUnit(text);
  if (calendar) return { calendar };
  let millis: number;
  try {
    millis = parseLength(text);
  } catch {
    throw illegalArgument(`Unable to parse interval [${text}]`);
  }
  return { fixedMillis: positive(millis) };
}

function positive(millis: number): number {
  if (millis < 1) throw illegalArgument('Zero or negative time interval not supported');
  return millis;
}

function findCalendarUnit(text: string): CalendarUnit | undefined {
  return (Object.keys(ABBREVIATIONS) as CalendarUnit[]).find((unit) => text === unit || text === ABBREVIATIONS[unit]);
}

function parseLength(text: string): number {
  const refusal = (why: string): ApiError =>
    illegalArgument(
      `failed to parse setting [date_histogram.fixedInterval] with value [${text}] as a time value: ${why}`,
    );
  const normal = text.trim().toLowerCase();
  // A capital M would be months, which have no fixed length.
  const suffix = text.trim().endsWith('M') ? undefined : Object.keys(MILLIS_BY_SUFFIX).find((s) => normal.endsWith(s));
  if (suffix === undefined && !/^(0+|-0*1)$/.test(normal)) throw refusal('unit is missing or unrecognized');

  const count = normal.slice(0, normal.length - (suffix?.length ?? 0)).trim();
  if (!/^[+-]?\d+$/.test(count)) {
    const isFraction = count !== '' && Number.isFinite(Number(count));
    throw illegalArgument(`failed to parse [${text}]${isFraction ? ', fractional time values are not supported' : ''}`);
  }
  if (Number(count) < -1) throw refusal('negative durations are not supported');
  const millis = Math.floor(Number(count) * MILLIS_BY_SUFFIX[suffix ?? 'ms']);
  if (!Number.isSafeInteger(millis)) throw refusal('the interval is too long');
  return millis;
}
