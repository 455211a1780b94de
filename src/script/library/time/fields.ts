import {
  dateOf,
  DAY,
  daysInMonth,
  daysInYear,
  epochDayOf,
  HOUR,
  MINUTE,
  SECOND,
  startOfWeekYear,
  weekdayOf,
  weekYearOf,
} from '../../../time/calendar.ts';
import { ENGLISH, vocabularyOf, type NameLength } from '../../../time/format/vocabulary.ts';
import { Constant, Lambda } from '../../runtime/objects.ts';
import { cannotCast } from '../../runtime/primitives.ts';
import { spend } from '../../runtime/run.ts';
import type { Value } from '../../values.ts';
import { enumClass, methodsOf, statics, type ClassDefinition } from '../java-class.ts';
import { checkedDay, checkField, DateTime, NANOS_PER_MILLI } from './date-time.ts';
import { inCamelCase, unsupportedPart } from './units.ts';

declare module '../java-class.ts' {
  interface NativeTypes {
    DayOfWeek: Constant;
    TemporalField: Constant;
    TextStyle: Constant;
  }
}

interface TemporalField {
  /** What a value must have for the field to exist. */
  readonly needs: 'date' | 'time' | 'fraction' | 'instant';
  get(time: DateTime): number;
  set?(time: DateTime, value: number, name: string): DateTime;
}

function clockField(unit: number, count: number): TemporalField {
  const get = ({ timeOfDay }: DateTime): number => Math.floor(timeOfDay / unit) % count;
  return {
    needs: 'time',
    get,
    set: (time, value, name) => time.withLocal(time.local + (checkField(name, value, 0, count - 1) - get(time)) * unit),
  };
}

function fractionField(nanosInUnit: number): TemporalField {
  return {
    needs: 'fraction',
    get: ({ nanoOfSecond }) => Math.floor(nanoOfSecond / nanosInUnit),
    set: (time, value, name) =>
      time.plusNanos(BigInt(checkField(name, value, 0, 1e9 / nanosInUnit - 1) * nanosInUnit - time.nanoOfSecond)),
  };
}

function dateField(
  get: (epochDay: number) => number,
  set?: (epochDay: number, value: number, name: string) => number,
): TemporalField {
  return {
    needs: 'date',
    get: ({ epochDay }) => get(epochDay),
    set: set && ((time, value, name) => time.withDay(set(time.epochDay, value, name))),
  };
}

/** Changes the year or the month, and makes a day that is not there the month's last. */
function moved(epochDay: number, change: { year?: number; month?: number }): number {
  const { year, month, day } = { ...dateOf(epochDay), ...change };
  return checkedDay(year, month, Math.min(day, daysInMonth(year, month)));
}

const yearOf = (epochDay: number): number => dateOf(epochDay).year;

const CHRONO_FIELDS: Readonly<Record<string, TemporalField>> = {
  NANO_OF_SECOND: fractionField(1),
  MICRO_OF_SECOND: fractionField(1000),
  MILLI_OF_SECOND: fractionField(NANOS_PER_MILLI),
  MILLI_OF_DAY: clockField(1, DAY),
  SECOND_OF_MINUTE: clockField(SECOND, 60),
  SECOND_OF_DAY: clockField(SECOND, 86_400),
  MINUTE_OF_HOUR: clockField(MINUTE, 60),
  MINUTE_OF_DAY: clockField(MINUTE, 1440),
  HOUR_OF_AMPM: clockField(HOUR, 12),
  HOUR_OF_DAY: clockField(HOUR, 24),
  AMPM_OF_DAY: clockField(12 * HOUR, 2),
  DAY_OF_WEEK: dateField(weekdayOf, (day, value, name) => day - weekdayOf(day) + checkField(name, value, 1, 7)),
  DAY_OF_MONTH: dateField(
    (day) => dateOf(day).day,
    (day, value) => checkedDay(yearOf(day), dateOf(day).month, value),
  ),
  DAY_OF_YEAR: dateField(
    (day) => day - epochDayOf(yearOf(day), 1, 0),
    (day, value, name) => epochDayOf(yearOf(day), 1, checkField(name, value, 1, daysInYear(yearOf(day)))),
  ),
  EPOCH_DAY: dateField(
    (day) => day,
    (_, value) => value,
  ),
  ALIGNED_WEEK_OF_MONTH: dateField((day) => Math.ceil(dateOf(day).day / 7)),
  ALIGNED_WEEK_OF_YEAR: dateField((day) => Math.ceil((day - epochDayOf(yearOf(day), 1, 0)) / 7)),
  MONTH_OF_YEAR: dateField(
    (day) => dateOf(day).month,
    (day, month) => moved(day, { month }),
  ),
  YEAR_OF_ERA: dateField((day) => Math.max(yearOf(day), 1 - yearOf(day))),
  YEAR: dateField(yearOf, (day, year) => moved(day, { year })),
  ERA: dateField((day) => Number(yearOf(day) > 0)),
  INSTANT_SECONDS: { needs: 'instant', get: ({ epochMillis }) => Math.floor(epochMillis / SECOND) },
  OFFSET_SECONDS: { needs: 'instant', get: ({ offset }) => offset / SECOND },
};

