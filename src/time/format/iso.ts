import { dateOf, DAY, daysInMonth, epochDayOf, HOUR, MINUTE, SECOND } from '../calendar.ts';
import { assumeZone, MAX_OFFSET, UTC, type TimeZone } from '../time-zone.ts';
import { COLON, DOT, millionths, MINUS, PLUS, skipDigits, thousandths, twoDigits } from './ascii.ts';
import type { Layout } from './layout.ts';

const DIGIT_ZERO = 0x30;
const YEAR_10000 = Date.UTC(10_000, 0);
const LETTER_T = 0x54;
const LETTER_Z = 0x5a;
const DATE_LENGTH = 'yyyy-MM-dd'.length;
const DATE_TIME_LENGTH = 'yyyy-MM-ddTHH:mm:ss'.length;
const OFFSET_LENGTH = '+HH:mm'.length;

/** Reads the usual ISO dates by fixed positions, and leaves all others to `general`, which must agree on these. */
export class IsoLayout implements Layout {
  /** Only one that `writesMillis` has a shortcut for writing. */
  constructor(
    readonly general: Layout,
    private readonly writesMillis: boolean,
  ) {}

  read(bytes: Buffer, start: number, end: number, zone: TimeZone, roundUp: boolean): number {
    const millis = roundUp ? NaN : readUsualDate(bytes, start, end, zone);
    return Number.isNaN(millis) ? this.general.read(bytes, start, end, zone, roundUp) : millis;
  }

  readNanos(bytes: Buffer, start: number, end: number, roundUp: boolean): number {
    const point = start + DATE_TIME_LENGTH;
    if (point >= end || bytes[point] !== DOT) return this.general.readNanos(bytes, start, end, roundUp);
    return millionths(bytes, point + 4, skipDigits(bytes, point + 1, end));
  }

  write(millis: number, zone: TimeZone, nanos: number): string {
    const isUsual = this.writesMillis && zone === UTC && millis >= 0 && millis < YEAR_10000;
    return isUsual ? writeUsualDate(millis) : this.general.write(millis, zone, nanos);
  }
}

/** `yyyy-MM-ddTHH:mm:ss.SSSZ`, made in one piece, since histograms write one for each bucket. */
function writeUsualDate(millis: number): string {
  const epochDay = Math.floor(millis / DAY);
  const { year, month, day } = dateOf(epochDay);
  const time = (millis - epochDay * DAY) | 0;
  const [hour, minute, second] = [(time / HOUR) | 0, ((time / MINUTE) | 0) % 60, ((time / SECOND) | 0) % 60];
  // prettier-ignore
  return String.fromCharCode(
    digit(year, 1000), digit(year, 100), digit(year, 10), digit(year, 1), MINUS,
    digit(month, 10), digit(month, 1), MINUS, digit(day, 10), digit(day, 1), LETTER_T,
    digit(hour, 10), digit(hour, 1), COLON, digit(minute, 10), digit(minute, 1), COLON,
    digit(second, 10), digit(second, 1), DOT, digit(time, 100), digit(time, 10), digit(time, 1), LETTER_Z,
  );
}

function digit(value: number, place: number): number {
  return DIGIT_ZERO + (((value / place) | 0) % 10);
}

/** `yyyy-MM-dd[THH:mm:ss[.fraction][Z|±HH:mm]]`, or NaN. */
function readUsualDate(bytes: Buffer, start: number, end: number, zone: TimeZone): number {
  if (end - start < DATE_LENGTH || bytes[start + 4] !== MINUS || bytes[start + 7] !== MINUS) return NaN;
  const century = twoDigits(bytes, start);
  const yearOfCentury = twoDigits(bytes, start + 2);
  const year = century * 100 + yearOfCentury;
  const month = twoDigits(bytes, start + 5);
  const day = twoDigits(bytes, start + 8);
  if ((century | yearOfCentury) < 0 || month < 1 || month > 12 || day < 1) return NaN;
  if (day > 28 && day > daysInMonth(year, month)) return NaN;
  let local = epochDayOf(year, month, day) * DAY;
  if (end - start === DATE_LENGTH) return assumeZone(local, zone);

  if (end - start < DATE_TIME_LENGTH || bytes[start + 10] !== LETTER_T || bytes[start + 16] !== COLON) return NaN;
  const second = twoDigits(bytes, start + 17);
  if (second < 0 || second > 59) return NaN;
  local += readHourAndMinute(bytes, start + 11) + second * SECOND;

  let at = start + DATE_TIME_LENGTH;
  if (at < end && bytes[at] === DOT) {
    const fractionStart = at + 1;
    at = skipDigits(bytes, fractionStart, Math.min(end, fractionStart + 9));
    if (at === fractionStart) return NaN;
    local += thousandths(bytes, fractionStart, at);
  }
  if (Number.isNaN(local)) return NaN;
  if (at === end) return assumeZone(local, zone);
  if (at + 1 === end && bytes[at] === LETTER_Z) return local;
  if (at + OFFSET_LENGTH !== end || (bytes[at] !== PLUS && bytes[at] !== MINUS)) return NaN;
  const offset = readHourAndMinute(bytes, at + 1);
  if (offset > MAX_OFFSET) return NaN;
  return bytes[at] === PLUS ? local - offset : local + offset;
}

/** The milliseconds in `HH:mm`, or NaN. */
function readHourAndMinute(bytes: Buffer, at: number): number {
  const hour = twoDigits(bytes, at);
  const minute = twoDigits(bytes, at + 3);
  const isValid = (hour | minute) >= 0 && hour < 24 && minute < 60 && bytes[at + 2] === COLON;
  return isValid ? hour * HOUR + minute * MINUTE : NaN;
}
