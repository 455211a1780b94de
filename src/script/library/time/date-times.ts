import { dateOf, DAY, daysInMonth, daysInYear, floorMod, SECOND } from '../../../time/calendar.ts';
import { parseTimeZone } from '../../../time/time-zone.ts';
import { thrown } from '../../runtime/exceptions.ts';
import { Constant, Lambda } from '../../runtime/objects.ts';
import { asInt } from '../../runtime/primitives.ts';
import { classNameOf, type Value } from '../../values.ts';
import { methodsOf, statics, tableOf, type ClassDefinition, type MethodTable } from '../java-class.ts';
import { DateTime, dateTimeOf, NANOS_PER_MILLI, type Kind } from './date-time.ts';
import { cyclic, fieldOf, withField } from './fields.ts';
import { isoFormatterOf, narrowed } from './formatters.ts';
import { between, inCamelCase, NANOS, plus, unsupportedPart } from './units.ts';
import { Zone, zoneAt } from './zones.ts';

/** The fields that have methods of their own, such as `getHour` and `withHour`. */
const NAMED_FIELDS = {
  Year: 'YEAR',
  DayOfYear: 'DAY_OF_YEAR',
  DayOfMonth: 'DAY_OF_MONTH',
  Hour: 'HOUR_OF_DAY',
  Minute: 'MINUTE_OF_HOUR',
  Second: 'SECOND_OF_MINUTE',
  Nano: 'NANO_OF_SECOND',
};
/** Joda's getters, which the dates of documents have had in Elasticsearch 7 and OpenSearch 2. */
const OLDER_GETTERS = [
  'MONTH_OF_YEAR',
  'HOUR_OF_DAY',
  'MINUTE_OF_HOUR',
  'MINUTE_OF_DAY',
  'SECOND_OF_MINUTE',
  'SECOND_OF_DAY',
];
const NAMED_UNITS = ['YEARS', 'MONTHS', 'WEEKS', 'DAYS', 'HOURS', 'MINUTES', 'SECONDS', 'MILLIS', 'NANOS'];

const get = (time: DateTime, field: string): number => fieldOf(time, field).get(time);
const byCamelCase = (names: string[]): Record<string, string> =>
  Object.fromEntries(names.map((name) => [inCamelCase(name), name]));
const order = (a: DateTime, b: DateTime): number => a.epochMillis - b.epochMillis || a.nanos - b.nanos;

function truncated(time: DateTime, unit: string): DateTime {
  if (!(NANOS[unit] <= NANOS.DAYS)) throw unsupportedPart('unit', unit);
  const nanos = Number(NANOS[unit]);
  if (nanos < NANOS_PER_MILLI) return time.withLocal(time.local, time.nanos - (time.nanos % nanos));
  return time.withLocal(time.local - floorMod(time.local, nanos / NANOS_PER_MILLI), 0);
}

/** Puts a local time, or an instant, in a zone. */
function inZone(kind: Kind, time: DateTime, { zone }: Zone): DateTime {
  return time.kind === 'Instant'
    ? time.seenAs(kind, zone)
    : DateTime.ofLocal(kind, time.local, time.nanos, zone, time.hasZone ? time.offset : undefined);
}

function atTime(date: DateTime, time: DateTime): DateTime {
  return new DateTime('LocalDateTime', date.epochDay * DAY + time.timeOfDay, time.nanos);
}

const timeOf = (...parts: number[]): DateTime => dateTimeOf('LocalTime', [1970, 1, 1, ...parts]);

