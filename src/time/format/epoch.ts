import { floorMod, SECOND } from '../calendar.ts';
import { assumeZone, type TimeZone } from '../time-zone.ts';
import { digitsValue, DOT, MINUS, skipDigits, thousandths } from './ascii.ts';
import type { Layout } from './layout.ts';

const MAX_DIGITS = 19;

/** A count of units since 1970: `[-]digits[.digits]`. */
abstract class EpochLayout implements Layout {
  constructor(private readonly maxDecimals: number) {}

  read(bytes: Buffer, start: number, end: number, zone: TimeZone, roundUp: boolean): number {
    const isNegative = bytes[start] === MINUS;
    const digitsStart = isNegative ? start + 1 : start;
    const point = skipDigits(bytes, digitsStart, Math.min(end, digitsStart + MAX_DIGITS));
    if (point === digitsStart) return NaN;
    if (point < end) {
      if (bytes[point] !== DOT || end - point - 1 > this.maxDecimals) return NaN;
      if (skipDigits(bytes, point + 1, end) !== end) return NaN;
    }
    const millis = this.toMillis(isNegative, bytes, digitsStart, point, end, roundUp);
    // Given a zone, OpenSearch counts from the start of 1970 on that zone's clocks.
    return Number.isNaN(millis) ? NaN : assumeZone(millis, zone);
  }

  /** Only for dates from 1970 on. */
  readNanos(bytes: Buffer, start: number, end: number, roundUp: boolean): number {
    const point = skipDigits(bytes, start, end);
    const fraction = bytes
      .toString('latin1', point + 1, end)
      .padEnd(this.maxDecimals, roundUp && point === end ? '9' : '0');
    return Number((bytes.toString('latin1', start, point) + fraction).slice(-6));
  }

  write(millis: number, _zone: TimeZone, nanos: number): string {
    if (nanos === 0) return this.writeMillis(millis);
    const digits = `${millis}${String(nanos).padStart(6, '0')}`.padStart(this.maxDecimals + 1, '0');
    const [whole, fraction] = [digits.slice(0, -this.maxDecimals), digits.slice(-this.maxDecimals)];
    return `${BigInt(whole)}${`.${fraction}`.replace(/\.?0*$/, '')}`;
  }

  protected abstract writeMillis(millis: number): string;

  /** The whole units are `bytes[start, point)` and the fraction is `bytes[point + 1, end)`. */
  protected abstract toMillis(
    isNegative: boolean,
    bytes: Buffer,
    start: number,
    point: number,
    end: number,
    roundUp: boolean,
  ): number;
}

/** As in OpenSearch, the fraction counts forwards from a negative second too: `-2.25` is 1.75 s before 1970. */
class EpochSeconds extends EpochLayout {
  protected toMillis(
    isNegative: boolean,
    bytes: Buffer,
    start: number,
    point: number,
    end: number,
    roundUp: boolean,
  ): number {
    const whole = digitsValue(bytes, start, point) * SECOND;
    if (isNegative && whole === 0) return NaN;
    return (isNegative ? -whole : whole) + (roundUp && point + 1 >= end ? 999 : thousandths(bytes, point + 1, end));
  }

  protected writeMillis(millis: number): string {
    return `${Math.floor(millis / SECOND)}${String(floorMod(millis, SECOND) / SECOND).slice(1)}`;
  }
}

/** Counts in units of which the last `finerDigits` digits are less than a millisecond. */
class EpochSubseconds extends EpochLayout {
  constructor(private readonly finerDigits: number) {
    super(6 - finerDigits);
  }

  protected toMillis(isNegative: boolean, bytes: Buffer, start: number, point: number, end: number): number {
    const millisEnd = Math.max(start, point - this.finerDigits);
    const millis = digitsValue(bytes, start, millisEnd);
    if (!isNegative) return millis;
    const hasRest = digitsValue(bytes, millisEnd, point) + digitsValue(bytes, point + 1, end) > 0;
    return (hasRest ? -1 : 0) - millis;
  }

  protected writeMillis(millis: number): string {
    return String(BigInt(millis) * 10n ** BigInt(this.finerDigits));
  }
}

export const EPOCH_SECOND: Layout = new EpochSeconds(9);
export const EPOCH_MILLIS: Layout = new EpochSubseconds(0);
export const EPOCH_MICROS: Layout = new EpochSubseconds(3);