const ISO_FIELDS: Readonly<Record<string, TemporalField>> = {
  QUARTER_OF_YEAR: dateField((day) => Math.ceil(dateOf(day).month / 3)),
  WEEK_BASED_YEAR: dateField(weekYearOf),
  WEEK_OF_WEEK_BASED_YEAR: dateField((day) => Math.floor((day - startOfWeekYear(weekYearOf(day))) / 7) + 1),
};

const LACKING = {
  Instant: 'date time',
  LocalDate: 'time fraction instant',
  LocalTime: 'date instant',
  LocalDateTime: 'instant',
  ZonedDateTime: '',
  OffsetDateTime: '',
};

export function fieldOf({ kind }: DateTime, name: string): TemporalField {
  const field = CHRONO_FIELDS[name] ?? ISO_FIELDS[name];
  if (LACKING[kind].includes(field.needs)) throw unsupportedPart('field', name);
  return field;
}

export function withField(time: DateTime, name: string, value: number): DateTime {
  const changed = fieldOf(time, name).set?.(time, value, inCamelCase(name));
  if (!changed) throw unsupportedPart('field', name);
  return changed;
}

const CYCLES = { DayOfWeek: 'weekdays', Month: 'months' } as const;

/** A day of the week or a month, from 1. */
export function cyclic(type: keyof typeof CYCLES, value: number): Constant {
  const names = ENGLISH[CYCLES[type]]('long', false);
  const ordinal = checkField(type, value, 1, names.length) - 1;
  return new Constant(`java.time.${type}`, names[ordinal].toUpperCase(), ordinal);
}

function cycleClass(type: keyof typeof CYCLES): ClassDefinition {
  const names = ENGLISH[CYCLES[type]]('long', false).map((name) => name.toUpperCase());
  const base = enumClass(`java.time.${type}`, names);
  const shifted = ({ ordinal }: Constant, steps: bigint): Constant =>
    cyclic(type, ((ordinal + names.length + Number(steps % BigInt(names.length))) % names.length) + 1);
  return {
    ...base,
    statics: { ...base.statics, ...statics({ 'def of(int)': (value) => cyclic(type, value) }) },
    methods: methodsOf<Constant>()({
      'int getValue()': ({ ordinal }) => ordinal + 1,
      'def plus(long)': shifted,
      'def minus(long)': (self, steps) => shifted(self, -steps),
      'String getDisplayName(TextStyle,Locale)'({ ordinal }, { name: style }, locale) {
        const words = vocabularyOf(locale.name);
        spend(words === ENGLISH ? 32 : 20_000);
        // The root locale has only short names.
        const isLong = style.startsWith('FULL') && locale.name !== '';
        const length: NameLength = style.startsWith('NARROW') ? 'narrow' : isLong ? 'long' : 'short';
        return words[CYCLES[type]](length, style.endsWith('STANDALONE'))[ordinal];
      },
    }),
  };
}

function adjustersClass(): ClassDefinition {
  const adjuster = (move: (epochDay: number) => number): Value =>
    new Lambda((time) => {
      if (time instanceof DateTime) return time.withDay(move(time.epochDay));
      throw cannotCast(time, 'java.time.temporal.Temporal', false);
    }, 1);
  const startOfMonth = (day: number, later = 0): number => epochDayOf(yearOf(day), dateOf(day).month + later, 1);
  const onOrAfter = (day: number, { ordinal }: Constant): number => day + ((ordinal + 8 - weekdayOf(day)) % 7);
  return {
    name: 'java.time.temporal.TemporalAdjusters',
    statics: statics({
      'def firstDayOfMonth()': () => adjuster(startOfMonth),
      'def lastDayOfMonth()': () => adjuster((day) => startOfMonth(day, 1) - 1),
      'def firstDayOfNextMonth()': () => adjuster((day) => startOfMonth(day, 1)),
      'def firstDayOfYear()': () => adjuster((day) => epochDayOf(yearOf(day), 1, 1)),
      'def lastDayOfYear()': () => adjuster((day) => epochDayOf(yearOf(day), 12, 31)),
      'def firstDayOfNextYear()': () => adjuster((day) => epochDayOf(yearOf(day) + 1, 1, 1)),
      'def next(DayOfWeek)': (weekday) => adjuster((day) => onOrAfter(day + 1, weekday)),
      'def nextOrSame(DayOfWeek)': (weekday) => adjuster((day) => onOrAfter(day, weekday)),
      'def previous(DayOfWeek)': (weekday) => adjuster((day) => onOrAfter(day - 7, weekday)),
      'def previousOrSame(DayOfWeek)': (weekday) => adjuster((day) => onOrAfter(day - 6, weekday)),
    }),
  };
}

export function fieldClasses(): ClassDefinition[] {
  const fieldsIn = (name: string, fields: object): ClassDefinition => ({
    ...enumClass(`java.time.temporal.${name}`, Object.keys(fields), inCamelCase),
    parents: ['Enum', 'TemporalField'],
  });
  const styles = ['FULL', 'SHORT', 'NARROW'].flatMap((style) => [style, `${style}_STANDALONE`]);
  return [
    { name: 'java.time.temporal.TemporalField' },
    fieldsIn('ChronoField', CHRONO_FIELDS),
    fieldsIn('IsoFields', ISO_FIELDS),
    enumClass('java.time.format.TextStyle', styles),
    cycleClass('DayOfWeek'),
    cycleClass('Month'),
    adjustersClass(),
  ];
}
