import { thrown } from '../../runtime/exceptions.ts';
import type { Constant } from '../../runtime/objects.ts';
import { compareNumbers } from '../../runtime/ordering.ts';
import { paid } from '../../runtime/run.ts';
import { JavaObject, type Value } from '../../values.ts';
import { enumClass, methodsOf, statics, tableOf, type ClassDefinition } from '../java-class.ts';
import { floorMod } from '../math.ts';
import type { DateTime } from './date-time.ts';
import { between, inCamelCase, MONTHS, NANOS, plus, SECOND } from './units.ts';

declare module '../java-class.ts' {
  interface NativeTypes {
    Duration: Duration;
    Temporal: DateTime;
    TemporalAmount: Duration | Period;
    TemporalUnit: Constant;
  }
}

export class Duration extends JavaObject {
  constructor(readonly nanos: bigint) {
    super();
    if (BigInt.asIntN(94, nanos) !== nanos) throw thrown('ArithmeticException', 'long overflow');
  }

  get className(): string {
    return 'java.time.Duration';
  }

  addTo(time: DateTime, sign: bigint): DateTime {
    return plus(time, sign * this.nanos, 'NANOS');
  }

  toString(): string {
    const { nanos } = this;
    const [hours, minutes, rest] = [nanos / NANOS.HOURS, (nanos / NANOS.MINUTES) % 60n, nanos % NANOS.MINUTES];
    const digits = String(rest < 0n ? -rest : rest).padStart(10, '0');
    const seconds = `${rest < 0n ? '-' : ''}${digits.slice(0, -9)}${`.${digits.slice(-9)}`.replace(/\.?0*$/, '')}S`;
    return `PT${hours ? `${hours}H` : ''}${minutes ? `${minutes}M` : ''}${rest || !nanos ? seconds : ''}`;
  }

  override identity(): Value {
    return this.toString();
  }

  override asJson(): Value {
    return this.toString();
  }

  override compareTo(other: Duration): number {
    return compareNumbers(this.nanos, other.nanos);
  }
}

class Period extends JavaObject {
  constructor(
    readonly years: number,
    readonly months: number,
    readonly days: number,
  ) {
    super();
  }

  get className(): string {
    return 'java.time.Period';
  }

  addTo(time: DateTime, sign: bigint): DateTime {
    const months = BigInt(12 * this.years + this.months);
    return plus(months ? plus(time, sign * months, 'MONTHS') : time, sign * BigInt(this.days), 'DAYS');
  }

  toString(): string {
    const parts = [this.years, this.months, this.days].map((count, i) => (count ? `${count}${'YMD'[i]}` : ''));
    return `P${parts.join('') || '0D'}`;
  }

  override identity(): Value {
    return this.toString();
  }

  override asJson(): Value {
    return this.toString();
  }
}

function durationOf(count: bigint, unit: string): Duration {
  if (unit in MONTHS || unit === 'WEEKS')
    throw thrown('UnsupportedTemporalTypeException', 'Unit must not have an estimated duration');
  return new Duration(count * NANOS[unit]);
}

function parseDuration(text: string): Duration {
  const count = String.raw`([+-]?\d{1,19})`;
  const match = new RegExp(
    `^([+-]?)P(?!$)(?:${count}D)?(?:T(?!$)(?:${count}H)?(?:${count}M)?(?:${count}(?:[.,](\\d{0,9}))?S)?)?$`,
    'i',
  ).exec(paid(text));
  if (!match) throw thrown('DateTimeParseException', 'Text cannot be parsed to a Duration');
  const [, sign, days = '0', hours = '0', minutes = '0', seconds = '0', fraction = ''] = match;
  const nanos =
    BigInt(days) * NANOS.DAYS +
    BigInt(hours) * NANOS.HOURS +
    BigInt(minutes) * NANOS.MINUTES +
    BigInt(seconds + fraction.padEnd(9, '0'));
  return new Duration(sign === '-' ? -nanos : nanos);
}

