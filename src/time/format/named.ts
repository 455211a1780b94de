import { UTC } from '../time-zone.ts';
import { Choice, Digits, Fraction, Literal, Sequence, type Element } from './elements.ts';
import { EPOCH_MICROS, EPOCH_MILLIS, EPOCH_SECOND } from './epoch.ts';
import { Field } from './fields.ts';
import { IsoLayout } from './iso.ts';
import type { Layout } from './layout.ts';
import { PatternLayout } from './pattern-layout.ts';
import { compilePattern } from './pattern.ts';
import type { Overflow } from './resolve.ts';
import { Offset, ZoneId } from './zone-elements.ts';

const fraction = (point: string, most: number): Element =>
  new Sequence([new Literal(point), new Fraction(1, most)], false);
const offset = new Choice([new Offset(':', 2, 2, 'Z'), new Offset('', 1, 2, 'Z')]);

/** What named formats need and Java's letters cannot say. */
const EXTENSIONS = new Map<string, Element>([
  ['{u}', new Digits(Field.Year, 1, 5, 'minus')],
  ['{u4}', new Digits(Field.Year, 4, 4, 'minus')],
  ['{Y4}', new Digits(Field.WeekYear, 4)],
  ['{M}', new Digits(Field.Month, 1, 2)],
  ['{d}', new Digits(Field.Day, 1, 2)],
  ['{D}', new Digits(Field.DayOfYear, 1, 3)],
  ['{H}', new Digits(Field.Hour, 1, 2)],
  ['{m}', new Digits(Field.Minute, 1, 2)],
  ['{s}', new Digits(Field.Second, 1, 2)],
  ['{.millis}', fraction('.', 3)],
  ['{.nanos}', fraction('.', 9)],
  ['{.,nanos}', new Choice([fraction('.', 9), fraction(',', 9)])],
  ['{offset}', offset],
  ['{zone}', new Choice([new ZoneId(), offset])],
]);

/** The patterns that write, that read the `strict_` format, and that read the lenient one; and how `strict_` overflows. */
type Patterns = readonly [written: string, strict: string | undefined, lenient: string, overflow?: Overflow];

const DATE = 'uuuu[-MM[-dd]]';
const LENIENT_DATE = '{u}[-{M}[-{d}]]';
const TIME = 'HH:mm:ss';
const LENIENT_TIME = '{H}:{m}:{s}';
const ISO = `uuuu-MM-dd'T'${TIME}.SSSXXX`;
const ISO_WITH_NANOS = `uuuu-MM-dd'T'${TIME}{.nanos}XXX`;

/** A format with a zone, and its twin whose name ends in `_no_millis`. */
function withAndWithoutMillis(name: string, strict: string, lenient: string | undefined): Record<string, Patterns> {
  const reading = (tail: string): [string | undefined, string] =>
    lenient === undefined ? [undefined, strict + tail] : [strict + tail, lenient + tail];
  return {
    [name]: [`${strict}.SSSXXX`, ...reading('{.nanos}{zone}')],
    [`${name}_no_millis`]: [`${strict}XXX`, ...reading('{zone}')],
  };
}

