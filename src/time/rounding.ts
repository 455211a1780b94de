import { addMonths, DAY, floorTo, HOUR, MINUTE, SECOND, startOfMonths, WEEK } from './calendar.ts';
import type { CalendarUnit, DateInterval } from './interval.ts';
import { firstInstantFrom, type TimeZone } from './time-zone.ts';

export { parseCalendarInterval, parseFixedInterval, parseLegacyInterval, type DateInterval } from './interval.ts';

/** The buckets of a date histogram. */
export interface Rounding {
  /** The start of the bucket in which an instant lies. */
  round(millis: number): number;
  /** The start of the following bucket. */
  next(bucketStart: number): number;
  /** Set when every bucket starts at `origin + k * step`. */
  readonly uniform: { readonly step: number; readonly origin: number } | undefined;
  /** No bucket is shorter, apart from those in which the zone's offset changes. */
  readonly shortestMillis: number;
}

const SHORTEST_MILLIS: Readonly<Record<CalendarUnit, number>> = {
  second: SECOND,
  minute: MINUTE,
  hour: HOUR,
  day: DAY,
  week: WEEK,
  month: 28 * DAY,
  quarter: 90 * DAY,
  year: 365 * DAY,
};
const MONTHS: Readonly<Partial<Record<CalendarUnit, number>>> = { month: 1, quarter: 3, year: 12 };
const A_MONDAY = -3 * DAY;

/** `offsetMillis` moves the start of every bucket later. */
export function createRounding(interval: DateInterval, zone: TimeZone, offsetMillis: number): Rounding {
  const unit = 'calendar' in interval ? interval.calendar : undefined;
  const step = 'calendar' in interval ? SHORTEST_MILLIS[interval.calendar] : interval.fixedMillis;
  const months = unit && MONTHS[unit];
  if (months) return shifted(monthRounding(months, step, zone), offsetMillis);
  const origin = unit === 'week' ? A_MONDAY : 0;
  if (zone.fixedOffset !== undefined) return uniformRounding(step, origin - zone.fixedOffset + offsetMillis);
  if (unit === 'day' || unit === 'week') return shifted(dayRounding(step, origin, zone), offsetMillis);
  return shifted(clockRounding(step, zone, unit === undefined), offsetMillis);
}

function uniformRounding(step: number, origin: number): Rounding {
  return {
    round: (millis) => origin + floorTo(millis - origin, step),
    next: (bucketStart) => bucketStart + step,
    uniform: { step, origin },
    shortestMillis: step,
  };
}

function monthRounding(months: number, shortestMillis: number, zone: TimeZone): Rounding {
  const firstDayOf = (millis: number): number =>
    startOfMonths(Math.floor((millis + zone.offsetAt(millis)) / DAY), months);
  return {
    round: (millis) => firstInstantFrom(firstDayOf(millis) * DAY, zone),
    next: (bucketStart) => firstInstantFrom(addMonths(firstDayOf(bucketStart), months) * DAY, zone),
    uniform: undefined,
    shortestMillis,
  };
}

/** A day is one bucket, however long it is, and starts at its first midnight if it has two. */
function dayRounding(step: number, origin: number, zone: TimeZone): Rounding {
  const localStartOf = (millis: number): number => origin + floorTo(millis + zone.offsetAt(millis) - origin, step);
  return {
    round: (millis) => firstInstantFrom(localStartOf(millis), zone),
    next: (bucketStart) => firstInstantFrom(localStartOf(bucketStart) + step, zone),
    uniform: undefined,
    shortestMillis: step,
  };
}

/**
 * A bucket starts whenever the zone's clocks show a multiple of `step`, so twice if they show it twice. If they skip
 * it, a bucket starts where they jump if `startsAtGaps`; otherwise the bucket before goes on.
 */
function clockRounding(step: number, zone: TimeZone, startsAtGaps: boolean): Rounding {
  const round = (millis: number): number => {
    for (;;) {
      const offset = zone.offsetAt(millis);
      const localStart = floorTo(millis + offset, step);
      const change = zone.lastChange(localStart - offset, millis);
      if (change === undefined) return localStart - offset;
      if (startsAtGaps && localStart >= change + zone.offsetAt(change - 1)) return change;
      millis = change - 1;
    }
  };
  const next = (bucketStart: number): number => {
    let later = bucketStart;
    for (let probe = bucketStart + step; later <= bucketStart; probe += step) later = round(probe);
    // A change of offset can put a short bucket in between.
    for (let earlier = round(later - 1); earlier > bucketStart && earlier < later; earlier = round(later - 1)) {
      later = earlier;
    }
    return later;
  };
  return { round, next, uniform: undefined, shortestMillis: step };
}

function shifted(rounding: Rounding, offset: number): Rounding {
  if (offset === 0) return rounding;
  return {
    round: (millis) => rounding.round(millis - offset) + offset,
    next: (bucketStart) => rounding.next(bucketStart - offset) + offset,
    uniform: undefined,
    shortestMillis: rounding.shortestMillis,
  };
}
