import {
  addMonths,
  dateOf,
  DAY,
  daysInMonth,
  epochDayOf,
  floorMod,
  floorTo,
  HOUR,
  MINUTE,
  SECOND,
} from '../../../time/calendar.ts';
import { instantOf, offsetText, UTC, type TimeZone } from '../../../time/time-zone.ts';
import { thrown } from '../../runtime/exceptions.ts';
import { JavaObject, type Value } from '../../values.ts';

export const NANOS_PER_MILLI = 1_000_000;
/** Dates are held in milliseconds that a double has exactly: to about the year 285,000. */
const MAX_MILLIS = Number.MAX_SAFE_INTEGER - 2 * DAY;

export type Kind = 'Instant' | 'ZonedDateTime' | 'OffsetDateTime' | 'LocalDateTime' | 'LocalDate' | 'LocalTime';

/** One of Java's dates and times. Those without a zone are held as if they were in UTC, and a time on the first day of 1970. */
export class DateTime extends JavaObject {
  readonly offset: number;

  constructor(
    readonly kind: Kind,
    readonly epochMillis: number,
    /** Within the millisecond. */
    readonly nanos = 0,
    readonly zone: TimeZone = UTC,
  ) {
    super();
    this.offset = zone.offsetAt(checkMillis(epochMillis));
  }

  /** The one that a zone's clocks show as `local`. What the kind does not have is dropped. */
  static ofLocal(kind: Kind, local: number, nanos = 0, zone = UTC, preferredOffset?: number): DateTime {
    checkMillis(local);
    if (kind === 'LocalDate') return new DateTime(kind, floorTo(local, DAY));
    if (kind === 'LocalTime') return new DateTime(kind, floorMod(local, DAY), nanos);
    if (kind === 'LocalDateTime') return new DateTime(kind, local, nanos);
    return new DateTime(kind, instantOf(local, zone, preferredOffset), nanos, kind === 'Instant' ? UTC : zone);
  }

  static ofEpochNanos(kind: Kind, epochNanos: bigint, zone?: TimeZone): DateTime {
    const perMilli = BigInt(NANOS_PER_MILLI);
    const nanos = ((epochNanos % perMilli) + perMilli) % perMilli;
    const millis = Number((epochNanos - nanos) / perMilli);
    return new DateTime(kind, kind === 'LocalTime' ? floorMod(millis, DAY) : millis, Number(nanos), zone);
  }

  get className(): string {
    return `java.time.${this.kind}`;
  }

  get local(): number {
    return this.epochMillis + this.offset;
  }

  get epochDay(): number {
    return Math.floor(this.local / DAY);
  }

  get timeOfDay(): number {
    return floorMod(this.local, DAY);
  }

  get nanoOfSecond(): number {
    return floorMod(this.local, SECOND) * NANOS_PER_MILLI + this.nanos;
  }

  get epochNanos(): bigint {
    return BigInt(this.epochMillis) * BigInt(NANOS_PER_MILLI) + BigInt(this.nanos);
  }

  get hasZone(): boolean {
    return this.kind === 'ZonedDateTime' || this.kind === 'OffsetDateTime';
  }

  withLocal(local: number, nanos = this.nanos): DateTime {
    return DateTime.ofLocal(this.kind, local, nanos, this.zone, this.offset);
  }

  withDay(epochDay: number): DateTime {
    return this.withLocal(epochDay * DAY + this.timeOfDay);
  }

  plusMonths(months: number): DateTime {
    return this.withDay(addMonths(this.epochDay, checkMillis(months * DAY) / DAY));
  }

  plusNanos(nanos: bigint): DateTime {
    return DateTime.ofEpochNanos(this.kind, this.epochNanos + nanos, this.zone);
  }

  /** The same instant as another kind, seen from a zone. */
  seenAs(kind: Kind, zone = this.zone): DateTime {
    const { epochMillis, nanos } = this;
    if (kind.startsWith('Local')) return DateTime.ofLocal(kind, epochMillis + zone.offsetAt(epochMillis), nanos);
    return new DateTime(kind, epochMillis, nanos, kind === 'Instant' ? UTC : zone);
  }

