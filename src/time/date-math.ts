import { ApiError } from '../common/errors.ts';
import { notANumber } from '../common/units.ts';
import { addMonths, DAY, floorMod, floorTo, HOUR, MINUTE, SECOND, startOfMonths, startOfWeek } from './calendar.ts';
import type { DateFormat } from './date-format.ts';
import { instantOf, UTC, type TimeZone } from './time-zone.ts';

export interface DateMathOptions {
  readonly format: DateFormat;
  readonly now: number;
  readonly zone?: TimeZone;
  /** For `lte` and `gt`: rounding gives the last millisecond of the unit, and a missing time of day is the latest. */
  readonly roundUp: boolean;
}

interface Unit {
  add(millis: number, count: number, zone: TimeZone): number;
  floor(millis: number, zone: TimeZone): number;
}

const UNITS: ReadonlyMap<string, Unit> = new Map([
  [
    'y',
    dateUnit(
      (day, count) => addMonths(day, 12 * count),
      (day) => startOfMonths(day, 12),
    ),
  ],
  ['M', dateUnit(addMonths, (day) => startOfMonths(day, 1))],
  ['w', dateUnit((day, count) => day + 7 * count, startOfWeek)],
  [
    'd',
    dateUnit(
      (day, count) => day + count,
      (day) => day,
    ),
  ],
  ['h', timeUnit(HOUR)],
  ['H', timeUnit(HOUR)],
  ['m', timeUnit(MINUTE)],
  ['s', timeUnit(SECOND)],
]);

const MAX_COUNT = 2 ** 31 - 1;
/** OpenSearch holds dates in 64 bits. */
const MAX_MILLIS = 2 ** 63;

/** Reads a date, or `now` or `date||` followed by steps such as `-1d` and `/M`. */
export function parseDateMath(text: string, { format, now, zone = UTC, roundUp }: DateMathOptions): number {
  if (text.startsWith('now')) return applySteps(text.slice('now'.length), now, zone, roundUp);
  const bars = text.indexOf('||');
  if (bars < 0) return parseAnchor(text, format, zone, roundUp);
  return applySteps(text.slice(bars + 2), parseAnchor(text.slice(0, bars), format, zone, false), zone, roundUp);
}

/** The nanoseconds beyond the milliseconds that `parseDateMath` gives. */
export function nanosOfDateMath(text: string, { format, roundUp }: DateMathOptions): number {
  const [anchor, steps] = text.split('||', 2) as [string, string?];
  if (text.startsWith('now') || steps?.includes('/')) return 0;
  const bytes = Buffer.from(anchor);
  return format.parseNanos(bytes, 0, bytes.length, roundUp && steps === undefined);
}

function parseAnchor(text: string, format: DateFormat, zone: TimeZone, roundUp: boolean): number {
  if (text === '') throw parseError('cannot parse empty date');
  try {
    return format.parse(text, { zone, roundUp, asBound: true });
  } catch (error) {
    const cause = ApiError.from(error);
    throw parseError(`failed to parse date field [${text}] with format [${format.pattern}]: [${cause.message}]`, cause);
  }
}

function applySteps(steps: string, anchor: number, zone: TimeZone, roundUp: boolean): number {
  let millis = anchor;
  for (const [, operator, digits, letter] of steps.matchAll(/(.)(\d*)(.?)/gs)) {
    if (!'+-/'.includes(operator)) throw parseError(`operator not supported for date math [${steps}]`);
    if (letter === '') throw parseError(`truncated date math [${steps}]`);
    const count = digits === '' ? 1 : Number(digits);
    if (count > MAX_COUNT) throw notANumber(digits);
    if (operator === '/' && count !== 1) {
      throw parseError(`rounding \`/\` can only be used on single unit types [${steps}]`);
    }
    const unit = UNITS.get(letter);
    if (!unit) throw parseError(`unit [${letter}] not supported for date math [${steps}]`);

    if (operator !== '/') millis = unit.add(millis, operator === '-' ? -count : count, zone);
    else if (roundUp) millis = unit.add(unit.floor(millis, zone), 1, zone) - 1;
    else millis = unit.floor(millis, zone);
    if (!(Math.abs(millis) <= MAX_MILLIS)) throw parseError(`date math [${steps}] leaves the range of dates`);
  }
  return millis;
}

/** Moves the local date and keeps the time of day, so a day is not always 24 hours. */
function dateUnit(addTo: (epochDay: number, count: number) => number, startOf: (epochDay: number) => number): Unit {
  const moveDate = (millis: number, zone: TimeZone, move: (epochDay: number) => number): number =>
    changeLocal(millis, zone, (local) => move(Math.floor(local / DAY)) * DAY + floorMod(local, DAY));
  return {
    add: (millis, count, zone) => moveDate(millis, zone, (day) => addTo(day, count)),
    floor: (millis, zone) => changeLocal(moveDate(millis, zone, startOf), zone, (local) => floorTo(local, DAY)),
  };
}

function timeUnit(length: number): Unit {
  return {
    add: (millis, count) => millis + count * length,
    floor: (millis, zone) => changeLocal(millis, zone, (local) => floorTo(local, length)),
  };
}

function changeLocal(millis: number, zone: TimeZone, change: (local: number) => number): number {
  const offset = zone.offsetAt(millis);
  return instantOf(change(millis + offset), zone, offset);
}

function parseError(reason: string, cause?: ApiError): ApiError {
  return new ApiError('parse_exception', reason, { cause });
}
