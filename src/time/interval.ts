import { illegalArgument } from '../common/errors.ts';
import { parseDuration } from '../common/units.ts';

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

const SETTING = 'date_histogram.fixedInterval';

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
  const millis = Math.floor(parseDuration(text, SETTING));
  if (Number.isSafeInteger(millis)) return millis;
  throw illegalArgument(
    `failed to parse setting [${SETTING}] with value [${text}] as a time value: the interval is too long`,
  );
}
