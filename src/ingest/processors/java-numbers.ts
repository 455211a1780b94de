import { ApiError } from '../../common/errors.ts';
import { trimmed } from './trim.ts';

/** Text is read as a number only where Java would, so ` 1` and `1.0` are not integers. */
export function parseLong(text: string, radix: 10 | 16 = 10): bigint {
  const [, sign, digits] = (radix === 10 ? /^([+-]?)0*(\d{1,19})$/ : /^(-?)0*([\da-f]{1,16})$/i).exec(text) ?? [];
  if (digits === undefined) throw notANumber(text);
  const size = BigInt(radix === 10 ? digits : `0x${digits}`);
  const value = sign === '-' ? -size : size;
  if (BigInt.asIntN(64, value) !== value) throw notANumber(text);
  return value;
}

export function parseInteger(text: string, radix: 10 | 16 = 10): number {
  const value = Number(radix === 10 && /^\d{1,9}$/.test(text) ? text : parseLong(text, radix));
  if (value !== (value | 0)) throw notANumber(text);
  return value;
}

export function parseDouble(text: string): number {
  const bare = trimmed(text);
  if (bare === '') throw new ApiError('number_format_exception', 'empty String');
  if (/^[+-]?(NaN|Infinity)$/.test(bare)) return Number(bare);
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?[fd]?$/i.test(bare)) return parseFloat(bare);
  throw notANumber(bare);
}

function notANumber(text: string): ApiError {
  return new ApiError('number_format_exception', `For input string: "${text}"`);
}
