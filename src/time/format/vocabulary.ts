import { illegalArgument } from '../../common/errors.ts';
import { DAY } from '../calendar.ts';

export type NameLength = 'long' | 'short' | 'narrow';

/** The names that dates have in one language. */
export interface Vocabulary {
  months(length: NameLength, standsAlone: boolean): readonly string[];
  /** From Monday on. */
  weekdays(length: NameLength): readonly string[];
  halfDays(): readonly string[];
}

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');
const LETTERS = { long: Infinity, short: 3, narrow: 1 };
const A_MONDAY = Date.UTC(2001, 0, 1);

export const ENGLISH: Vocabulary = {
  months: (length) => MONTHS.map((name) => name.slice(0, LETTERS[length])),
  weekdays: (length) => WEEKDAYS.map((name) => name.slice(0, LETTERS[length])),
  halfDays: () => ['AM', 'PM'],
};

/** Takes a locale as Java spells it, such as `de` or `pt_BR`. One that Node.js does not know is English. */
export function vocabularyOf(locale: string): Vocabulary {
  if (/^(|root|en([_-]us)?)$/i.test(locale)) return ENGLISH;
  const tag = knownTag(locale);
  if (tag === undefined) return ENGLISH;
  const names = (part: string, options: Intl.DateTimeFormatOptions, count: number, step: number): string[] => {
    const format = new Intl.DateTimeFormat(tag, { ...options, timeZone: 'UTC', calendar: 'gregory' });
    return Array.from({ length: count }, (_, i) => {
      const date = A_MONDAY + i * step;
      const name = format.formatToParts(date).find(({ type }) => type === part)?.value;
      // Some languages write a month as a number and a sign, which counts as a part of its own.
      return name === undefined || /^\d+$/.test(name)
        ? new Intl.DateTimeFormat(tag, { month: options.month, timeZone: 'UTC' }).format(date)
        : name;
    });
  };
  return {
    months: (month, standsAlone) => names('month', { month, day: standsAlone ? undefined : 'numeric' }, 12, 31 * DAY),
    weekdays: (weekday) => names('weekday', { weekday, month: 'long', day: 'numeric' }, 7, DAY),
    halfDays: () => names('dayPeriod', { hour: 'numeric', hour12: true }, 2, DAY / 2),
  };
}

function knownTag(locale: string): string | undefined {
  try {
    return Intl.DateTimeFormat.supportedLocalesOf(locale.split(/[_-]/, 2).join('-')).at(0);
  } catch {
    throw illegalArgument(`Unknown language: ${locale}`);
  }
}