const FORMATS: Readonly<Record<string, Patterns>> = {
  date_optional_time: [
    ISO,
    `${DATE}['T'[HH[:mm[:ss[{.,nanos}]]][{zone}]]]`,
    `${LENIENT_DATE}['T'[{H}[:{m}[:{s}[{.,nanos}]][{zone}]]]]`,
  ],
  iso8601: [ISO, undefined, `${DATE}['T'[HH[:mm[:ss[{.,nanos}]]]][{zone}]]`],
  rfc3339_lenient: [ISO, undefined, `{u4}[-MM[-dd['T'HH:mm[:ss[{.,nanos}]]XXX]]]`],
  date: ['uuuu-MM-dd', 'uuuu-MM-dd', LENIENT_DATE, 'carry'],
  date_hour: ["uuuu-MM-dd'T'HH", "uuuu-MM-dd'T'HH", `${LENIENT_DATE}'T'{H}`, 'clamp'],
  date_hour_minute: ["uuuu-MM-dd'T'HH:mm", "uuuu-MM-dd'T'HH:mm", `${LENIENT_DATE}'T'{H}:{m}`, 'clamp'],
  date_hour_minute_second: [
    `uuuu-MM-dd'T'${TIME}`,
    `uuuu-MM-dd'T'${TIME}`,
    `${LENIENT_DATE}'T'${LENIENT_TIME}`,
    'clamp',
  ],
  date_hour_minute_second_fraction: [
    `uuuu-MM-dd'T'${TIME}.SSS`,
    `${DATE}'T'${TIME}{.nanos}`,
    `${LENIENT_DATE}'T'${LENIENT_TIME}{.nanos}`,
  ],
  date_hour_minute_second_millis: [
    `uuuu-MM-dd'T'${TIME}.SSS`,
    `${DATE}'T'${TIME}{.nanos}`,
    `${LENIENT_DATE}'T'${LENIENT_TIME}{.millis}`,
  ],
  date_time: [ISO, `${DATE}'T'${TIME}[{.nanos}]{zone}`, `${LENIENT_DATE}'T'{H}:{m}[:{s}{.nanos}]{offset}`],
  date_time_no_millis: [
    `uuuu-MM-dd'T'${TIME}XXX`,
    `${DATE}'T'${TIME}{zone}`,
    `${LENIENT_DATE}'T'{H}:{m}[:{s}][{zone}]`,
  ],
  year: ['uuuu', 'uuuu', 'u'],
  year_month: ['uuuu-MM', 'uuuu-MM', 'u-M'],
  year_month_day: ['uuuu-MM-dd', DATE, 'u-M-d'],

  hour: ['HH', 'HH', '{H}', 'clamp'],
  hour_minute: ['HH:mm', 'HH:mm', '{H}:{m}', 'clamp'],
  hour_minute_second: [TIME, TIME, LENIENT_TIME],
  hour_minute_second_fraction: [`${TIME}.SSS`, `${TIME}{.nanos}`, `${LENIENT_TIME}{.nanos}`],
  hour_minute_second_millis: [`${TIME}.SSS`, `${TIME}{.nanos}`, `${LENIENT_TIME}{.millis}`],
  ...withAndWithoutMillis('time', TIME, LENIENT_TIME),
  ...withAndWithoutMillis('t_time', `'T'${TIME}`, `'T'${LENIENT_TIME}`),

  ordinal_date: ['uuuu-DDD', 'uuuu-DDD', 'uuuu-{D}'],
  ordinal_date_time: [
    `uuuu-DDD'T'${TIME}.SSSXXX`,
    "uuuu-DDD'T'HH:mm[:ss{.nanos}]{zone}",
    "uuuu-{D}'T'{H}:{m}[:{s}{.nanos}]{zone}",
  ],
  ordinal_date_time_no_millis: [
    `uuuu-DDD'T'${TIME}XXX`,
    `uuuu-DDD'T'${TIME}{zone}`,
    `uuuu-{D}'T'${LENIENT_TIME}{zone}`,
  ],

  weekyear: ['YYYY', 'YYYY', 'Y'],
  week_year: ['Y', undefined, 'Y'],
  weekyear_week: ["YYYY-'W'ww", "YYYY-'W'ww", "Y-'W'w"],
  weekyear_week_day: ["YYYY-'W'ww-e", "YYYY-'W'ww-e", "Y-'W'w-e"],
  week_date: ["YYYY-'W'ww-e", "YYYY-'W'ww-e", "YYYY-'W'w-e"],
  ...withAndWithoutMillis('week_date_time', `YYYY-'W'ww-e'T'${TIME}`, `YYYY-'W'w-e'T'${LENIENT_TIME}`),

  basic_date: ['uuuuMMdd', undefined, '{u4}MM{d}'],
  basic_ordinal_date: ['uuuuDDD', undefined, 'uuuuDDD'],
  basic_week_date: ["{Y4}'W'wwe", "{Y4}'W'wwe", "Y'W'wwe"],
  ...withAndWithoutMillis('basic_date_time', "{u4}MMdd'T'HHmmss", undefined),
  ...withAndWithoutMillis('basic_ordinal_date_time', "uuuuDDD'T'HHmmss", undefined),
  ...withAndWithoutMillis('basic_week_date_time', "{Y4}'W'wwe'T'HHmmss", "Y'W'wwe'T'HHmmss"),
  ...withAndWithoutMillis('basic_time', 'HHmmss', undefined),
  ...withAndWithoutMillis('basic_t_time', "'T'HHmmss", undefined),
};

/** Where OpenSearch writes a format otherwise than its family would suggest. */
const WRITTEN_OTHERWISE = new Map([
  ['year', 'u'],
  ['weekyear', 'Y'],
  ['date_time_no_millis', `uuuu-MM-dd'T'${TIME}VV`],
  ['basic_week_date_time', "{Y4}'W'wwe'T'HHmmss.SSSX"],
  ['basic_week_date_time_no_millis', "{Y4}'W'wwe'T'HHmmssX"],
  ['strict_basic_week_date_time', "{Y4}'W'wwe'T'HHmmss.SSSX"],
]);

const EPOCH_LAYOUTS = new Map([
  ['epoch_second', EPOCH_SECOND],
  ['epoch_millis', EPOCH_MILLIS],
  ['epoch_micros', EPOCH_MICROS],
]);

/** Finds one of OpenSearch's built-in formats, also by its older name in camel case. */
export function findNamedLayout(givenName: string): Layout | undefined {
  const epoch = EPOCH_LAYOUTS.get(givenName);
  if (epoch) return epoch;
  const name = givenName.includes('_')
    ? givenName
    : givenName.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  if (name === 'strict_date_optional_time_nanos') {
    return new IsoLayout(layoutOf(`${DATE}['T'${TIME}[{.,nanos}][{zone}]]`, ISO_WITH_NANOS), false);
  }
  const family = name.replace(/^strict_/, '');
  if (!Object.hasOwn(FORMATS, family)) return undefined;
  const [written, strict, lenient, overflow] = FORMATS[family];
  const read = family === name ? lenient : strict;
  if (read === undefined) return undefined;
  const layout = layoutOf(read, WRITTEN_OTHERWISE.get(name) ?? written, family === name ? undefined : overflow);
  if (family === 'basic_date') return writtenInUtc(layout);
  return family === 'date_optional_time' || family === 'iso8601' ? new IsoLayout(layout, true) : layout;
}

/** OpenSearch writes one format in UTC whatever the request's zone. */
function writtenInUtc(layout: Layout): Layout {
  return {
    read: layout.read.bind(layout),
    readNanos: layout.readNanos.bind(layout),
    write: (millis, _zone, nanos) => layout.write(millis, UTC, nanos),
  };
}

function layoutOf(read: string, written: string, overflow?: Overflow): Layout {
  return new PatternLayout(compilePattern(read, EXTENSIONS), compilePattern(written, EXTENSIONS), overflow);
}