export function amountClasses(): ClassDefinition[] {
  return [
    { name: 'java.time.temporal.TemporalAmount' },
    { name: 'java.time.temporal.TemporalUnit' },
    {
      ...enumClass('java.time.temporal.ChronoUnit', [...Object.keys(NANOS), ...Object.keys(MONTHS)], inCamelCase),
      parents: ['Enum', 'TemporalUnit'],
      methods: methodsOf<Constant>()({
        'long between(Temporal,Temporal)': ({ name }, start, end) => between(start, end, name),
        'def addTo(Temporal,long)': ({ name }, time, count) => plus(time, count, name),
        'def getDuration()': ({ name }) => new Duration(NANOS[name] ?? BigInt(MONTHS[name] * 2_629_746) * SECOND),
      }),
    },
    durationClass(),
    periodClass(),
  ];
}

function durationClass(): ClassDefinition {
  const units = {
    Days: 'DAYS',
    Hours: 'HOURS',
    Minutes: 'MINUTES',
    Seconds: 'SECONDS',
    Millis: 'MILLIS',
    Nanos: 'NANOS',
  };
  return {
    name: 'java.time.Duration',
    parents: ['TemporalAmount', 'Comparable'],
    constants: { ZERO: new Duration(0n) },
    statics: {
      ...tableOf(units, (name, unit) => ({ [`def of${name}(long)`]: (count: bigint) => durationOf(count, unit) })),
      ...statics({
        'def of(long,TemporalUnit)': (count, { name }) => durationOf(count, name),
        'def ofSeconds(long,long)': (seconds, nanos) => new Duration(seconds * SECOND + nanos),
        'def between(Temporal,Temporal)': (start, end) => new Duration(between(start, end, 'NANOS')),
        'def parse(CharSequence)': parseDuration,
      }),
    },
    methods: {
      ...tableOf(units, (name, unit) => ({
        [`long to${name}()`]: ({ nanos }: Duration) => BigInt.asIntN(64, nanos / NANOS[unit]),
        [`def plus${name}(long)`]: ({ nanos }: Duration, count: bigint) => new Duration(nanos + count * NANOS[unit]),
        [`def minus${name}(long)`]: ({ nanos }: Duration, count: bigint) => new Duration(nanos - count * NANOS[unit]),
      })),
      ...methodsOf<Duration>()({
        'long getSeconds()': ({ nanos }) => (nanos - floorMod(nanos, SECOND)) / SECOND,
        'int getNano()': ({ nanos }) => Number(floorMod(nanos, SECOND)),
        'def plus(Duration)': (a, b) => new Duration(a.nanos + b.nanos),
        'def plus(long,TemporalUnit)': ({ nanos }, count, { name }) =>
          new Duration(nanos + durationOf(count, name).nanos),
        'def minus(long,TemporalUnit)': ({ nanos }, count, { name }) =>
          new Duration(nanos - durationOf(count, name).nanos),
        'def minus(Duration)': (a, b) => new Duration(a.nanos - b.nanos),
        'def multipliedBy(long)': ({ nanos }, factor) => new Duration(nanos * factor),
        'def dividedBy(long)'({ nanos }, divisor) {
          if (divisor === 0n) throw thrown('ArithmeticException', 'Cannot divide by zero');
          return new Duration(nanos / divisor);
        },
        'def negated()': ({ nanos }) => new Duration(-nanos),
        'def abs()': ({ nanos }) => new Duration(nanos < 0n ? -nanos : nanos),
        'boolean isNegative()': ({ nanos }) => nanos < 0n,
        'boolean isZero()': ({ nanos }) => nanos === 0n,
      }),
    },
  };
}

function periodClass(): ClassDefinition {
  return {
    name: 'java.time.Period',
    parents: ['TemporalAmount'],
    statics: statics({
      'def of(int,int,int)': (years, months, days) => new Period(years, months, days),
      'def ofYears(int)': (years) => new Period(years, 0, 0),
      'def ofMonths(int)': (months) => new Period(0, months, 0),
      'def ofWeeks(int)': (weeks) => new Period(0, 0, Math.imul(7, weeks)),
      'def ofDays(int)': (days) => new Period(0, 0, days),
      'def between(Temporal,Temporal)'(start, end) {
        const months = Number(between(start, end, 'MONTHS'));
        return new Period((months / 12) | 0, (months % 12) | 0, end.epochDay - start.plusMonths(months).epochDay);
      },
    }),
    methods: methodsOf<Period>()({
      'int getYears()': ({ years }) => years,
      'int getMonths()': ({ months }) => months,
      'int getDays()': ({ days }) => days,
      'long toTotalMonths()': ({ years, months }) => BigInt(12 * years + months),
    }),
  };
}
