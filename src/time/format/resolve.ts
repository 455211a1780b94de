import {
  DAY,
  daysInMonth,
  daysInYear,
  epochDayOf,
  floorMod,
  HOUR,
  MINUTE,
  SECOND,
  startOfWeekYear,
  weekdayOf,
} from '../calendar.ts';
import { assumeZone, instantOf, type TimeZone } from '../time-zone.ts';
import { Field, type Reading } from './fields.ts';

/** What becomes of February 30: it is refused, it is the month's last day (and 24:00 is midnight), or it is in March. */
export type Overflow = 'refuse' | 'clamp' | 'carry';

/** Later dates do not fit the 64 bits in which OpenSearch holds them. */
const MAX_YEAR = 292_278_993;

/** The instant that the fields stand for, or NaN. */
export function resolve(fields: Reading, defaultZone: TimeZone, roundUp: boolean, overflow: Overflow): number {
  const midnight = resolveDay(fields, overflow) * DAY;
  const hour = resolveHour(fields, overflow);
  const minute = within(fields.get(Field.Minute, roundUp ? 59 : 0), 0, 59);
  const second = within(fields.get(Field.Second, roundUp ? 59 : 0), 0, 59);
  const withinHour = minute * MINUTE + second * SECOND + fields.get(Field.Milli, roundUp ? 999 : 0);
  if (fields.found === 0 || (hour === 24 && withinHour !== 0)) return NaN;

  const hasTime = hour !== undefined || roundUp;
  const local = hasTime ? midnight + (hour ?? 23) * HOUR + withinHour : midnight;
  if (Number.isNaN(local + withinHour)) return NaN;
  if (fields.zone !== undefined) return instantOf(local, fields.zone);
  return fields.has(Field.Offset) ? local - fields.get(Field.Offset) : assumeZone(local, defaultZone);
}

function resolveDay(fields: Reading, overflow: Overflow): number {
  const hasYear = fields.has(Field.Year) || fields.has(Field.YearOfEra);
  if (fields.has(Field.WeekYear) && !hasYear) return resolveWeekDay(fields);

  const yearOfEra = within(fields.get(Field.YearOfEra, 1970), 1, MAX_YEAR);
  const year = within(
    fields.get(Field.Year, fields.get(Field.Era) === 0 ? 1 - yearOfEra : yearOfEra),
    -MAX_YEAR,
    MAX_YEAR,
  );
  if (fields.has(Field.DayOfYear)) return epochDayOf(year, 1, within(fields.get(Field.DayOfYear), 1, daysInYear(year)));

  const month = fields.get(Field.Month, 1);
  const day = fields.get(Field.Day, 1);
  if (overflow === 'carry') return epochDayOf(year + Math.floor((month - 1) / 12), floorMod(month - 1, 12) + 1, day);
  const lastDay = daysInMonth(year, within(month, 1, 12));
  const epochDay = epochDayOf(
    year,
    month,
    within(overflow === 'clamp' && day <= 31 ? Math.min(day, lastDay) : day, 1, lastDay),
  );
  // OpenSearch does not check the weekday of a date whose year is `yyyy`.
  const checksWeekday = fields.has(Field.Weekday) && fields.has(Field.Year) && fields.has(Field.Day);
  return checksWeekday && fields.get(Field.Weekday) !== weekdayOf(epochDay) ? NaN : epochDay;
}

function resolveWeekDay(fields: Reading): number {
  const year = within(fields.get(Field.WeekYear), -MAX_YEAR, MAX_YEAR);
  const start = startOfWeekYear(year);
  const weeks = fields.has(Field.Weekday) ? (startOfWeekYear(year + 1) - start) / 7 : 53;
  return start + (within(fields.get(Field.Week, 1), 1, weeks) - 1) * 7 + within(fields.get(Field.Weekday, 1), 1, 7) - 1;
}

/** Undefined if the text does not tell the hour, as `hh` without `a` does not: OpenSearch then drops the time. */
function resolveHour(fields: Reading, overflow: Overflow): number | undefined {
  if (fields.has(Field.Hour)) {
    const hour = within(fields.get(Field.Hour), 0, overflow === 'clamp' ? 24 : 23);
    const halfDay = hour < 12 ? 0 : 1;
    return fields.get(Field.HalfDay, halfDay) === halfDay ? hour : NaN;
  }
  if (fields.has(Field.ClockHour)) return within(fields.get(Field.ClockHour), 1, 24) % 24;
  let hour: number;
  if (fields.has(Field.HourOfHalfDay)) hour = within(fields.get(Field.HourOfHalfDay), 0, 11);
  else if (fields.has(Field.ClockHourOfHalfDay)) hour = within(fields.get(Field.ClockHourOfHalfDay), 1, 12) % 12;
  else return undefined;
  return fields.has(Field.HalfDay) || Number.isNaN(hour) ? hour + 12 * fields.get(Field.HalfDay) : undefined;
}

/** NaN stands for a value out of range, and spreads to the result. */
function within(value: number, lowest: number, highest: number): number {
  return value >= lowest && value <= highest ? value : NaN;
}
