import { ApiError, illegalArgument } from '../../common/errors.ts';
import { compileDateFormat } from '../../time/date-format.ts';
import { findNamedLayout } from '../../time/format/named.ts';
import { parseTimeZone, type TimeZone } from '../../time/time-zone.ts';
import type { IngestDocument } from '../pipeline/document.ts';
import type { Options } from '../pipeline/options.ts';
import { parseDouble, parseLong } from './java-numbers.ts';

export interface ReadDate {
  readonly millis: number;
  /** Beyond the milliseconds. */
  readonly nanos: number;
  readonly zone: TimeZone;
}

type Format = (text: string, zone: TimeZone, locale: string) => ReadDate;

/** TAI64 labels count from 2^62, on a clock that was 10 s ahead in 1970. */
const TAI_LEAD_MILLIS = 10_000;

const SPECIAL_FORMATS = new Map<string, Format>([
  ['ISO8601', patternFormat('iso8601')],
  ['UNIX', (text, zone) => exactly(Math.trunc(parseDouble(text).value * 1000), zone)],
  ['UNIX_MS', (text, zone) => exactly(Number(parseLong(text)), zone)],
  [
    'TAI64N',
    (text, zone) => {
      const label = text.replace(/^@/, '');
      const [seconds, nanos] = [label.slice(1, 16), label.slice(16, 24)].map((part) => Number(parseLong(part, 16)));
      return exactly(seconds * 1000 - TAI_LEAD_MILLIS + Math.floor(nanos / 1e6), zone);
    },
  ],
]);

/** Reads dates with the options `timezone` and `locale`. As in OpenSearch, the last format that fits wins. */
export function dateReader(options: Options, formats: string[]): (text: string, doc: IngestDocument) => ReadDate {
  const zoneOf = options.template('timezone', 'UTC');
  const localeOf = options.template('locale', '');
  const readers = formats.map((format) => SPECIAL_FORMATS.get(format) ?? patternFormat(format)).reverse();
  return (text, doc) => {
    let cause: ApiError | undefined;
    for (const read of readers) {
      try {
        return read(text, parseTimeZone(zoneOf(doc)), localeOf(doc));
      } catch (error) {
        cause ??= ApiError.from(error);
      }
    }
    throw new ApiError('illegal_argument_exception', `unable to parse date [${text}]`, { cause });
  };
}

/** A date without a year, as syslog writes it, is in this year. */
function patternFormat(pattern: string): Format {
  const lacksYear = pattern
    .split('||')
    .every((part) => !findNamedLayout(part) && !/[yuY]/.test(part.replace(/'[^']*'/g, '')));
  const whole = lacksYear ? pattern.replace(/^8?|\|\|/g, (start) => `${start}uuuu `) : pattern;
  return (text, zone, locale) => {
    const format = compileDateFormat(whole, locale);
    const dated = lacksYear ? `${new Date().getUTCFullYear()} ${text}` : text;
    const millis = format.parse(dated, { zone });
    const bytes = millis >= 0 && /[.,]\d{4}/.test(dated) ? Buffer.from(dated) : undefined;
    return { millis, nanos: bytes ? format.parseNanos(bytes, 0, bytes.length, false) : 0, zone };
  };
}

function exactly(millis: number, zone: TimeZone): ReadDate {
  if (!Number.isSafeInteger(millis)) throw illegalArgument('a date must be within 2^53 milliseconds of 1970');
  return { millis, nanos: 0, zone };
}
