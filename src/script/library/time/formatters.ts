import { boundedCache } from '../../../common/bounded-cache.ts';
import { messageOf } from '../../../common/errors.ts';
import type { Element } from '../../../time/format/elements.ts';
import { Field, Reading } from '../../../time/format/fields.ts';
import { Moment } from '../../../time/format/moment.ts';
import { compilePattern } from '../../../time/format/pattern.ts';
import { resolve, type Overflow } from '../../../time/format/resolve.ts';
import { vocabularyOf } from '../../../time/format/vocabulary.ts';
import { parseTimeZone, UTC, type TimeZone } from '../../../time/time-zone.ts';
import { thrown } from '../../runtime/exceptions.ts';
import { paid, spend } from '../../runtime/run.ts';
import { JavaObject } from '../../values.ts';
import { methodsOf, statics, type ClassDefinition } from '../java-class.ts';
import { DateTime, dateTimeOf, type Kind } from './date-time.ts';
import { zoneAt } from './zones.ts';

declare module '../java-class.ts' {
  interface NativeTypes {
    DateTimeFormatter: Formatter;
  }
}

interface Layout {
  /** Gives the richest kind that the text has all the parts of, or undefined. */
  read(text: string): DateTime | undefined;
  write(time: DateTime): string;
}

const MAX_PATTERN_LENGTH = 1000;
const ISO_PARTS: Readonly<Record<string, string>> = {
  d: String.raw`(?<year>\d{4}|[+-]\d{4,9})-(?<month>\d\d)-(?<day>\d\d)`,
  t: String.raw`(?<hour>\d\d):(?<minute>\d\d)(?::(?<second>\d\d)(?:\.(?<fraction>\d{0,9}))?)?`,
  o: String.raw`(?<offset>Z|[+-]\d\d(?::\d\d){0,2})`,
  r: String.raw`(?:\[(?<region>[^\]]{1,40})\])`,
};

/** `shape` has `d` for the date, `t` for the time, `o` for the offset and `r` for the region, and `?` after those that may lack. */
function isoLayout(shape: string): Layout {
  const syntax = new RegExp(`^${shape.replace(/[dtor]/g, (part) => ISO_PARTS[part])}$`, 'i');
  return {
    read(text) {
      const found: Partial<Record<string, string>> | undefined = syntax.exec(text)?.groups;
      if (!found) return undefined;
      const { year, month = 1, day = 1, hour, minute = 0, second = 0, fraction = '', offset, region } = found;
      const parts = [year ?? 1970, month, day, hour ?? 0, minute, second, fraction.padEnd(9, '0')].map(Number);
      const kind = kindOf(year !== undefined, hour !== undefined, offset !== undefined);
      const time = dateTimeOf(kind, parts, offset === undefined ? UTC : parseTimeZone(offset.toUpperCase()));
      return region === undefined ? time : time.seenAs(kind, parseTimeZone(region));
    },
    write: (time) =>
      shape.replace(/([dtor])\??/g, (token, part: string) => {
        if (part === 'r') return time.regionText();
        if (part === 'o' && token !== part && !time.hasZone) return '';
        const lacks =
          part === 'o'
            ? !time.hasZone
            : time.kind === 'Instant' || time.kind === (part === 'd' ? 'LocalTime' : 'LocalDate');
        if (lacks) throw unwritable(time);
        return part === 'o' ? time.offsetText() : part === 'd' ? time.dateText() : time.timeText(1, true);
      }),
  };
}

function kindOf(hasDate: boolean, hasTime: boolean, hasZone: boolean): Kind {
  if (!hasDate || !hasTime) return hasDate ? 'LocalDate' : 'LocalTime';
  return hasZone ? 'ZonedDateTime' : 'LocalDateTime';
}

function unwritable({ kind }: DateTime): Error {
  return thrown('UnsupportedTemporalTypeException', `Unsupported field: the format needs more than a ${kind} has`);
}

/** By a locale, a line break and a pattern. */
const elementOf = boundedCache(128, (key): Element => {
  const [locale, pattern] = [key.slice(0, key.indexOf('\n')), key.slice(key.indexOf('\n') + 1)];
  spend(locale === '' ? 1000 : 20_000);
  return compilePattern(pattern, undefined, vocabularyOf(locale));
});

/** A lenient layout, as `SimpleDateFormat` is, fills in what a text lacks and lets more text follow. */
export function patternLayout(pattern: string, locale = '', isLenient = false): Layout {
  if (pattern.length > MAX_PATTERN_LENGTH) throw thrown('IllegalArgumentException', 'the pattern is too long');
  spend(16 + pattern.length);
  const element = elementOf(`${locale}\n${pattern}`);
  const letters = pattern.replace(/'[^']*'|\[.*\]/g, '');
  const overflow: Overflow = isLenient ? 'carry' : 'clamp';
  return {
    read(text) {
      const [reading, bytes] = [new Reading(), Buffer.from(text)];
      reading.begin(bytes, bytes.length);
      const end = element.read(reading, 0);
      const millis = end === bytes.length || (isLenient && end > 0) ? resolve(reading, UTC, false, overflow) : NaN;
      if (Number.isNaN(millis)) return undefined;
      const hasAny = (...fields: Field[]): boolean => isLenient || fields.some((field) => reading.has(field));
      const zone = reading.zone ?? (reading.has(Field.Offset) ? zoneAt(reading.get(Field.Offset)) : undefined);
      const hasDate =
        hasAny(Field.Year, Field.YearOfEra, Field.WeekYear) && hasAny(Field.Day, Field.DayOfYear, Field.Weekday);
      const hasTime = hasAny(Field.Hour, Field.ClockHour, Field.HalfDay);
      if (!hasDate && !hasTime) return undefined;
      return new DateTime('Instant', millis, reading.get(Field.Nano, 0)).seenAs(
        kindOf(hasDate, hasTime, zone !== undefined),
        zone,
      );
    },
    write(time) {
      const lacking = {
        Instant: /[A-RT-Za-z]/,
        LocalDate: /[aHkKhmsSXxZVz]/,
        LocalTime: /[GuyYQMLwDdEeXxZVz]/,
        LocalDateTime: /[XxZVz]/,
      };
      if (!time.hasZone && lacking[time.kind as keyof typeof lacking].test(letters)) throw unwritable(time);
      spend(4 * pattern.length);
      return element.write(new Moment(time.epochMillis, time.zone, time.nanos));
    },
  };
}

