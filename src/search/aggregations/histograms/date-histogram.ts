import { illegalArgument } from '../../../common/errors.ts';
import { parseDuration } from '../../../common/units.ts';
import { integerText } from '../../../json/java-number.ts';
import type { JsonScalar } from '../../../json/value.ts';
import type { Members } from '../../../request/members.ts';
import { toDouble } from '../../../request/scalars.ts';
import type { Task } from '../../../runtime/job.ts';
import { HOUR } from '../../../time/calendar.ts';
import {
  createRounding,
  parseCalendarInterval,
  parseFixedInterval,
  parseLegacyInterval,
  type DateInterval,
  type Rounding,
} from '../../../time/rounding.ts';
import { offsetText, parseTimeZone, UTC } from '../../../time/time-zone.ts';
import type { AggregationType } from '../aggregator.ts';
import { calendarBins, EvenBins, type Bins } from '../buckets/bins.ts';
import type { SegmentScope } from '../segment-scope.ts';
import type { ValueReader } from '../values/value-reader.ts';
import { castToLong, finishWithSource, NO_FIELD, NumberSource, type SourceOptions } from '../values/value-source.ts';
import {
  checkBoundsNest,
  checkBoundsOrder,
  HistogramAggregator,
  readHistogramOptions,
  type Axis,
  type Bounds,
  type HistogramOptions,
} from './histogram-aggregator.ts';
import { rangeFieldOf, rangeReader } from './range-source.ts';

const INTERVAL_PARSERS = {
  calendar_interval: parseCalendarInterval,
  fixed_interval: parseFixedInterval,
  interval: parseLegacyInterval,
};

export interface IntervalOption {
  readonly name: keyof typeof INTERVAL_PARSERS;
  readonly text: string;
}

interface Options extends SourceOptions, HistogramOptions<JsonScalar> {
  readonly interval: IntervalOption | undefined;
  readonly offset: number;
  readonly zoneId: string;
}

export const dateHistogram: AggregationType<Options> = {
  takesChildren: true,

  parse(members) {
    const offset = members.scalar('offset') ?? 0;
    return {
      ...readHistogramOptions(members, (bound) => bound),
      interval: readInterval(members),
      offset: members.within('offset', () => parseOffset(offset)),
      zoneId: readZoneId(members),
      ...finishWithSource(members),
    };
  },

  create(options, scope) {
    const { offset } = options;
    const zone = parseTimeZone(options.zoneId);
    const ranges = rangeFieldOf(options, scope);
    const ends = ranges && { field: NO_FIELD, format: options.format ?? ranges.format };
    const source = new NumberSource({ ...options, ...ends }, scope, 'date', zone);
    const interval = parseInterval(options.interval);
    const rounding = createRounding(interval, zone, offset);

    // OpenSearch rounds the bounds as if there were no offset.
    const plain = createRounding(interval, zone, 0);
    const roundBounds = (name: string, bounds: Bounds<JsonScalar>): Bounds<number> => {
      const [min, max] = [bounds.min, bounds.max].map((bound) =>
        bound === undefined
          ? undefined
          : checkInstant(typeof bound === 'string' ? source.parse(bound) : toDouble(bound)),
      );
      checkBoundsOrder(name, { min, max });
      return mapBounds({ min, max }, (millis) => plain.round(millis));
    };
    const extended = roundBounds('extended_bounds', options.extendedBounds);
    const hard = roundBounds('hard_bounds', options.hardBounds);
    checkBoundsNest(extended, hard);
    const { min = -Infinity, max = Infinity } = hard;
    const next = (start: number): number => rounding.next(start);
    const walk = { min, max, valueOf: (end: number) => rounding.round(end), next };
    const axis: Axis = {
      readerFor: (segment) =>
        ranges ? rangeReader(options.field, walk, scope.maxBuckets, segment) : source.reader(segment, true),
      binsFor: (reader, segment) => binsOf(rounding, reader, segment),
      allows:
        !ranges && (min > -Infinity || max < Infinity)
          ? (bins, key) => bins.startOf(key) >= min && bins.startOf(key) < max
          : undefined,
      extent: mapBounds(extended, (start) => start + offset),
      next,
      spell: (start) => (Number.isSafeInteger(start) ? integerText(start) : String(castToLong(start))),
      format: source.format,
    };
    return new HistogramAggregator(options, axis, scope);
  },
};

export function* binsOf(
  rounding: Rounding,
  { min, max, isIntegral, isComputed }: ValueReader,
  scope: SegmentScope,
): Task<Bins> {
  if (min <= max && !isComputed) for (const extreme of [min, max]) checkInstant(extreme);
  if (rounding.uniform) return new EvenBins(rounding.uniform.step, rounding.uniform.origin, !isIntegral);
  return yield* calendarBins(rounding, min, max, scope);
}

/** Calendars cannot be reckoned in doubles that skip milliseconds. */
function checkInstant(value: number): number {
  if (Number.isSafeInteger(Math.trunc(value))) return Math.trunc(value);
  throw illegalArgument(
    `Dates more than 2^53 milliseconds from 1970, such as [${value}], are not supported by Ballast`,
  );
}

function mapBounds({ min, max }: Bounds<number>, map: (value: number) => number): Bounds<number> {
  return { min: min === undefined ? undefined : map(min), max: max === undefined ? undefined : map(max) };
}

/** As in OpenSearch, a missing interval, one of no length and a bad `interval` are refused only once the search runs. */
export function readInterval(members: Members): IntervalOption | undefined {
  let found: IntervalOption | undefined;
  for (const name of Object.keys(INTERVAL_PARSERS) as IntervalOption['name'][]) {
    const value = members.scalar(name);
    if (value === undefined) continue;
    const text = name === 'interval' && typeof value === 'number' ? `${Math.trunc(value)}ms` : String(value);
    members.within(name, () => {
      if (found) throw illegalArgument(`Cannot use [${name}] with [${found.name}] configuration option.`);
      if (name === 'calendar_interval') parseCalendarInterval(text);
      if (name === 'fixed_interval') parseDuration(text, 'date_histogram.fixedInterval');
    });
    found = { name, text };
  }
  return found;
}

export function parseInterval(option: IntervalOption | undefined): DateInterval {
  if (option) return INTERVAL_PARSERS[option.name](option.text);
  throw illegalArgument('Invalid interval specified: [calendar_interval] or [fixed_interval] is required');
}

/** A number is an offset in hours. */
export function readZoneId(members: Members): string {
  const zone = members.scalar('time_zone') ?? UTC.id;
  return members.within(
    'time_zone',
    () => parseTimeZone(typeof zone === 'number' ? offsetText(zone * HOUR) : String(zone)).id,
  );
}

/** Milliseconds, or a duration with a sign. */
export function parseOffset(value: JsonScalar): number {
  if (typeof value !== 'string') return checkInstant(toDouble(value));
  const length = checkInstant(parseDuration(value.replace(/^[+-]/, ''), 'date_histogram.offset'));
  return value.startsWith('-') ? 0 - length : length;
}
