import { dateOf, DAY } from '../../../time/calendar.ts';
import { thrown } from '../../runtime/exceptions.ts';
import { spend } from '../../runtime/run.ts';
import { capitalized } from '../java-class.ts';
import type { DateTime } from './date-time.ts';

export const SECOND = 1_000_000_000n;

/** The length of each unit of time in nanoseconds. Days and weeks follow the clock, and so may be longer or shorter. */
export const NANOS: Readonly<Record<string, bigint>> = {
  NANOS: 1n,
  MICROS: 1000n,
  MILLIS: 1_000_000n,
  SECONDS: SECOND,
  MINUTES: 60n * SECOND,
  HOURS: 3600n * SECOND,
  HALF_DAYS: 43_200n * SECOND,
  DAYS: 86_400n * SECOND,
  WEEKS: 604_800n * SECOND,
};
export const MONTHS: Readonly<Record<string, number>> = {
  MONTHS: 1,
  YEARS: 12,
  DECADES: 120,
  CENTURIES: 1200,
  MILLENNIA: 12_000,
};

/** `HALF_DAYS` as `HalfDays`. */
export const inCamelCase = (name: string): string => name.toLowerCase().split('_').map(capitalized).join('');

export function unsupportedPart(what: 'unit' | 'field', name: string): Error {
  return thrown('UnsupportedTemporalTypeException', `Unsupported ${what}: ${inCamelCase(name)}`);
}

function checkUnit({ kind }: DateTime, unit: string): void {
  spend(16);
  const isOfDates = unit in MONTHS || NANOS[unit] >= NANOS.DAYS;
  const isRefused = isOfDates ? kind === 'LocalTime' || (kind === 'Instant' && unit !== 'DAYS') : kind === 'LocalDate';
  if (isRefused) throw unsupportedPart('unit', unit);
}

export function plus(time: DateTime, count: bigint, unit: string): DateTime {
  checkUnit(time, unit);
  if (unit in MONTHS) return time.plusMonths(Number(count) * MONTHS[unit]);
  if (NANOS[unit] < NANOS.DAYS) return time.plusNanos(count * NANOS[unit]);
  return time.withDay(time.epochDay + Number((count * NANOS[unit]) / NANOS.DAYS));
}

/** How many whole units lie between two times. */
export function between(start: DateTime, other: DateTime, unit: string): bigint {
  checkUnit(start, unit);
  if (!start.kind.startsWith('Local') && other.kind.startsWith('Local'))
    throw thrown('DateTimeException', `Unable to obtain ${start.kind} from a ${other.kind}`);
  const end = other.seenAs(start.kind, start.hasZone ? start.zone : other.zone);
  if (NANOS[unit] < NANOS.DAYS) return (end.epochNanos - start.epochNanos) / NANOS[unit];
  const [from, to] = [start, end].map((time) => time.seenAs('LocalDateTime'));
  if (!(unit in MONTHS)) return (to.epochNanos - from.epochNanos) / NANOS[unit];
  const [a, b] = [from, to].map(({ epochDay, timeOfDay, nanos }) => {
    const { year, month, day } = dateOf(epochDay);
    return { months: 12 * year + month, rest: day * DAY + timeOfDay + nanos / 1e6 };
  });
  const months = b.months - a.months;
  const isShort = Math.sign(b.rest - a.rest) === -Math.sign(months);
  return BigInt(Math.trunc((months - (isShort ? Math.sign(months) : 0)) / MONTHS[unit]));
}