export class Formatter extends JavaObject {
  constructor(
    readonly layoutIn: (locale: string) => Layout,
    readonly zone?: TimeZone,
    readonly locale = '',
    private readonly layout = layoutIn(locale),
  ) {
    super();
  }

  get className(): string {
    return 'java.time.format.DateTimeFormatter';
  }

  toString(): string {
    return this.className;
  }

  format(time: DateTime): string {
    spend(64);
    const isInstant = time.hasZone || time.kind === 'Instant';
    return this.layout.write(this.zone && isInstant ? time.seenAs('ZonedDateTime', this.zone) : time);
  }

  parse(text: string, kind?: Kind): DateTime {
    spend(64);
    const failure = (why: string): Error =>
      thrown('DateTimeParseException', `Text '${text}' could not be parsed${why}`);
    let time;
    try {
      time = this.layout.read(paid(text));
    } catch (error) {
      throw failure(`: ${messageOf(error)}`);
    }
    if (!time) throw failure('');
    if (this.zone && time.kind === 'LocalDateTime')
      time = DateTime.ofLocal('ZonedDateTime', time.local, time.nanos, this.zone);
    const result = kind ? narrowed(time, kind) : time;
    if (!result) throw failure(`: Unable to obtain ${kind} from a ${time.kind}`);
    return result;
  }
}

/** Java's `from`: undefined if the time lacks something that the kind needs. */
export function narrowed(time: DateTime, kind: Kind): DateTime | undefined {
  if (time.kind === kind) return time;
  if (!time.hasZone && !(time.kind === 'LocalDateTime' && kind.startsWith('Local'))) return undefined;
  return time.seenAs(kind, kind === 'OffsetDateTime' ? zoneAt(time.offset) : time.zone);
}

const iso = (shape: string): Formatter => {
  const layout = isoLayout(shape);
  return new Formatter(() => layout);
};

/** What `parse` without a formatter reads. */
export function isoFormatterOf(kind: Kind): Formatter {
  const shapes = {
    Instant: 'dTto',
    ZonedDateTime: 'dTtor?',
    OffsetDateTime: 'dTto',
    LocalDateTime: 'dTt',
    LocalDate: 'd',
    LocalTime: 't',
  };
  return iso(shapes[kind]);
}

export function formatterClasses(): ClassDefinition[] {
  const ofPattern = (pattern: string, locale = ''): Formatter =>
    new Formatter((tag) => patternLayout(pattern, tag), undefined, locale);
  const instants: Layout = { ...isoLayout('dTto'), write: (time) => String(time.seenAs('Instant')) };
  const mail = patternLayout('[EEE, ]d MMM yyyy HH:mm[:ss] [z][xx]');
  const writeMail = (time: DateTime): string =>
    patternLayout('EEE, d MMM yyyy HH:mm:ss xx').write(time).replace('+0000', 'GMT');
  return [
    {
      name: 'java.time.format.DateTimeFormatter',
      constants: {
        ISO_LOCAL_DATE: iso('d'),
        ISO_DATE: iso('do?'),
        ISO_OFFSET_DATE: iso('do'),
        ISO_LOCAL_TIME: iso('t'),
        ISO_TIME: iso('to?'),
        ISO_LOCAL_DATE_TIME: iso('dTt'),
        ISO_OFFSET_DATE_TIME: iso('dTto'),
        ISO_ZONED_DATE_TIME: iso('dTtor?'),
        ISO_DATE_TIME: iso('dTto?r?'),
        ISO_INSTANT: new Formatter(() => instants),
        BASIC_ISO_DATE: ofPattern('uuuuMMdd'),
        RFC_1123_DATE_TIME: new Formatter(() => ({ ...mail, write: writeMail })),
      },
      statics: statics({
        'def ofPattern(String)': ofPattern,
        'def ofPattern(String,Locale)': (pattern, { name }) => ofPattern(pattern, name),
      }),
      methods: methodsOf<Formatter>()({
        'String format(Temporal)': (self, time) => self.format(time),
        'def parse(CharSequence)': (self, text) => self.parse(text),
        'def withZone(ZoneId)': ({ layoutIn, locale }, { zone }) => new Formatter(layoutIn, zone, locale),
        'def withLocale(Locale)': ({ layoutIn, zone }, { name }) => new Formatter(layoutIn, zone, name),
      }),
    },
  ];
}
