import { parseTimeZone } from '../../../time/time-zone.ts';
import { thrown } from '../../runtime/exceptions.ts';
import { castToNumber } from '../../runtime/primitives.ts';
import { paid } from '../../runtime/run.ts';
import { JavaObject, type Value } from '../../values.ts';
import { methodsOf, statics, type ClassDefinition } from '../java-class.ts';
import { DateTime } from './date-time.ts';
import { patternLayout } from './formatters.ts';

declare module '../java-class.ts' {
  interface NativeTypes {
    Date: LegacyDate;
  }
}

class LegacyDate extends JavaObject {
  constructor(public millis: number) {
    super();
  }

  get className(): string {
    return 'java.util.Date';
  }

  toString(): string {
    return patternLayout("EEE MMM dd HH:mm:ss 'UTC' yyyy").write(new DateTime('ZonedDateTime', this.millis));
  }

  override identity(): Value {
    return BigInt(this.millis);
  }

  override asJson(): Value {
    return new DateTime('Instant', this.millis).asJson();
  }

  override compareTo(other: LegacyDate): number {
    return Math.sign(this.millis - other.millis);
  }
}

class SimpleDateFormat extends JavaObject {
  zone = parseTimeZone('UTC');
  private readonly layout: ReturnType<typeof patternLayout>;

  constructor(pattern: string, locale = '') {
    super();
    this.layout = patternLayout(pattern, locale, true);
  }

  get className(): string {
    return 'java.text.SimpleDateFormat';
  }

  toString(): string {
    return this.className;
  }

  format(date: Value): string {
    const millis = date instanceof LegacyDate ? date.millis : Number(castToNumber(date, 'long', true));
    return this.layout.write(new DateTime('ZonedDateTime', millis, 0, this.zone));
  }

  parse(text: string): LegacyDate {
    const time = this.layout.read(paid(text));
    if (!time) throw thrown('ParseException', `Unparseable date: "${text}"`);
    return new LegacyDate((time.hasZone ? time : DateTime.ofLocal('Instant', time.local, 0, this.zone)).epochMillis);
  }
}

export function legacyDateClasses(): ClassDefinition[] {
  return [
    {
      name: 'java.util.Date',
      parents: ['Comparable'],
      statics: statics({
        'def new()': () => new LegacyDate(Date.now()),
        'def new(long)': (millis) => new LegacyDate(Number(millis)),
        'def from(Temporal)': ({ epochMillis }) => new LegacyDate(epochMillis),
      }),
      methods: methodsOf<LegacyDate>()({
        'long getTime()': ({ millis }) => BigInt(millis),
        'void setTime(long)': (self, millis) => (self.millis = Number(millis)),
        'boolean before(Date)': (a, b) => a.millis < b.millis,
        'boolean after(Date)': (a, b) => a.millis > b.millis,
        'def toInstant()': ({ millis }) => new DateTime('Instant', millis),
      }),
    },
    { name: 'java.text.DateFormat' },
    {
      name: 'java.text.SimpleDateFormat',
      parents: ['DateFormat'],
      statics: statics({
        'def new(String)': (pattern) => new SimpleDateFormat(pattern),
        'def new(String,Locale)': (pattern, { name }) => new SimpleDateFormat(pattern, name),
      }),
      methods: methodsOf<SimpleDateFormat>()({
        'String format(def)': (self, date) => self.format(date),
        'def parse(String)': (self, text) => self.parse(text),
        'void setTimeZone(TimeZone)': (self, { zone }) => (self.zone = zone),
      }),
    },
  ];
}