/** All kinds share one set of methods. One that needs a part which a kind lacks fails when it is called. */
function temporalMethods(): MethodTable {
  const getterOf = (name: string, field: string): MethodTable => ({
    [`int get${name}()`]: (self: DateTime) => get(self, field),
  });
  const epochSecond = (self: DateTime): bigint => BigInt(get(self, 'INSTANT_SECONDS'));
  const weekday = (self: DateTime): Value => cyclic('DayOfWeek', get(self, 'DAY_OF_WEEK'));
  return {
    ...tableOf({ ...NAMED_FIELDS, ...byCamelCase(OLDER_GETTERS), MonthValue: 'MONTH_OF_YEAR' }, getterOf),
    ...tableOf({ ...NAMED_FIELDS, Month: 'MONTH_OF_YEAR' }, (name, field) => ({
      [`def with${name}(int)`]: (self: DateTime, value: number) => withField(self, field, value),
    })),
    ...tableOf(byCamelCase(NAMED_UNITS), (name, unit) => ({
      [`def plus${name}(long)`]: (self: DateTime, count: bigint) => plus(self, count, unit),
      [`def minus${name}(long)`]: (self: DateTime, count: bigint) => plus(self, -count, unit),
    })),
    ...methodsOf<DateTime>()({
      'int get(TemporalField)': (self, { name }) => get(self, name) | 0,
      'long getLong(TemporalField)': (self, { name }) => BigInt(get(self, name)),
      'def getMonth()': (self) => cyclic('Month', get(self, 'MONTH_OF_YEAR')),
      'def getDayOfWeek()': weekday,
      'def getDayOfWeekEnum()': weekday,
      'def getZone()': ({ zone }) => new Zone(zone),
      'def getOffset()': ({ offset }) => new Zone(zoneAt(offset)),
      'int lengthOfMonth()': ({ epochDay }) => daysInMonth(dateOf(epochDay).year, dateOf(epochDay).month),
      'int lengthOfYear()': (self) => daysInYear(get(self, 'YEAR')),
      'boolean isLeapYear()': (self) => daysInYear(get(self, 'YEAR')) === 366,
      'boolean isBefore(Temporal)': (a, b) => order(a, b) < 0,
      'boolean isAfter(Temporal)': (a, b) => order(a, b) > 0,
      'boolean isEqual(Temporal)': (a, b) => order(a, b) === 0,
      'long toEpochMilli()': ({ epochMillis }) => BigInt(epochMillis),
      'long getMillis()': ({ epochMillis }) => BigInt(epochMillis),
      'long getEpochSecond()': epochSecond,
      'long toEpochSecond()': epochSecond,
      'long toEpochSecond(ZoneOffset)': (self, zone) => epochSecond(inZone('Instant', self, zone)),
      'long toEpochDay()': (self) => BigInt(get(self, 'EPOCH_DAY')),
      'int toSecondOfDay()': (self) => get(self, 'SECOND_OF_DAY'),
      'def plus(TemporalAmount)': (self, amount) => amount.addTo(self, 1n),
      'def minus(TemporalAmount)': (self, amount) => amount.addTo(self, -1n),
      'def plus(long,TemporalUnit)': (self, count, { name }) => plus(self, count, name),
      'def minus(long,TemporalUnit)': (self, count, { name }) => plus(self, -count, name),
      'long until(Temporal,TemporalUnit)': (self, end, { name }) => between(self, end, name),
      'def truncatedTo(TemporalUnit)': (self, { name }) => truncated(self, name),
      'def with(TemporalField,long)': (self, { name }, value) => withField(self, name, Number(value)),
      'def with(def)': adjusted,
      'def withZoneSameInstant(ZoneId)': (self, { zone }) => self.seenAs(self.kind, zone),
      'def withOffsetSameInstant(ZoneOffset)': (self, { zone }) => self.seenAs(self.kind, zone),
      'def atZoneSameInstant(ZoneId)': (self, { zone }) => self.seenAs('ZonedDateTime', zone),
      'def withZoneSameLocal(ZoneId)': (self, zone) => inZone(self.kind, self, zone),
      'def atZone(ZoneId)': (self, zone) => inZone('ZonedDateTime', self, zone),
      'def atOffset(ZoneOffset)': (self, zone) => inZone('OffsetDateTime', self, zone),
      'def atStartOfDay()': (self) => self.seenAs('LocalDateTime'),
      'def atStartOfDay(ZoneId)': (self, zone) => inZone('ZonedDateTime', self, zone),
      'def atTime(Temporal)': atTime,
      'def atTime(int,int)': (self, ...parts) => atTime(self, timeOf(...parts)),
      'def atTime(int,int,int)': (self, ...parts) => atTime(self, timeOf(...parts)),
      'def toInstant()': (self) => from('Instant', self),
      'def toInstant(ZoneOffset)': (self, zone) => inZone('Instant', self, zone),
      'def toLocalDate()': (self) => from('LocalDate', self),
      'def toLocalTime()': (self) => from('LocalTime', self),
      'def toLocalDateTime()': (self) => from('LocalDateTime', self),
      'def toOffsetDateTime()': (self) => from('OffsetDateTime', self),
      'def toZonedDateTime()': (self) => from('ZonedDateTime', self),
      'String format(DateTimeFormatter)': (self, formatter) => formatter.format(self),
    }),
  };
}

function adjusted(time: DateTime, adjuster: Value): Value {
  if (adjuster instanceof Lambda) return adjuster.call(time);
  const kind = adjuster === null ? 'null' : classNameOf(adjuster).replace('java.time.', '');
  if (adjuster instanceof Constant && (kind === 'DayOfWeek' || kind === 'Month'))
    return withField(time, kind === 'Month' ? 'MONTH_OF_YEAR' : 'DAY_OF_WEEK', adjuster.ordinal + 1);
  if (adjuster instanceof DateTime && kind === 'LocalDate') return time.withDay(adjuster.epochDay);
  if (adjuster instanceof DateTime && kind === 'LocalTime')
    return time.withLocal(atTime(time, adjuster).local, adjuster.nanos);
  throw thrown('DateTimeException', `a date cannot be adjusted with a [${kind}]`);
}

