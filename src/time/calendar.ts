// The Gregorian calendar, extended to all years, on days since 1970-01-01. Unlike `Date` it has no limits to overflow.

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const WEEK = 7 * DAY;
/** After 400 years the calendar repeats, weekdays included. */
export const DAYS_PER_CYCLE = 146_097;

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const LEAP_YEARS_BEFORE_1970 = 477;

export interface CalendarDate {
  readonly year: number;
  /** From 1. */
  readonly month: number;
  readonly day: number;
}

/** The remainder that is never negative. */
export function floorMod(n: number, divisor: number): number {
  return n - floorTo(n, divisor);
}

export function floorTo(n: number, step: number): number {
  return Math.floor(n / step) * step;
}

/** `month` may be 13, for the length of the year. */
function daysBeforeMonth(year: number, month: number): number {
  const afterLeapDay = month > 2 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return DAYS_BEFORE_MONTH[month - 1] + (afterLeapDay ? 1 : 0);
}

export function daysInMonth(year: number, month: number): number {
  return daysBeforeMonth(year, month + 1) - daysBeforeMonth(year, month);
}

export function daysInYear(year: number): number {
  return daysBeforeMonth(year, 13);
}

/** A `day` beyond the month carries into the next. */
export function epochDayOf(year: number, month: number, day: number): number {
  const past = year - 1;
  const leapDays = Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400) - LEAP_YEARS_BEFORE_1970;
  return (year - 1970) * 365 + leapDays + daysBeforeMonth(year, month) + day - 1;
}

export function dateOf(epochDay: number): CalendarDate {
  // Both estimates are right or one too high.
  let year = 1970 + Math.floor(((epochDay + 2) * 400) / DAYS_PER_CYCLE);
  if (epochDay < epochDayOf(year, 1, 1)) year--;
  const daysIntoYear = epochDay - epochDayOf(year, 1, 1);
  let month = (daysIntoYear >> 5) + 2;
  if (daysIntoYear < daysBeforeMonth(year, month)) month--;
  return { year, month, day: daysIntoYear - daysBeforeMonth(year, month) + 1 };
}

/** A day that the other month does not have becomes its last. */
export function addMonths(epochDay: number, months: number): number {
  const date = dateOf(epochDay);
  const year = date.year + Math.floor((date.month - 1 + months) / 12);
  const month = floorMod(date.month - 1 + months, 12) + 1;
  return epochDayOf(year, month, Math.min(date.day, daysInMonth(year, month)));
}

/** The first day of the month (1), quarter (3) or year (12) in which `epochDay` lies. */
export function startOfMonths(epochDay: number, months: number): number {
  const { year, month } = dateOf(epochDay);
  return epochDayOf(year, month - ((month - 1) % months), 1);
}

/** Monday is 1 and Sunday is 7. */
export function weekdayOf(epochDay: number): number {
  return floorMod(epochDay + 3, 7) + 1;
}

export function startOfWeek(epochDay: number): number {
  return epochDay - weekdayOf(epochDay) + 1;
}

/** An ISO week belongs to the year of its Thursday. */
export function weekYearOf(epochDay: number): number {
  return dateOf(startOfWeek(epochDay) + 3).year;
}

export function startOfWeekYear(weekYear: number): number {
  return startOfWeek(epochDayOf(weekYear, 1, 4));
}
