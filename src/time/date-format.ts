import { boundedCache } from '../common/bounded-cache.ts';
import { ApiError, illegalArgument, messageOf } from '../common/errors.ts';
import type { Layout } from './format/layout.ts';
import { findNamedLayout } from './format/named.ts';
import { PatternLayout } from './format/pattern-layout.ts';
import { compilePattern } from './format/pattern.ts';
import { vocabularyOf, type Vocabulary } from './format/vocabulary.ts';
import { UTC, type TimeZone } from './time-zone.ts';

export const DEFAULT_DATE_FORMAT = 'strict_date_optional_time||epoch_millis';

const MAX_PATTERN_LENGTH = 4096;

export interface DateParseOptions {
  /** The zone of a date that names none. */
  readonly zone?: TimeZone;
  /** Missing parts of the time of day are the latest, as `lte` and `gt` want. A missing month or day is still 1. */
  readonly roundUp?: boolean;
  /** Lets through dates beyond ±2^53 ms, which cannot be stored exactly but do bound all that can. */
  readonly asBound?: boolean;
}

/** Reads and writes dates as epoch milliseconds. Finer digits travel apart. */
export interface DateFormat {
  readonly pattern: string;
  parse(text: string, options?: DateParseOptions): number;
  /** Gives NaN where `parse` throws. */
  tryParse(text: string): number;
  /** `parse` for UTF-8. It makes no strings or objects, unless the date names its zone in letters. */
  parseBytes(bytes: Buffer, start: number, end: number): number;
  /** The nanoseconds that a date from 1970 on has beyond its milliseconds. */
  parseNanos(bytes: Buffer, start: number, end: number, roundUp: boolean): number;
  /** Writes in the first of the pattern's alternatives. */
  format(millis: number, zone?: TimeZone, nanos?: number): string;
}

/** Takes names of formats and Java patterns, with `||` between alternatives. */
export function compileDateFormat(pattern: string, locale = ''): DateFormat {
  return formatsIn(locale)(pattern);
}

const formatsIn = boundedCache(16, (locale) => {
  const words = vocabularyOf(locale);
  return boundedCache(256, (pattern) => compileAlternatives(pattern, words));
});

function compileAlternatives(pattern: string, words: Vocabulary): DateFormat {
  if (pattern.length > MAX_PATTERN_LENGTH) {
    throw illegalArgument(`A date format may have at most ${MAX_PATTERN_LENGTH} characters`);
  }
  if (pattern.trim() === '') throw illegalArgument('No date pattern provided');
  // A leading 8 is how Elasticsearch 6 asked for Java's patterns rather than Joda's.
  const alternatives = pattern.replace(/^8/, '');
  const parts = alternatives.split('||');
  if (parts.some((part) => part.trim() === '')) {
    throw illegalArgument(`Cannot have empty element in multi date format pattern: ${pattern}`);
  }
  return new Alternatives(
    alternatives,
    parts.map((part) => compileLayout(part, words)),
  );
}

function compileLayout(pattern: string, words: Vocabulary): Layout {
  try {
    return findNamedLayout(pattern) ?? new PatternLayout(compilePattern(pattern, undefined, words));
  } catch (error) {
    const cause = illegalArgument(messageOf(error));
    throw new ApiError('illegal_argument_exception', `Invalid format: [${pattern}]: ${cause.message}`, { cause });
  }
}

class Alternatives implements DateFormat {
  constructor(
    readonly pattern: string,
    private readonly layouts: readonly Layout[],
  ) {}

  parse(text: string, { zone = UTC, roundUp = false, asBound = false }: DateParseOptions = {}): number {
    const bytes = Buffer.from(text);
    const millis = this.read(bytes, 0, bytes.length, zone, roundUp);
    if (Number.isSafeInteger(millis) || (asBound && !Number.isNaN(millis))) return millis;
    throw this.failure(text, millis);
  }

  tryParse(text: string): number {
    const bytes = Buffer.from(text);
    const millis = this.read(bytes, 0, bytes.length, UTC, false);
    return Number.isSafeInteger(millis) ? millis : NaN;
  }

  parseBytes(bytes: Buffer, start: number, end: number): number {
    const millis = this.read(bytes, start, end, UTC, false);
    if (Number.isSafeInteger(millis)) return millis;
    throw this.failure(bytes.toString('utf8', start, end), millis);
  }

  parseNanos(bytes: Buffer, start: number, end: number, roundUp: boolean): number {
    const layout = this.layouts.find((each) => Number.isSafeInteger(each.read(bytes, start, end, UTC, roundUp)));
    return layout?.readNanos(bytes, start, end, roundUp) ?? 0;
  }

  format(millis: number, zone: TimeZone = UTC, nanos = 0): string {
    return this.layouts[0].write(Math.floor(millis), zone, nanos);
  }

  private read(bytes: Buffer, start: number, end: number, zone: TimeZone, roundUp: boolean): number {
    let inexact = NaN;
    for (let i = 0; i < this.layouts.length && start < end; i++) {
      const millis = this.layouts[i].read(bytes, start, end, zone, roundUp);
      if (Math.abs(millis) <= Number.MAX_SAFE_INTEGER) return millis;
      // `-86400000` could be a year, but a later alternative may make a date of it that can be stored.
      if (Number.isNaN(inexact)) inexact = millis;
    }
    return inexact;
  }

  private failure(text: string, millis: number): ApiError {
    if (text === '') return illegalArgument('cannot parse empty date');
    let why =
      this.layouts.length > 1 ? 'Failed to parse with all enclosed parsers' : `Text '${text}' could not be parsed`;
    if (!Number.isNaN(millis)) why = 'Dates more than 2^53 milliseconds from 1970 are not supported by Ballast';
    const reason = `failed to parse date field [${text}] with format [${this.pattern}]`;
    return new ApiError('illegal_argument_exception', reason, {
      cause: new ApiError('date_time_parse_exception', why),
    });
  }
}