function from(kind: Kind, time: DateTime): DateTime {
  const result = narrowed(time, kind);
  if (!result) throw thrown('DateTimeException', `Unable to obtain ${kind} from a ${time.kind}`);
  return result;
}

function factoriesOf(kind: Kind): MethodTable {
  const iso = isoFormatterOf(kind);
  const now = (): DateTime => new DateTime('Instant', Date.now());
  return statics({
    'def parse(CharSequence)': (text) => iso.parse(text, kind),
    'def parse(CharSequence,DateTimeFormatter)': (text, formatter) => formatter.parse(text, kind),
    'def from(Temporal)': (time) => from(kind, time),
    'def ofInstant(Temporal,ZoneId)': (instant, { zone }) => instant.seenAs(kind, zone),
    'def now()': () => now().seenAs(kind, parseTimeZone('UTC')),
    'def now(ZoneId)': ({ zone }) => now().seenAs(kind, zone),
  });
}

export function dateTimeClasses(): ClassDefinition[] {
  const monthOf = (month: Value): number => (month instanceof Constant ? month.ordinal + 1 : asInt(month));
  const localOf =
    (kind: Kind) =>
    (year: number, month: Value, ...rest: number[]) =>
      dateTimeOf(kind, [year, monthOf(month), ...rest]);
  const ofSeconds = (seconds: bigint, nanos = 0n): DateTime =>
    DateTime.ofEpochNanos('Instant', seconds * NANOS.SECONDS + nanos);
  const zoned = (kind: Kind): MethodTable =>
    statics({
      'def of(Temporal,ZoneId)': (local, zone) => inZone(kind, local, zone),
      'def of(Temporal,Temporal,ZoneId)': (date, time, zone) => inZone(kind, atTime(date, time), zone),
      'def of(int,int,int,int,int,int,int,ZoneId)': (...parts) =>
        dateTimeOf(kind, parts.slice(0, 7) as number[], parts[7].zone),
    });
  const own: Record<Kind, MethodTable> = {
    Instant: statics({
      'def ofEpochMilli(long)': (millis) => new DateTime('Instant', Number(millis)),
      'def ofEpochSecond(long)': ofSeconds,
      'def ofEpochSecond(long,long)': ofSeconds,
    }),
    ZonedDateTime: zoned('ZonedDateTime'),
    OffsetDateTime: zoned('OffsetDateTime'),
    LocalDateTime: statics({
      'def of(Temporal,Temporal)': atTime,
      'def of(int,def,int,int,int)': localOf('LocalDateTime'),
      'def of(int,def,int,int,int,int)': localOf('LocalDateTime'),
      'def of(int,def,int,int,int,int,int)': localOf('LocalDateTime'),
      'def ofEpochSecond(long,long,ZoneOffset)': (seconds, nanos, { zone }) =>
        ofSeconds(seconds, nanos).seenAs('LocalDateTime', zone),
    }),
    LocalDate: statics({
      'def of(int,def,int)': localOf('LocalDate'),
      'def ofEpochDay(long)': (day) => new DateTime('LocalDate', Number(day) * DAY),
      'def ofYearDay(int,int)': (year, day) => withField(dateTimeOf('LocalDate', [year, 1, 1]), 'DAY_OF_YEAR', day),
    }),
    LocalTime: statics({
      'def of(int,int)': timeOf,
      'def of(int,int,int)': timeOf,
      'def of(int,int,int,int)': timeOf,
      'def ofSecondOfDay(long)': (seconds) => DateTime.ofLocal('LocalTime', Number(seconds) * SECOND),
    }),
  };
  const constants: Partial<Record<Kind, Record<string, Value>>> = {
    Instant: { EPOCH: new DateTime('Instant', 0) },
    LocalTime: { MIN: timeOf(0), MIDNIGHT: timeOf(0), NOON: timeOf(12), MAX: timeOf(23, 59, 59, 999_999_999) },
  };
  return [
    { name: 'java.time.temporal.TemporalAccessor' },
    { name: 'java.time.temporal.Temporal', parents: ['TemporalAccessor', 'Comparable'], methods: temporalMethods() },
    ...(Object.keys(own) as Kind[]).map((kind) => ({
      name: `java.time.${kind}`,
      parents: ['Temporal'],
      statics: { ...factoriesOf(kind), ...own[kind] },
      constants: constants[kind],
    })),
  ];
}