  dateText(): string {
    const { year, month, day } = dateOf(this.epochDay);
    return `${year < 0 ? '-' : year > 9999 ? '+' : ''}${pad(Math.abs(year), 4)}-${pad(month)}-${pad(day)}`;
  }

  /** The fraction has as many groups of `step` digits as it needs. */
  timeText(step: number, alwaysHasSeconds: boolean): string {
    const { timeOfDay, nanoOfSecond } = this;
    const minutes = `${pad(Math.floor(timeOfDay / HOUR))}:${pad(Math.floor(timeOfDay / MINUTE) % 60)}`;
    if (!alwaysHasSeconds && timeOfDay % MINUTE === 0 && nanoOfSecond === 0) return minutes;
    const digits = pad(nanoOfSecond, 9).replace(/0+$/, '');
    const fraction = digits && `.${digits.padEnd(step * Math.ceil(digits.length / step), '0')}`;
    return `${minutes}:${pad(Math.floor(timeOfDay / SECOND) % 60)}${fraction}`;
  }

  offsetText(): string {
    return this.offset === 0 ? 'Z' : offsetText(this.offset);
  }

  regionText(): string {
    return this.kind === 'ZonedDateTime' && this.zone.id !== this.offsetText() ? `[${this.zone.id}]` : '';
  }

  toString(): string {
    const { kind } = this;
    if (kind === 'LocalDate') return this.dateText();
    const time = this.timeText(3, kind === 'Instant');
    if (kind === 'LocalTime') return time;
    return `${this.dateText()}T${time}${kind === 'LocalDateTime' ? '' : this.offsetText()}${this.regionText()}`;
  }

  override identity(): Value {
    return this.toString();
  }

  /** OpenSearch writes at least milliseconds, and an offset in place of a region. */
  override asJson(): Value {
    if (this.kind === 'LocalDate') return this.toString();
    const time = this.timeText(3, true) + (this.nanoOfSecond === 0 ? '.000' : '');
    return this.kind === 'LocalTime' ? time : `${this.dateText()}T${time}${this.offsetText()}`;
  }

  override compareTo(other: DateTime): number {
    return Math.sign(this.epochMillis - other.epochMillis || this.nanos - other.nanos || this.offset - other.offset);
  }
}

const pad = (n: number, length = 2): string => String(n).padStart(length, '0');

function checkMillis(millis: number): number {
  if (Math.abs(millis) <= MAX_MILLIS) return millis;
  throw thrown('DateTimeException', 'dates more than 2^53 milliseconds from 1970 are not supported by Ballast');
}

export function checkField(name: string, value: number, least: number, most: number): number {
  if (value >= least && value <= most) return value;
  throw thrown('DateTimeException', `Invalid value for ${name} (valid values ${least} - ${most}): ${value}`);
}

export function checkedDay(year: number, month: number, day: number): number {
  const length = daysInMonth(year, checkField('MonthOfYear', month, 1, 12));
  return epochDayOf(year, month, checkField('DayOfMonth', day, 1, length));
}

/** Takes a year, a month, a day, an hour, a minute, a second and a nanosecond. */
export function dateTimeOf(kind: Kind, parts: readonly number[], zone?: TimeZone, preferredOffset?: number): DateTime {
  const [year, month, day, hour = 0, minute = 0, second = 0, nano = 0] = parts;
  const time =
    checkField('HourOfDay', hour, 0, 23) * HOUR +
    checkField('MinuteOfHour', minute, 0, 59) * MINUTE +
    checkField('SecondOfMinute', second, 0, 59) * SECOND +
    Math.floor(checkField('NanoOfSecond', nano, 0, 999_999_999) / NANOS_PER_MILLI);
  return DateTime.ofLocal(
    kind,
    checkedDay(year, month, day) * DAY + time,
    nano % NANOS_PER_MILLI,
    zone,
    preferredOffset,
  );
}
