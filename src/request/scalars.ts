import { LONG_MAX, LONG_MIN, narrow, type Long } from '../common/long.ts';
import { ApiError, illegalArgument } from '../common/errors.ts';
import { notANumber } from '../common/units.ts';
import type { JsonScalar } from '../json/value.ts';

const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;
/** No 64-bit integer has more digits, so a larger exponent need not be expanded. */
const TOO_MANY_DIGITS = 25;

/** A number that may be spelt as text, as OpenSearch allows nearly everywhere. */
export function toDouble(value: JsonScalar): number {
  if (typeof value === 'number' || typeof value === 'bigint') return Number(value);
  const text = String(value).trim();
  if (/\d/.test(text) ? DECIMAL.test(text) && !/^[+-]?\.?[eE]/.test(text) : /^[+-]?Infinity$|^NaN$/.test(text))
    return Number(text);
  throw notANumber(String(value));
}

export interface Truncated {
  /** The value without its fraction, exactly. */
  readonly whole: Long;
  /** The sign of the fraction that was cut off: -1, 0 or 1. */
  readonly fraction: number;
}

/** Splits a finite number or its text at the decimal point, without rounding it through a double. */
export function truncate(value: JsonScalar): Truncated {
  if (typeof value === 'bigint') return { whole: narrow(value), fraction: 0 };
  const double = toDouble(value);
  if (Number.isNaN(double)) throw notANumber(String(value));
  if (Math.abs(double) >= 10 ** TOO_MANY_DIGITS)
    return { whole: BigInt(Math.sign(double) * 10 ** TOO_MANY_DIGITS), fraction: 0 };
  if (typeof value === 'number' || Math.abs(double) < 1) {
    const whole = Math.trunc(double) + 0;
    return { whole: Number.isSafeInteger(whole) ? whole : BigInt(whole), fraction: Math.sign(double - whole) };
  }
  const [, sign, before, after = '', exponent = '0'] = DECIMAL.exec(String(value).trim()) as RegExpExecArray;
  const point = before.length + Number(exponent);
  const digits = (before + after).padEnd(point, '0');
  const hasFraction = /[1-9]/.test(digits.slice(point));
  return { whole: narrow(BigInt(`${sign}0${digits.slice(0, point)}`)), fraction: hasFraction ? Math.sign(double) : 0 };
}

export function toBoolean(value: JsonScalar): boolean {
  if (value === true || value === 'true') return true;
  if (value === false || value === 'false') return false;
  throw illegalArgument(`Failed to parse value [${value}] as only [true] or [false] are allowed.`);
}

/** A 32-bit integer. A fraction is cut off. */
export function toInteger(value: JsonScalar): number {
  const integer = Math.trunc(toDouble(value));
  if (integer === (integer | 0)) return integer | 0;
  throw new ApiError('input_coercion_exception', `Numeric value (${value}) out of range of int`);
}

/** A 64-bit integer. A fraction is cut off. */
export function toLongValue(value: JsonScalar): Long {
  const { whole } = truncate(value);
  if (whole >= LONG_MIN && whole <= LONG_MAX) return whole;
  throw illegalArgument(`Value [${value}] is out of range for a long`);
}
